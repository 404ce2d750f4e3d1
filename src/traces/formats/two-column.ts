import { amountColumn, looksLikeNumber, numberColumn } from '../../io/number-column.js';
import { endAtEachRow, findTimeColumn, holdEachRow } from '../clock.js';
import { giveOption, meanOf, secondsOf } from '../trace.js';
import { RATE_UNITS, rateUnitIn, TIME_UNITS } from '../units.js';
import type { TableFormat } from './format.js';

/** Means outside these suggest another unit, as does a trace that never falls below `steadyMbps`. */
const PLAUSIBLE = { leastMbps: 0.01, mostMbps: 900, steadyMbps: 300 };
const LONGEST_PLAUSIBLE_STEP_SECONDS = 50;

/** Two bare columns, as in the Pensieve and Lumos5G sets: seconds and Mbit/s by convention. */
export const twoColumn: TableFormat = {
  recognises(table, options) {
    // A line above that names neither a clock nor a unit is a title, not a header.
    const named =
      table.header &&
      (findTimeColumn(table, {}) >= 0 ||
        table.header.some((name) => rateUnitIn(name)) ||
        !table.header.some((name) => name.includes(' ')));
    return table.width === 2 && !named && !options.column && !options.timeColumn && looksLikeNumber(table.rows[0][0]);
  },
  read(table, options) {
    const { unit = 'Mbit/s', timeUnit = 's', interval = 'ending' } = options;
    const times = numberColumn(table, 0).map((time) => time * TIME_UNITS[timeUnit]);
    const rates = amountColumn(table, 1);
    const mbps = rates.map((rate) => rate * RATE_UNITS[unit]);
    const timed = interval === 'ending' ? endAtEachRow(table, times, mbps) : holdEachRow(table.origin, times, mbps);
    const mean = meanOf(timed.series);
    const step = secondsOf(timed.series) / timed.series.ends.length;
    const warnings: string[] = [];
    const tooHigh = mean > PLAUSIBLE.mostMbps || rates.every((rate) => !(rate < PLAUSIBLE.steadyMbps));
    if (!options.unit && (tooHigh || (mean > 0 && mean < PLAUSIBLE.leastMbps))) {
      const likely = mean < 1 ? 'Gbit/s' : mean > 200_000 ? 'bit/s' : 'kbit/s';
      warnings.push(
        `${table.origin}: a mean of ${mean.toPrecision(4)} Mbit/s looks like another unit, such as ${likely}. ${giveOption('unit')}.`,
      );
    }
    if (!options.timeUnit && step > LONGEST_PLAUSIBLE_STEP_SECONDS) {
      warnings.push(
        `${table.origin}: steps of ${step.toPrecision(4)} s look like another unit, such as milliseconds. ${giveOption('timeUnit')}.`,
      );
    }
    const assumed = [
      options.timeUnit ? [] : 'the first is in seconds',
      options.unit ? [] : 'the second is in Mbit/s',
    ].flat();
    return {
      format: 'two-column',
      unit,
      rows: table.rows.length,
      rule:
        interval === 'ending'
          ? 'a rate covers the interval that ends at its time; the first row only starts the clock'
          : 'a rate holds until the next row',
      assumptions: assumed.length > 0 ? [`two bare columns: assumed by convention that ${assumed.join(' and ')}`] : [],
      warnings,
      ...timed,
    };
  },
};
