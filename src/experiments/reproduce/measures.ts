import { grouped } from '../../io/limits.js';
import { describe, type Finding, judgeLimit, type Measure, type Range } from './evidence.js';
import { percentAbove, type ReferenceName, referenceFor } from './references.js';
import type { Reading, Runs } from './trials.js';

/** A measure with a value for each seed. */
export type Sample = Measure & { readonly values: readonly number[] };

export function qoeGap({ variant }: Runs, readings: readonly Reading[], reference: ReferenceName = 'static'): Sample {
  const optimum = referenceFor(variant, reference).qoe;
  return { name: 'QoE', values: readings.map(({ qoe }) => percentAbove(qoe, optimum)), unit: '%', signed: true };
}

export function budgetGap({ variant }: Runs, readings: readonly Reading[]): Sample {
  const optimum = referenceFor(variant).budget;
  return { name: 'light budget', values: readings.map(({ budget }) => budget - optimum), unit: ' slots', signed: true };
}

export function shortfall(readings: readonly Reading[]): Sample {
  return { name: 'shortfall', values: readings.map((each) => each.shortfall), unit: ' times the allowance' };
}

export function lightMisses(readings: readonly Reading[]): Sample {
  return { name: 'light cells miss', values: readings.map(({ misses }) => misses), unit: '%' };
}

export function worstMisses({ bySeed }: Runs): Sample {
  return { name: 'worst client', values: bySeed.map(({ worstMissRate }) => 100 * worstMissRate), unit: '%' };
}

/** A run that never arrives counts as arriving at its end, which is too early, and the name says so. */
export function arrival({ bySeed, hyperperiods }: Runs): Sample {
  const never = bySeed.filter((trial) => trial.arrival === null).length;
  const caveat = ` (${never} of ${bySeed.length} runs never do, and count as ${grouped(hyperperiods)})`;
  const values = bySeed.map((trial) => trial.arrival ?? hyperperiods);
  return { name: `arrives${never > 0 ? caveat : ''} after`, values, unit: ' hyperperiods' };
}

export function labelled<Each extends Measure>({ label }: Runs['variant'], measure: Each): Each {
  return { ...measure, name: `${label}: ${measure.name}` };
}

export function absolute(sample: Sample): Sample {
  return { ...sample, values: sample.values.map(Math.abs), signed: false };
}

/** Seed by seed, so that the luck of the draws cancels. */
export function difference(name: string, first: Sample, second: Sample): Sample {
  return {
    name,
    values: first.values.map((value, seed) => value - second.values[seed]),
    unit: first.unit,
    signed: true,
  };
}

/** Judges the last quarter of long runs, and looks back to their second for whether they are still closing in. */
export function inTheLimit(inQuarter: (place: number) => Sample, range: Range): Finding {
  return judgeLimit(inQuarter(4), inQuarter(2).values, range);
}

/** A gap in QoE beside what was done to the guarantee meanwhile, over the hyperperiods after `from` up to `to`. */
export function standing(runs: Runs, from = 0.75 * runs.hyperperiods, to = runs.hyperperiods): string {
  const readings = runs.between(from, to);
  const figures = [qoeGap(runs, readings), lightMisses(readings), shortfall(readings)].map(describe);
  return `Over hyperperiods ${grouped(from + 1)} to ${grouped(to)}: ${figures.join(', ')}.`;
}
