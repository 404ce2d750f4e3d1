import type { Alone } from '../../experiments/compare/alone.js';
import type { PolicyCeiling } from '../../experiments/rows/rows.js';
import { grouped } from '../../io/limits.js';
import { fixed, lowerBound, upperBound } from '../number-text.js';
import { whatIsKnown } from './distance-text.js';

export const CEILING_NOTE =
  "A policy's ceiling, OPT-H, is the best possible under the miss guarantee when the sharing is renegotiated every H periods, as often as the policy does.";
export const FORESIGHT_NOTE =
  'A ceiling knows the future, so a policy may be unable to reach it, above all under bursty load.';

export function ceilingName(hyperperiod: number): string {
  return hyperperiod === 1 ? 'OPT' : `OPT-${hyperperiod}`;
}

export function howOften(hyperperiod: number): string {
  return hyperperiod === 1 ? 'every period' : `every ${grouped(hyperperiod)} periods`;
}

/** For a ceiling that is infeasible or not settled. */
export function ceilingCaveat(ceiling: PolicyCeiling): string | false {
  if (ceiling.status === 'infeasible')
    return `No policy that renegotiates ${howOften(ceiling.hyperperiod)} can keep the miss guarantee.`;
  return ceiling.status === 'limit' && `${ceilingName(ceiling.hyperperiod)} is not settled: ${whatIsKnown(ceiling)}.`;
}

/** `guarantee` names the miss guarantee. */
export function aloneNote({ status, lower, upper }: Alone, guarantee: string): string {
  if (status === 'infeasible') return `Without sharing, ${guarantee} cannot be kept.`;
  if (lower === null) return `Whether ${guarantee} can be kept without sharing is not settled.`;
  const best =
    status === 'optimal'
      ? fixed(lower, 2)
      : upper === null
        ? `at least ${lowerBound(lower, 2)}`
        : `${lowerBound(lower, 2)} to ${upperBound(upper, 2)}`;
  return `Without sharing, ${guarantee} can be kept, and the best QoE is then ${best}.`;
}
