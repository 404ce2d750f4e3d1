import { holm } from '../statistics/order.js';
import { trimmedTest } from '../statistics/student.js';

/** One case, then and now. Times are natural logarithms, one for each round. */
export interface Evidence {
  readonly name: string;
  readonly after: readonly number[];
  /** Absent where the two were timed side by side, and `after` is already relative to it. */
  readonly before?: readonly number[];
  readonly passesBefore?: number;
  readonly passesAfter?: number;
}

export interface Verdict extends Pick<Evidence, 'name' | 'passesBefore' | 'passesAfter'> {
  /** Time now over time then. */
  readonly ratio: number;
  /** Corrected for the number of cases. */
  readonly pValue: number;
  /** Empty unless it regressed. */
  readonly reasons: readonly ('time' | 'passes')[];
}

export const DEFAULT_THRESHOLD = 0.1;
const SIGNIFICANCE = 0.05;

/**
 * A case regressed if it is slower by `threshold` and significantly slower than half of that, or if its pass count rose.
 * Testing against half the threshold, not against no change, leaves room for drift that rounds share and cannot reveal.
 */
export function judge(evidence: readonly Evidence[], threshold = DEFAULT_THRESHOLD): Verdict[] {
  const drift = Math.log1p(threshold / 2);
  const tests = evidence.map(({ before, after }) => trimmedTest(after, before, drift));
  const pValues = holm(tests.map(({ p }) => p));
  return evidence.map(({ name, passesBefore, passesAfter }, place) => {
    const ratio = Math.exp(tests[place].difference);
    const reasons: Verdict['reasons'][number][] = [];
    if (ratio >= 1 + threshold && pValues[place] <= SIGNIFICANCE) reasons.push('time');
    if ((passesAfter ?? 0) > (passesBefore ?? Infinity) + 1e-9) reasons.push('passes');
    return { name, ratio, pValue: pValues[place], passesBefore, passesAfter, reasons };
  });
}
