import { type Prices, type Problem, type Schedule, withTerms } from './problem.js';
import { Bracket, type Refutation } from './proof/bracket.js';
import { certify } from './proof/certificate.js';
import { close } from './strategy.js';

/** The threshold lies between a value shown to be feasible and one proven not to be. */
export interface Threshold {
  readonly feasible: number;
  readonly infeasible: number;
}

export interface Infeasibility {
  /** `alone`: each client listed fails even with every slot its cell could hold. `together`: they cannot all be served. */
  readonly cause: 'alone' | 'together';
  /** Cells by their place in the scenario, and clients by their place in the cell. */
  readonly cells: readonly { readonly cell: number; readonly clients: readonly number[] }[];
  /** The highest Qmin that is feasible, where one above the quality of no slots is. */
  readonly minQuality?: Threshold;
  /** Otherwise the least factor on missRate, and so on the allowance, that is feasible. */
  readonly allowanceFactor?: Threshold;
  /** The lowest missRate shown feasible, in whole percent, and the range in which the least one lies. */
  readonly leastMissRate?: number;
  readonly missRate?: Threshold;
}

/** Each trial stops here, since one very near the threshold could take long to decide. */
const MOST_TRIAL_ROUNDS = 200;
const QUALITY_PRECISION = 1e-3;

/** Past this many cells, trying each in turn would take longer than the proof did. */
const MOST_CELLS_TRIED = 200;

/** The clients whose guarantees bind at the refuting prices, once every cell that only weakens the proof is priced at 0. */
function clientsBehind(problem: Problem, { slots, tolls }: Prices): number[] {
  const { periods } = problem.packets;
  const { cells } = problem.network;
  let best = { slots, ...certify(problem, { slots, tolls }) };
  for (let cell = 0; cell < cells.length && cells.length <= MOST_CELLS_TRIED; cell++) {
    const without = best.slots.slice().fill(0, cell * periods, (cell + 1) * periods);
    const certificate = certify(problem, { slots: without, tolls });
    if (certificate.upper < best.upper) best = { slots: without, ...certificate };
  }
  return [...best.weights.keys()].filter((client) => best.weights[client] > 0);
}

export function whoCannotBeServed(problem: Problem, { hopeless, prices }: Refutation): Infeasibility {
  const { cells, curves } = problem.network;
  const blamed = new Set(hopeless ?? (prices ? clientsBehind(problem, prices) : curves.keys()));
  const byCell = cells.map(({ firstClient, clients }, cell) => ({
    cell,
    clients: [...Array(clients).keys()].filter((client) => blamed.has(firstClient + client)),
  }));
  return { cause: hopeless ? 'alone' : 'together', cells: byCell.filter(({ clients }) => clients.length > 0) };
}

/** Undefined if it could not be decided in time. */
async function isFeasible(problem: Problem, deadline: number): Promise<boolean | undefined> {
  if (Date.now() >= deadline) return undefined;
  const bracket = new Bracket(problem, { gap: Infinity, deadline, mostRounds: MOST_TRIAL_ROUNDS });
  await close(bracket, {});
  return bracket.status === 'limit' ? undefined : bracket.status === 'optimal';
}

/** Bisects until `middle` has no new value to give. After a trial that cannot be decided, it looks to the feasible side once more. */
async function narrow(
  start: Threshold,
  middle: (range: Threshold) => number,
  test: (value: number) => Promise<boolean | undefined>,
): Promise<Threshold> {
  let { feasible, infeasible } = start;
  let undecided = 0;
  for (let edge = infeasible; undecided < 2; ) {
    const value = middle({ feasible, infeasible: edge });
    if (value === feasible || value === edge) break;
    const verdict = await test(value);
    if (verdict) feasible = value;
    else edge = value;
    if (verdict === false) infeasible = value;
    if (verdict === undefined) undecided++;
  }
  return { feasible, infeasible };
}

/** The lowest missRate, in whole percent, that is shown feasible, with a schedule for it. */
export async function findLeastMissRate(
  problem: Problem,
  deadline: number,
): Promise<{ range: Threshold; schedule: Schedule } | undefined> {
  let schedule: Schedule | undefined;
  const test = async (missRate: number): Promise<boolean | undefined> => {
    const bracket = new Bracket(withTerms(problem, { missRate }), { gap: Infinity, deadline });
    await close(bracket, {});
    schedule = bracket.schedule ?? schedule;
    return bracket.status === 'limit' ? undefined : bracket.status === 'optimal';
  };
  if (problem.guarantee !== 'exact' || !(await test(1))) return undefined;
  const range = await narrow(
    { feasible: 1, infeasible: problem.network.guarantee.missRate },
    ({ feasible, infeasible }) => Math.ceil(50 * (feasible + infeasible) - 1e-9) / 100,
    test,
  );
  return schedule && { range, schedule };
}

/** The highest feasible Qmin; or, if none means anything, the least relaxation of the allowance. */
export async function findRelaxation(
  problem: Problem,
  deadline: number,
): Promise<Pick<Infeasibility, 'minQuality' | 'allowanceFactor'>> {
  const { curves, guarantee } = problem.network;
  const { minQuality, missRate, alpha } = guarantee;
  const worst = curves.reduce((least, curve) => Math.min(least, curve.quality(0)), Infinity);
  const roundOff = (value: number): number => Number(value.toFixed(-Math.log10(QUALITY_PRECISION)));
  const lowest = roundOff(worst + 10 * QUALITY_PRECISION);
  const atQuality = (value: number): Promise<boolean | undefined> =>
    isFeasible(withTerms(problem, { minQuality: value }), deadline);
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
  const enough = problem.guarantee === 'hinge' ? (minQuality + alpha - worst) / (missRate * alpha) : 1 / missRate;
  const atFactor = (factor: number): Promise<boolean | undefined> =>
    isFeasible(withTerms(problem, { missRate: missRate * factor }), deadline);
  if (!Number.isFinite(enough) || (problem.guarantee === 'cvar' && !(await atFactor(enough)))) return {};
  const middle = ({ feasible, infeasible }: Threshold): number =>
    feasible <= 1.01 * infeasible ? feasible : Number(Math.sqrt(feasible * infeasible).toPrecision(4));
  return { allowanceFactor: await narrow({ feasible: enough, infeasible: 1 }, middle, atFactor) };
}
