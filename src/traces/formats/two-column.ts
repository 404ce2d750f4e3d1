import { firstValue, looksLikeNumber, numberColumn } from '../../io/number-column.js';
import type { Table } from '../../io/table.js';
import { holdsDates } from '../clock.js';
import { timeKindOf } from '../column-names.js';
import { giveOption, meanOf, type Series, secondsOf, type TraceOptions } from '../trace.js';
import { isSizeUnit, rateUnitIn, sizeUnitIn, TIME_UNITS } from '../units.js';
import { megabitColumn, placeByClock, ruleOf } from './clocked-rows.js';
import type { TableFormat } from './format.js';

/** Means outside these suggest another unit, as does a trace that never falls below `steadyMbps`. */
const PLAUSIBLE = { leastMbps: 0.01, mostMbps: 900, steadyMbps: 300 };
const LONGEST_PLAUSIBLE_STEP_SECONDS = 50;
/** Whole numbers at ten or more rows a second, the least of them that of a small frame, suggest a log of frames. */
const FRAMES = { stepSeconds: 0.101, bytes: 10, peakBytes: 500 };

function doubtsOf({ origin }: Table, series: Series, rates: Float64Array, options: TraceOptions): string[] {
  const mean = meanOf(series);
  const step = secondsOf(series) / series.ends.length;
  const doubts: string[] = [];
  const tooHigh = mean > PLAUSIBLE.mostMbps || rates.every((rate) => !(rate < PLAUSIBLE.steadyMbps));
  const likeFrames =
    step < FRAMES.stepSeconds &&
    rates.every((rate) => !(rate % 1 > 0 || rate < FRAMES.bytes)) &&
    rates.some((rate) => rate > FRAMES.peakBytes);
  if (!options.unit && likeFrames) {
    doubts.push(
      `${origin}: whole numbers every ${step.toPrecision(2)} s look like the bytes of frames or packets, not Mbit/s. ${giveOption('unit')}: B/row, or a rate such as kbit/s.`,
    );
  } else if (!options.unit && (tooHigh || (mean > 0 && mean < PLAUSIBLE.leastMbps))) {
    const likely = mean < 1 ? 'Gbit/s' : mean > 200_000 ? 'bit/s' : 'kbit/s';
    doubts.push(
      `${origin}: a mean of ${mean.toPrecision(4)} Mbit/s looks like another unit, such as ${likely}. ${giveOption('unit')}.`,
    );
  }
  // A few long steps are gaps, which are reported as such.
  const longSteps = series.ends.reduce(
    (count, end, at) => count + Number(end - (series.ends[at - 1] ?? 0) > LONGEST_PLAUSIBLE_STEP_SECONDS),
    0,
  );
  if (!options.timeUnit && longSteps >= series.ends.length / 2) {
    doubts.push(
      `${origin}: steps of ${step.toPrecision(4)} s look like another unit, such as milliseconds. ${giveOption('timeUnit')}.`,
    );
  }
  return doubts;
}

/** Two bare columns, as in the Pensieve and Lumos5G sets: seconds and Mbit/s by convention. */
export const twoColumn: TableFormat = {
  recognises(table, { column, timeColumn, durationColumn }) {
    // A line above that names neither a time nor a unit is a title, not a header.
    const named =
      table.header &&
      (table.header.some((name) => timeKindOf(name) || rateUnitIn(name) || sizeUnitIn(name)) ||
        !table.header.some((name) => name.includes(' ')));
    if (table.width !== 2 || named || column || timeColumn || durationColumn) return false;
    return looksLikeNumber(firstValue(table, 0)) && !holdsDates(table, 0);
  },
  read(table, options, notes) {
    const { unit = 'Mbit/s', timeUnit = 's' } = options;
    const sizes = isSizeUnit(unit);
    const placing = { sizes, ending: options.interval ? options.interval === 'ending' : !sizes };
    const times = numberColumn(table, 0);
    for (let row = 0; row < times.length; row++) times[row] *= TIME_UNITS[timeUnit];
    const values = megabitColumn(table, 1, unit);
    const timed = placeByClock(table, times, values, placing, notes);
    notes.warnings.push(...doubtsOf(table, timed.series, values, options));
    const assumed = [
      options.timeUnit ? [] : 'the first is in seconds',
      options.unit ? [] : 'the second is in Mbit/s',
    ].flat();
    if (assumed.length > 0)
      notes.assumptions.push(`two bare columns: assumed by convention that ${assumed.join(' and ')}`);
    const rateRule = placing.ending
      ? 'a rate covers the interval that ends at its time; the first row only starts the clock'
      : 'a rate holds until the next row';
    return { format: 'two-column', unit, rows: table.rowCount, rule: sizes ? ruleOf(placing) : rateRule, ...timed };
  },
};
