import { finalLoads, type Variant } from './design.js';
import {
  dynamicOptimum,
  type LongRunOptimum,
  noSharingOptimum,
  staticExactOptimum,
  staticOptimum,
} from './long-run-optima.js';

const CLOSED_FORMS = {
  'no-sharing': noSharingOptimum,
  static: staticOptimum,
  'static-exact': staticExactOptimum,
  dynamic: dynamicOptimum,
};
export type ReferenceName = keyof typeof CLOSED_FORMS;

const known = new Map<string, LongRunOptimum>();

/** A long-run optimum at the loads that the variant ends with. */
export function referenceFor(variant: Variant, name: ReferenceName = 'static'): LongRunOptimum {
  const loads = finalLoads(variant);
  const key = JSON.stringify([name, loads]);
  const optimum = known.get(key) ?? CLOSED_FORMS[name](loads);
  known.set(key, optimum);
  return optimum;
}

export function percentAbove(value: number, base: number): number {
  return (100 * (value - base)) / Math.abs(base);
}

/** In percent of the long-run QoE without sharing. */
export function longRunGain(variant: Variant, name: ReferenceName): number {
  return percentAbove(referenceFor(variant, name).qoe, referenceFor(variant, 'no-sharing').qoe);
}
