import { InputError } from '../../io/input-error.js';
import { amountColumn } from '../../io/number-column.js';
import { namedColumn, plainName } from '../../io/table.js';
import { holdEachRow, readClock } from '../clock.js';
import { giveOption } from '../trace.js';
import { RATE_UNITS } from '../units.js';
import type { TableFormat } from './format.js';

/** G-NetTrack Pro's CSV, as in the UCC 4G and 5G sets. */
export const gNetTrack: TableFormat = {
  recognises: ({ header = [] }) => ['timestamp', 'dlbitrate'].every((name) => header.map(plainName).includes(name)),
  read(table, options) {
    const column = namedColumn(table, options.column ?? 'DL_bitrate');
    const name = table.header?.[column] ?? '';
    if (!options.unit && !plainName(name).endsWith('lbitrate')) {
      throw new InputError(
        `${table.origin}: column "${name}" is not DL_bitrate or UL_bitrate. ${giveOption('unit')} if it is a rate.`,
      );
    }
    const unit = options.unit ?? 'kbit/s';
    const times = readClock(table, namedColumn(table, options.timeColumn ?? 'Timestamp'), options);
    if (times.length > 10 && times.every((time) => time % 60 === 0) && new Set(times).size < times.length / 5) {
      throw new InputError(
        `${table.origin}: the timestamps have lost their seconds, as a spreadsheet's short format does. Save them with seconds.`,
      );
    }
    const mbps = amountColumn(table, column).map((rate) => rate * RATE_UNITS[unit]);
    return {
      format: 'g-nettrack',
      unit,
      column: name,
      rows: table.rows.length,
      rule: 'rows are sorted by time, averaged within a second and held until the next; the last lasts 1 s',
      ...holdEachRow(table.origin, times, mbps, 1),
    };
  },
};
