import { InputError } from '../../io/input-error.js';
import { amountColumn, firstValue } from '../../io/tables/number-column.js';
import type { Table } from '../../io/tables/table.js';
import { epochUnit } from '../clock/clock.js';
import type { TableFormat } from '../notes.js';
import { giveOption } from '../notes.js';
import { SeriesBuilder } from '../trace.js';

/** Such a log starts each row with Unix time, then a count of milliseconds that advances by about the last column. */
function keepsTime(table: Table, milliseconds: Float64Array): boolean {
  const numberIn = (text: string): number => Number(text.replace(/[\s,.'](?=\d{3}\b)/g, '').replace(',', '.'));
  const counted = numberIn(table.cell(table.rowCount - 1, 1)) - numberIn(table.cell(0, 1));
  const stated = milliseconds.subarray(1).reduce((sum, value) => sum + (value || 0), 0);
  return epochUnit(numberIn(firstValue(table, 0))) !== undefined && counted >= stated / 2 && counted <= stated * 2;
}

/** The Norway HSDPA and Ghent LTE logs: six columns from Unix time to bytes and milliseconds since the row before. */
export const byteLog: TableFormat = {
  recognises: ({ width, header }, { column, timeColumn, durationColumn }) =>
    width === 6 && !header && !column && !timeColumn && !durationColumn,
  read(table, _options, notes) {
    const bytes = amountColumn(table, 4);
    const milliseconds = amountColumn(table, 5);
    if (!milliseconds.every((value) => Number.isNaN(value) || Number.isInteger(value))) {
      throw new InputError(
        `${table.origin}: six bare columns are read as a Norway or Ghent log, but the last is not whole milliseconds. Add a header that names the time and the rate with their units.`,
      );
    }
    if (!keepsTime(table, milliseconds)) {
      notes.doubt(
        '5',
        'column',
        `${table.origin}: six bare columns were read as a Norway or Ghent log, whose last two are bytes and milliseconds. That is a guess: the first two are not that format's Unix time and count of milliseconds. If it is wrong, add a header. Or: ${giveOption('column')}.`,
      );
    }
    const builder = new SeriesBuilder(table.rowCount);
    let rowsMerged = 0;
    let carried = 0;
    for (const [row, duration] of milliseconds.entries()) {
      if (duration === 0) {
        // Bytes that took no time still arrived: they count toward the next row.
        carried += bytes[row] || 0;
        rowsMerged++;
        continue;
      }
      builder.holdFor(duration / 1000, ((bytes[row] + carried) * 8) / duration / 1000);
      carried = 0;
    }
    return {
      format: 'norway-ghent',
      unit: 'bytes per interval',
      ...builder.build(table.origin),
      rows: table.rowCount,
      rowsMerged,

      rule: 'the last two columns are the bytes and the milliseconds since the row before',
    };
  },
};
