import { quote } from '../../io/input-error.js';
import { firstValue, looksLikeNumber, numberColumn } from '../../io/tables/number-column.js';
import type { Table } from '../../io/tables/table.js';
import { checkReading } from '../check/check-reading.js';
import { holdsDates } from '../clock/clock.js';
import { placeByClock, ruleOf } from '../clock/placing.js';
import { namesStart, timeKindOf } from '../column-names.js';
import type { TableFormat } from '../notes.js';
import { giveOption, type Notes } from '../notes.js';
import { durationOf, meanOf, type Series, SUSPECT_MBPS, secondsOf, type TraceOptions } from '../trace.js';
import { isSizeUnit, rateUnitIn, sizeUnitIn, TIME_UNITS } from '../units.js';
import { readMegabits, unitInCells } from './rate-column.js';

/** Means outside these suggest another unit, as does a trace that never falls below `steadyMbps`. */
const PLAUSIBLE = { leastMbps: 0.01, mostMbps: 900, steadyMbps: 300 };
const LONGEST_PLAUSIBLE_STEP_SECONDS = 50;
/** Whole numbers at ten or more rows a second, the least of them that of a small frame, suggest a log of frames. */
const FRAMES = { stepSeconds: 0.101, bytes: 10, peakBytes: 500 };

function doubtUnits(
  { origin, header, names }: Table,
  series: Series,
  rates: Float64Array,
  options: TraceOptions,
  notes: Notes,
): void {
  const mean = meanOf(series);
  const step = secondsOf(series) / series.ends.length;
  const doubtUnit = (text: string): void => notes.doubt(names[1], 'unit', text, mean < SUSPECT_MBPS ? {} : undefined);
  const tooHigh = mean > PLAUSIBLE.mostMbps || rates.every((rate) => !(rate < PLAUSIBLE.steadyMbps));
  const likeFrames =
    step < FRAMES.stepSeconds &&
    rates.every((rate) => !(rate % 1 > 0 || rate < FRAMES.bytes)) &&
    rates.some((rate) => rate > FRAMES.peakBytes);
  if (!options.unit && likeFrames) {
    doubtUnit(
      `${origin}: whole numbers every ${step.toPrecision(2)} s in column ${quote(names[1])} look like the bytes of frames or packets, not Mbit/s. ${giveOption('unit')}: B/row, or a rate such as kbit/s.`,
    );
  } else if (!options.unit && (tooHigh || (mean > 0 && mean < PLAUSIBLE.leastMbps))) {
    const likely = mean < 1 ? 'Gbit/s' : mean > 200_000 ? 'bit/s' : 'kbit/s';
    doubtUnit(
      `${origin}: a mean of ${mean.toPrecision(4)} Mbit/s in column ${quote(names[1])} looks like another unit, such as ${likely}. ${giveOption('unit')}.`,
    );
  } else if (!options.unit && header) {
    doubtUnit(`${origin}: column ${quote(header[1])} names no unit, and was read as Mbit/s. ${giveOption('unit')}.`);
  }
  // A few long steps are gaps, which are reported as such.
  const longSteps = series.ends.filter((_, at) => durationOf(series, at) > LONGEST_PLAUSIBLE_STEP_SECONDS).length;
  if (!options.timeUnit && longSteps >= series.ends.length / 2) {
    notes.doubt(
      names[0],
      'timeUnit',
      `${origin}: steps of ${step.toPrecision(4)} s in column ${quote(names[0])} look like another unit, such as milliseconds. ${giveOption('timeUnit')}.`,
      {},
    );
  }
}

/** Two bare columns, as in the Pensieve and Lumos5G sets: seconds and Mbit/s by convention. */
export const twoColumn: TableFormat = {
  recognises(table, { column, timeColumn, durationColumn }) {
    // A line above that names neither a time nor a unit is a title, not a header.
    const named =
      table.header &&
      (table.header.some((name) => timeKindOf(name) || namesStart(name) || rateUnitIn(name) || sizeUnitIn(name)) ||
        !table.header.some((name) => name.includes(' ')));
    if (table.width !== 2 || named || column || timeColumn || durationColumn) return false;
    return looksLikeNumber(firstValue(table, 0)) && !holdsDates(table, 0);
  },
  read(table, options, notes) {
    const { timeUnit = 's', order } = options;
    const stated = options.unit ?? unitInCells(table.head(100), 1);
    const unit = stated ?? 'Mbit/s';
    const sizes = isSizeUnit(unit);
    const ending = options.interval ? options.interval === 'ending' : !sizes;
    const placing = { sizes, ending, order, merge: options.merge ?? (sizes ? 'sum' : 'mean') };
    const times = numberColumn(table, 0);
    for (let row = 0; row < times.length; row++) times[row] *= TIME_UNITS[timeUnit];
    const measured = readMegabits(table, 1, unit, options, notes);
    const placed = placeByClock(table, { columns: [0], times }, measured.values, placing);
    notes.pin({ unit, timeUnit, interval: ending ? 'ending' : 'starting' });
    checkReading({ table, holds: sizes ? 'sizes' : 'rates', column: 1, ...measured, placed }, options, notes);
    doubtUnits(table, placed.series, measured.values, { ...options, unit: stated }, notes);
    const assumed = [options.timeUnit ? [] : 'the first is in seconds', stated ? [] : 'the second is in Mbit/s'].flat();
    if (assumed.length > 0) notes.assume(`two bare columns: assumed by convention that ${assumed.join(' and ')}`);
    const rateRule = placing.ending
      ? 'a rate covers the interval that ends at its time; the first row only starts the clock'
      : 'a rate holds until the next row';
    return { format: 'two-column', unit, rows: table.rowCount, rule: sizes ? ruleOf(placing) : rateRule, ...placed };
  },
};
