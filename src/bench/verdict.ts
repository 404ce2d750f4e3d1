import { holm } from '../statistics/order.js';
import { trimmedTest } from '../statistics/student.js';

/** One case, then and now. Times are natural logarithms, one for each round. */
export interface Evidence {
  readonly name: string;
  readonly after: readonly number[];
  /** Absent where the two were timed side by side, and `after` is already relative to it. */
  readonly before?: readonly number[];
  /** How far `after` may lie above `before` for the machine's sake alone, however many rounds there are. */
  readonly bias?: number;
  readonly passesBefore?: number;
  readonly passesAfter?: number;
}

export interface Verdict extends Pick<Evidence, 'name' | 'passesBefore' | 'passesAfter'> {
  /** Time now over time then. */
  readonly ratio: number;
  /** The ratio that the machine alone could explain, which it must significantly exceed. */
  readonly nullRatio: number;
  /** Corrected for the number of cases, and of looks at them. */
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
export function judge(evidence: readonly Evidence[], threshold = DEFAULT_THRESHOLD, looks = 1): Verdict[] {
  const drifts = evidence.map(({ bias = 0 }) => Math.log1p(threshold / 2) + bias);
  const tests = evidence.map(({ before, after }, place) => trimmedTest(after, before, drifts[place]));
  const pValues = holm(tests.map(({ p }) => p * looks));
  return evidence.map(({ name, passesBefore, passesAfter }, place) => {
    const ratio = Math.exp(tests[place].difference);
    const reasons: Verdict['reasons'][number][] = [];
    if (ratio >= 1 + threshold && pValues[place] <= SIGNIFICANCE) reasons.push('time');
    if ((passesAfter ?? 0) > (passesBefore ?? Infinity) + 1e-9) reasons.push('passes');
    return {
      name,
      ratio,
      nullRatio: Math.exp(drifts[place]),
      pValue: pValues[place],
      passesBefore,
      passesAfter,
      reasons,
    };
  });
}

/** The cases that look slower by `threshold`, but too noisily to count. */
export function doubtful(verdicts: readonly Verdict[], threshold: number): Verdict[] {
  return verdicts.filter(({ ratio, reasons }) => ratio >= 1 + threshold && reasons.length === 0);
}

/** Whether more rounds could well turn a pass into an alarm. */
export function passesInDoubt(verdicts: readonly Verdict[], threshold: number): boolean {
  return verdicts.every(({ reasons }) => reasons.length === 0) && doubtful(verdicts, threshold).length > 0;
}
