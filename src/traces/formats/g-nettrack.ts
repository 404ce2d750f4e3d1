import { InputError } from '../../io/input-error.js';
import { namedColumn, nameOf, plainName } from '../../io/tables/table.js';
import { checkReading } from '../check/check-reading.js';
import { chooseClock, clockName, readTimes } from '../clock/clock-parts.js';
import { placeByClock } from '../clock/placing.js';
import { isGNetTrack } from '../column-names.js';
import type { TableFormat } from '../notes.js';
import { giveOption } from '../notes.js';
import { isSizeUnit } from '../units.js';
import { readMegabits } from './rate-column.js';

/** G-NetTrack Pro's CSV, as in the UCC 4G and 5G sets. */
export const gNetTrack: TableFormat = {
  recognises: (table, { unit, durationColumn, timeColumn }) =>
    isGNetTrack(table) && !durationColumn && timeColumn !== 'none' && !(unit && isSizeUnit(unit)),
  read(table, options, notes) {
    const column = namedColumn(table, options.column ?? 'DL_bitrate');
    const name = table.header?.[column] ?? '';
    if (!options.unit && !plainName(name).endsWith('lbitrate')) {
      throw new InputError(
        `${table.origin}: column "${name}" is not DL_bitrate or UL_bitrate. ${giveOption('unit')} if it is a rate.`,
      );
    }
    const { unit = 'kbit/s', timeColumn = 'Timestamp', merge = 'mean', order } = options;
    const clock = readTimes(table, chooseClock(table, { timeColumn }), options, notes);
    const { times } = clock;
    if (times.length > 10 && times.every((time) => time % 60 === 0) && new Set(times).size < times.length / 5) {
      throw new InputError(
        `${table.origin}: the timestamps have lost their seconds, as a spreadsheet's short format does. Save them with seconds.`,
      );
    }
    const measured = readMegabits(table, column, unit, options, notes);
    const placed = placeByClock(table, clock, measured.values, { merge, order, lastSeconds: 1 });
    notes.pin({ column: nameOf(table, column), unit, timeColumn: clockName(table, clock.columns) });
    checkReading({ table, holds: 'rates', column, ...measured, placed }, options, notes);
    return {
      format: 'g-nettrack',
      unit,
      column: name,
      rows: table.rowCount,
      rule: `rows are sorted by time, ${merge === 'sum' ? 'added up' : 'averaged'} within a second and held until the next; the last lasts 1 s`,
      ...placed,
    };
  },
};
