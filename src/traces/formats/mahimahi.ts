import { InputError } from '../../io/input-error.js';
import { amountColumn } from '../../io/tables/number-column.js';
import type { TableFormat } from '../notes.js';
import { giveOption } from '../notes.js';
import { SeriesBuilder } from '../trace.js';
import { rateUnitIn, sizeUnitIn } from '../units.js';

/** 1,500 bytes in one millisecond. */
const MBPS_PER_PACKET = 12;
/** A real link passes packets in more different milliseconds than this, and at a higher mean rate. */
const [LEAST_BUSY, LEAST_MBPS] = [50, 0.1];

/** Mahimahi's link traces: one column of milliseconds at which a packet can pass. */
export const mahimahi: TableFormat = {
  recognises: ({ width, header }, { unit, stepSeconds }) =>
    width === 1 &&
    !unit &&
    !stepSeconds &&
    !/rate|throughput|bandwidth/i.test(header?.[0] ?? '') &&
    !rateUnitIn(header?.[0] ?? '') &&
    !sizeUnitIn(header?.[0] ?? ''),
  read(table, _options, notes) {
    const times = amountColumn(table, 0);
    const stray = times.findIndex((time, row) => !Number.isSafeInteger(time) || time < times[row - 1]);
    if (stray >= 0) {
      throw new InputError(
        `${table.place(stray)}: one column is read as Mahimahi's milliseconds, which are whole and never fall, but this line breaks that. Are they rates? ${giveOption('unit')}. ${giveOption('stepSeconds')}.`,
      );
    }
    const builder = new SeriesBuilder(2 * times.length);
    let previous = 0;
    let busy = 0;
    for (let row = 0; row < times.length && times[times.length - 1] > 0; ) {
      // A packet fills the millisecond that ends at its time; those at 0 join the first.
      const end = Math.max(1, times[row]);
      const first = row;
      while (times[row] <= end) row++;
      if (end - 1 > previous) builder.holdUntil((end - 1) / 1000, 0);
      builder.holdUntil(end / 1000, (row - first) * MBPS_PER_PACKET);
      previous = end;
      busy++;
    }
    const isSparse = busy < LEAST_BUSY || (times.length * MBPS_PER_PACKET) / previous < LEAST_MBPS;
    if (table.header || isSparse || times[0] > previous / 2 || times.every((time) => time % 50 === 0)) {
      notes.doubt(
        table.names[0],
        'unit',
        `${table.origin}: ${times.length} rising whole numbers were read as Mahimahi's milliseconds, but do not look like a link's. Are they rates? ${giveOption('unit')}. ${giveOption('stepSeconds')}.`,
      );
    }
    return {
      format: 'mahimahi',
      unit: '1,500-byte packets',
      ...builder.build(table.origin),
      rows: times.length,

      rowsSkipped: 0,
      rule: 'each line is a millisecond in which 1,500 bytes can pass; the last is the length',
    };
  },
};
