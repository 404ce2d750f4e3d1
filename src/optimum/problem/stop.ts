import { describeFailure, type LpResult, type LpSolver } from '../../lp/solver.js';

/** Why a search ended with its bounds still apart. */
export type Stop =
  | { readonly reason: 'time' | 'interrupted' | 'effort' | 'mixed-integer' | 'whole-lifts' | 'whole-slots' }
  | { readonly reason: 'stalled'; readonly rounds: number }
  | { readonly reason: 'solver'; readonly message: string };

/** For a programme that has an optimum, and for which the solver gave none. */
export function solverStop(result: LpResult, solver: LpSolver): Stop {
  const message = describeFailure(result, solver);
  return message ? { reason: 'solver', message } : { reason: 'time' };
}

interface Bounds {
  readonly lower: number | null;
  readonly upper: number | null;
}

function obstacleOf(stop: Stop, { lower }: Bounds): string {
  switch (stop.reason) {
    case 'time':
      return 'the time limit was reached';
    case 'interrupted':
      return 'it was interrupted';
    case 'effort':
      return 'the limit on rounds was reached';
    case 'mixed-integer':
      return 'the mixed-integer search did not finish';
    case 'solver':
      return stop.message;
    case 'whole-lifts':
    case 'whole-slots':
    case 'stalled': {
      if (lower === null) return 'the search found neither a schedule nor a proof that there is none';
      if (stop.reason === 'whole-slots') return 'slots come only in whole numbers, and the bounds close no further';
      return stop.reason === 'stalled'
        ? `the bounds stopped closing after ${stop.rounds} rounds`
        : 'a packet either misses or does not, and the bounds close no further';
    }
  }
}

/** The gap that the bounds do reach, rounded up to one digit. */
function gapReached(lower: number, upper: number): number {
  const gap = (upper - lower) / Math.max(1, Math.abs(upper));
  const unit = 10 ** Math.floor(Math.log10(gap));
  return Number((Math.ceil(gap / unit) * unit).toPrecision(1));
}

function adviceOf({ reason }: Stop, { lower, upper }: Bounds): string {
  const gap = lower !== null && upper !== null ? gapReached(lower, upper) : Infinity;
  const orGap = gap <= 1 ? `, or accept --gap ${gap.toExponential()}` : '';
  if (reason === 'time' || reason === 'mixed-integer') return `Give a longer --time-limit or fewer --periods${orGap}.`;
  if (reason === 'interrupted' || reason === 'effort') return `Let it run for longer${orGap}.`;
  if (reason === 'solver') return `Try --method decomposed or another --solver${orGap}.`;
  if (reason === 'whole-slots' && lower !== null) return `Try a higher slotsPerPeriod${orGap}.`;
  if (lower !== null) return `Try fewer --periods${orGap}.`;
  return 'The guarantee is at the edge of what can be kept. Raise guarantee.missRate, or lower guarantee.minQuality, a little.';
}

/** The results' `obstacle`, a clause, and `advice`, a sentence on what to try next. */
export function explainStop(stop: Stop, bounds: Bounds): { obstacle: string; advice: string } {
  return { obstacle: obstacleOf(stop, bounds), advice: adviceOf(stop, bounds) };
}
