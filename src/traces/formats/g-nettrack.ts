import { InputError } from '../../io/input-error.js';
import { hasColumns, namedColumn, plainName } from '../../io/table.js';
import { readClock } from '../clock.js';
import { severalSessions } from '../sessions.js';
import { giveOption } from '../trace.js';
import { isSizeUnit } from '../units.js';
import { megabitColumn, placeByClock } from './clocked-rows.js';
import type { TableFormat } from './format.js';

/** G-NetTrack Pro's CSV, as in the UCC 4G and 5G sets. */
export const gNetTrack: TableFormat = {
  recognises: (table, { unit, durationColumn }) =>
    hasColumns(table, 'timestamp', 'dlbitrate') && !durationColumn && !(unit && isSizeUnit(unit)),
  read(table, options, notes) {
    const column = namedColumn(table, options.column ?? 'DL_bitrate');
    const name = table.header?.[column] ?? '';
    if (!options.unit && !plainName(name).endsWith('lbitrate')) {
      throw new InputError(
        `${table.origin}: column "${name}" is not DL_bitrate or UL_bitrate. ${giveOption('unit')} if it is a rate.`,
      );
    }
    const unit = options.unit ?? 'kbit/s';
    const clock = namedColumn(table, options.timeColumn ?? 'Timestamp');
    const times = readClock(table, clock, options, notes);
    if (times.length > 10 && times.every((time) => time % 60 === 0) && new Set(times).size < times.length / 5) {
      throw new InputError(
        `${table.origin}: the timestamps have lost their seconds, as a spreadsheet's short format does. Save them with seconds.`,
      );
    }
    const mbps = megabitColumn(table, column, unit);
    const sessions = severalSessions(table, { clock, measured: column });
    if (sessions) notes.warnings.push(sessions);
    return {
      format: 'g-nettrack',
      unit,
      column: name,
      rows: table.rowCount,
      rule: 'rows are sorted by time, averaged within a second and held until the next; the last lasts 1 s',
      ...placeByClock(table, times, mbps, { sizes: false, ending: false, lastSeconds: 1 }, notes),
    };
  },
};
