import { InputError } from '../../io/input-error.js';
import { amountColumn } from '../../io/number-column.js';
import { SeriesBuilder } from '../trace.js';
import type { TableFormat } from './format.js';

/** The Norway HSDPA and Ghent LTE logs: six columns from Unix time to bytes and milliseconds since the row before. */
export const byteLog: TableFormat = {
  recognises: ({ width, header }, { column }) => width === 6 && !header && !column,
  read(table) {
    const bytes = amountColumn(table, 4);
    const milliseconds = amountColumn(table, 5);
    if (!milliseconds.every((value) => Number.isNaN(value) || Number.isInteger(value))) {
      throw new InputError(
        `${table.origin}: six bare columns are read as a Norway or Ghent log, but the last is not whole milliseconds. Add a header that names the time and the rate with their units.`,
      );
    }
    const builder = new SeriesBuilder();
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
      series: builder.build(table.origin),
      rows: table.rows.length,
      rowsMerged,
      rowsSkipped: builder.skipped,
      rule: 'the last two columns are the bytes and the milliseconds since the row before',
    };
  },
};
