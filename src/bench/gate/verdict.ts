import { holm } from '../../statistics/order.js';
import { trimmedTest } from '../../statistics/student.js';
import type { CaseFacts } from '../cases/case.js';

/** One statistic of one case, then and now. Times are natural logarithms, one for each round. */
export interface Series {
  readonly after: readonly number[];
  /** Absent where the two were timed side by side, and `after` is already relative to it. */
  readonly before?: readonly number[];
  /** How far `after` may lie above `before` for the machine's sake alone, however many rounds there are. */
  readonly bias?: number;
}

/** What does not depend on the machine: mean passes, and the objective that the answers lose, per solve. */
interface Counts {
  readonly passesBefore?: number;
  readonly passesAfter?: number;
  readonly lossBefore?: number;
  readonly lossAfter?: number;
}

/** One case's measurements. The inherited series is the median's. A file of version 0.1.0 has no mean or tail. */
export interface Evidence extends Series, Counts {
  readonly name: string;
  readonly mean?: Series;
  readonly tail?: Series;
}

export interface Change {
  /** Time now over time then. */
  readonly ratio: number;
  /** The ratio that the machine alone could explain, which it must significantly exceed. */
  readonly nullRatio: number;
  /** Corrected for the number of cases, and of looks at them. */
  readonly pValue: number;
}

/** The gate's finding on one case. The inherited `Change` is that of the median. */
export interface Verdict extends Change, Counts {
  readonly name: string;
  /** Empty unless it regressed. `time` is the median. */
  readonly reasons: readonly (Statistic | 'passes' | 'quality')[];
  readonly mean?: Change;
  readonly tail?: Change;
}

export const DEFAULT_THRESHOLD = 0.1;

/**
 * The least slowdown that counts, in thresholds, and the level of the test. The mean and the tail are each a family of
 * their own, at a level so low that they add little to the median's false alarms and take nothing from its power.
 */
export const RULES = {
  time: { thresholds: 1, significance: 0.05 },
  mean: { thresholds: 1, significance: 0.005 },
  tail: { thresholds: 10, significance: 0.001 },
} as const;
type Statistic = keyof typeof RULES;
const STATISTICS = Object.keys(RULES) as Statistic[];
/** A loss below this is rounding. */
const LEAST_LOSS = 1e-6;

export function factsInEvidence(then: CaseFacts, now: CaseFacts): Counts {
  return {
    passesBefore: then.passes,
    passesAfter: now.passes,
    lossBefore: then.objectiveLoss,
    lossAfter: now.objectiveLoss,
  };
}

/** Testing against half the least slowdown, not against no change, leaves room for drift that rounds share and cannot reveal. */
function changes(family: readonly (Series | undefined)[], least: number, looks: number): (Change | undefined)[] {
  const present = family.filter((series) => series !== undefined);
  const drifts = present.map(({ bias = 0 }) => Math.log1p(least / 2) + bias);
  const tests = present.map(({ before, after }, place) => trimmedTest(after, before, drifts[place]));
  const pValues = holm(tests.map(({ p }) => p * looks));
  const found = tests.map(({ difference }, place) => ({
    ratio: Math.exp(difference),
    nullRatio: Math.exp(drifts[place]),
    pValue: pValues[place],
  }));
  return family.map((series) => series && found.shift());
}

function looksSlower(change: Change | undefined, statistic: Statistic, threshold: number): change is Change {
  return change !== undefined && change.ratio >= 1 + RULES[statistic].thresholds * threshold;
}

/** A case regressed if its median, mean or tail is slower by enough and significantly, or its passes or its loss rose. */
export function judge(evidence: readonly Evidence[], threshold = DEFAULT_THRESHOLD, looks = 1): Verdict[] {
  const [times, means, tails] = STATISTICS.map((statistic) => {
    const family = evidence.map((each) => (statistic === 'time' ? each : each[statistic]));
    return changes(family, RULES[statistic].thresholds * threshold, looks);
  });
  return evidence.map(({ name, passesBefore, passesAfter, lossBefore, lossAfter }, place) => {
    const found = { time: times[place] as Change, mean: means[place], tail: tails[place] };
    const reasons: Verdict['reasons'][number][] = STATISTICS.filter((statistic) => {
      const change = found[statistic];
      return looksSlower(change, statistic, threshold) && change.pValue <= RULES[statistic].significance;
    });
    if ((passesAfter ?? 0) > (passesBefore ?? Infinity) + 1e-9) reasons.push('passes');
    if ((lossAfter ?? 0) > (lossBefore ?? Infinity) * (1 + threshold) + LEAST_LOSS) reasons.push('quality');
    return {
      name,
      ...found.time,
      passesBefore,
      passesAfter,
      reasons,
      mean: found.mean,
      tail: found.tail,
      lossBefore,
      lossAfter,
    };
  });
}

/** The cases that look slower by enough, but too noisily to count. A mean or tail that the machine explains is not one. */
export function doubtful(verdicts: readonly Verdict[], threshold: number): Verdict[] {
  const stalls = (change: Change | undefined, statistic: Statistic): boolean =>
    looksSlower(change, statistic, threshold) && change.ratio >= change.nullRatio * (1 + threshold);
  return verdicts.filter(
    (verdict) =>
      verdict.reasons.length === 0 &&
      (stalls(verdict.mean, 'mean') || stalls(verdict.tail, 'tail') || verdict.ratio >= 1 + threshold),
  );
}

/** Whether more rounds could well turn a pass into an alarm. */
export function passesInDoubt(verdicts: readonly Verdict[], threshold: number): boolean {
  return verdicts.every(({ reasons }) => reasons.length === 0) && doubtful(verdicts, threshold).length > 0;
}
