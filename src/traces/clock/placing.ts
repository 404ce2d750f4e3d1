import type { Table } from '../../io/tables/table.js';
import type { TimedOptions, TimedRows } from '../trace.js';
import type { Clock } from './clock.js';
import { type Ordering, unrollRestarts } from './restarts.js';
import { endAtEachRow, holdEachRow, spreadEachRow } from './timed-rows.js';

export interface Placing extends Pick<TimedOptions, 'order'> {
  /** Whether the values are megabits a row, not rates or levels. */
  readonly sizes?: boolean;
  /** Whether a row covers the interval that ends at its time. */
  readonly ending?: boolean;
  readonly merge: NonNullable<TimedOptions['merge']>;
  readonly lastSeconds?: number;
  /** Whether a clock that goes back to its start begins a new run, unless `order` says otherwise; true by default. */
  readonly findsRuns?: boolean;
}

/** The rows as a series, with the clock, the ordering and the merging that were used. */
export interface Placed extends TimedRows {
  readonly clock: Clock;
  readonly ordering: Ordering;
  readonly merge: Placing['merge'];
}

export function placeByClock(table: Table, clock: Clock, values: Float64Array, placing: Placing): Placed {
  const { sizes, ending = false, merge, order } = placing;
  // Rates that end at their times are never sorted, so only the user can call a fall a restart.
  const ordering = unrollRestarts(clock.times, ending && !sizes ? (order ?? 'time') : order, placing.findsRuns);
  const timed = sizes
    ? spreadEachRow(table, ordering.times, values, ending, placing)
    : ending
      ? endAtEachRow(table, ordering.times, values)
      : holdEachRow(table, ordering.times, values, placing);
  return { ...timed, clock, ordering, merge };
}

export function ruleOf({ sizes, ending, merge }: Placing): string {
  const merged = `${merge === 'sum' ? 'added up' : 'averaged'} where times are equal`;
  if (sizes) {
    const step = ending ? 'since the time before' : 'until the next time; the last lasts the median step';
    return `sizes are ${merged} and spread over the interval ${step}`;
  }
  return ending
    ? 'a rate covers the interval that ends at its time'
    : `rows are sorted by it, ${merged} and held until the next; the last lasts the median step`;
}
