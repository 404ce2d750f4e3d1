import type { Guarantee } from '../model/guarantee.js';
import type { Blame } from './blame.js';
import { choosesAlpha, hasFixedKnee } from './guarantees/rules.js';
import { type Problem, type Schedule, underGuarantee } from './problem/problem.js';
import { EXTRA_WORK } from './problem/work.js';
import { Bracket, type Goal } from './proof/bracket.js';
import { close } from './strategy.js';

/** The threshold lies between a value shown to be feasible and one proven not to be. */
export interface Threshold {
  readonly feasible: number;
  readonly infeasible: number;
}

export interface Infeasibility extends Blame {
  /** The highest Qmin that is feasible, where one above the quality of no slots is. */
  readonly minQuality?: Threshold;
  /** Otherwise the least factor on missRate, and so on the allowance, that is feasible. */
  readonly allowanceFactor?: Threshold;
  /** The lowest missRate shown feasible, in whole percent, and the range in which the least one lies. */
  readonly leastMissRate?: number;
  readonly missRate?: Threshold;
}

type Effort = Pick<Goal, 'deadline' | 'threads' | 'work'>;

/** Each trial stops here, since one very near the threshold could take long to decide. */
const MOST_TRIAL_ROUNDS = 200;
const MOST_UNDECIDED = 3;
const QUALITY_PRECISION = 1e-3;

/** Tries a problem under easier terms, and keeps the last schedule found. */
class Trials {
  schedule: Schedule | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly effort: Effort,
  ) {}

  /** Undefined if it could not be decided. */
  async isFeasible(change: Partial<Guarantee>): Promise<boolean | undefined> {
    if (Date.now() >= this.effort.deadline || this.effort.work?.isSpent) return undefined;
    const goal = { ...this.effort, gap: Infinity, mostRounds: MOST_TRIAL_ROUNDS, extraWork: EXTRA_WORK.trial };
    const bracket = new Bracket(underGuarantee(this.problem, this.problem.guarantee, change), goal);
    await close(bracket, {});
    this.schedule = bracket.schedule ?? this.schedule;
    return bracket.status === 'limit' ? undefined : bracket.status === 'optimal';
  }
}

/**
 * Bisects until `middle` has no new value to give. Trials that cannot be decided form a band, which is then closed in
 * on from the feasible side and from the other.
 */
async function narrow(
  start: Threshold,
  middle: (range: Threshold) => number,
  test: (value: number) => Promise<boolean | undefined>,
): Promise<Threshold> {
  let { feasible, infeasible } = start;
  let band: number[] = [];
  for (let undecided = 0; undecided < MOST_UNDECIDED; ) {
    const between = (value: number): boolean => (value - feasible) * (value - infeasible) < 0;
    band = band.filter(between).sort((one, other) => Math.abs(one - feasible) - Math.abs(other - feasible));
    const value = [
      middle({ feasible, infeasible: band[0] ?? infeasible }),
      middle({ feasible: band.at(-1) ?? feasible, infeasible }),
    ].find((each) => between(each) && !band.includes(each));
    if (value === undefined) break;
    const verdict = await test(value);
    if (verdict) feasible = value;
    else if (verdict === false) infeasible = value;
    else {
      band.push(value);
      undecided++;
    }
  }
  return { feasible, infeasible };
}

/** The lowest missRate, in whole percent, that is shown feasible, with a schedule for it. */
export async function findLeastMissRate(
  problem: Problem,
  effort: Effort,
): Promise<{ range: Threshold; schedule: Schedule } | undefined> {
  const trials = new Trials(problem, effort);
  const test = (missRate: number): Promise<boolean | undefined> => trials.isFeasible({ missRate });
  const middle = ({ feasible, infeasible }: Threshold): number => {
    const percent = Math.round(100 * Math.sqrt(feasible * Math.max(infeasible, 0.005)));
    return Math.min(Math.round(100 * feasible) - 1, Math.max(percent, Math.floor(100 * infeasible + 1e-9) + 1)) / 100;
  };
  if (!(await test(1))) return undefined;
  const range = await narrow({ feasible: 1, infeasible: problem.stated.missRate }, middle, test);
  return trials.schedule && { range, schedule: trials.schedule };
}

/** The highest feasible Qmin; or, if none means anything, the least relaxation of the allowance. */
export async function findRelaxation(
  problem: Problem,
  effort: Effort,
): Promise<Pick<Infeasibility, 'minQuality' | 'allowanceFactor'>> {
  const { minQuality, missRate, alpha } = problem.stated;
  const trials = new Trials(problem, effort);
  const worst = problem.network.curves.reduce((least, curve) => Math.min(least, curve.quality(0)), Infinity);
  const roundOff = (value: number): number => Number(value.toFixed(-Math.log10(QUALITY_PRECISION)));
  const lowest = roundOff(worst + 10 * QUALITY_PRECISION);
  const atQuality = (value: number): Promise<boolean | undefined> => trials.isFeasible({ minQuality: value });
  if (lowest < minQuality && (await atQuality(lowest))) {
    return {
      minQuality: await narrow(
        { feasible: lowest, infeasible: minQuality },
        (range) => roundOff((range.feasible + range.infeasible) / 2),
        atQuality,
      ),
    };
  }
  // At this factor a schedule that gives nobody anything keeps the guarantee; under cvar there is no such factor.
  const isHinge = hasFixedKnee(problem);
  const enough = isHinge ? (minQuality + alpha - worst) / (missRate * alpha) : 1 / missRate;
  const atFactor = (factor: number): Promise<boolean | undefined> =>
    trials.isFeasible({ missRate: Math.min(isHinge ? Infinity : 1, missRate * factor) });
  if (!Number.isFinite(enough) || (choosesAlpha(problem) && !(await atFactor(enough)))) return {};
  const middle = ({ feasible, infeasible }: Threshold): number =>
    feasible <= 1.01 * infeasible ? feasible : Number(Math.sqrt(feasible * infeasible).toPrecision(4));
  return { allowanceFactor: await narrow({ feasible: enough, infeasible: 1 }, middle, atFactor) };
}
