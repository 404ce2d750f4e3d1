import { ProgramBuilder } from '../../lp/linear-program.js';
import type { LpSolver } from '../../lp/solver.js';
import { sharingSize } from '../../model/sharing.js';
import { LendingRows } from '../lending-rows.js';
import type { Problem } from '../problem/problem.js';
import { stageCount, stageWeight } from '../problem/stages.js';
import { solverStop } from '../problem/stop.js';
import { type Bracket, FEASIBILITY_SCALE } from '../proof/bracket.js';
import type { Point } from './plan.js';

export interface BudgetChoice {
  readonly sharing: Float64Array;
  /** The points that each budget is a mix of, their mean, and the worth of a slot in one period. */
  readonly mixes: readonly (readonly Point[])[];
  readonly means: readonly Point[];
  readonly budgetPrices: Float64Array;
  readonly tolls: Float64Array;
  /** Whether the points need more slots than any S can give. */
  readonly short: boolean;
}

export type Pricing = Pick<BudgetChoice, 'budgetPrices' | 'tolls'>;

/** The prices to bound with: zero with no choice, and raised to prove infeasibility for one that is short. */
export function pricingOf(problem: Problem, choice?: Pricing & Pick<BudgetChoice, 'short'>): Pricing {
  const { cells, operators } = problem.network;
  const raise = (price: number): number => price * (choice?.short ? FEASIBILITY_SCALE : 1);
  return {
    budgetPrices: choice?.budgetPrices.map(raise) ?? new Float64Array(stageCount(problem) * cells.length),
    tolls: choice?.tolls.map(raise) ?? new Float64Array(operators ** 2),
  };
}

/** What a slot that no S can give costs, in QoE. */
const SHORTAGE_COST = 1e5;

function slopeBetween(from: Point, to: Point): number {
  return (to.quality - from.quality) / (to.budget - from.budget);
}

/** The corners of the points' concave hull, from the least budget to the highest quality. */
function risingHull(points: readonly Point[]): Point[] {
  const hull: Point[] = [];
  for (const point of points.toSorted((one, other) => one.budget - other.budget || other.quality - one.quality)) {
    if (hull.length > 0 && point.quality <= hull[hull.length - 1].quality) continue;
    while (
      hull.length > 1 &&
      slopeBetween(hull[hull.length - 2], hull[hull.length - 1]) <= slopeBetween(hull[hull.length - 1], point)
    )
      hull.pop();
    hull.push(point);
  }
  return hull;
}

/** The one or two corners that this budget is a mix of, and that mix. */
function mixAt(hull: readonly Point[], budget: number): { mix: Point[]; mean: Point } {
  const next = hull.findIndex((point) => point.budget > budget);
  const low = hull[(next < 0 ? hull.length : Math.max(1, next)) - 1];
  if (next <= 0) return { mix: [low], mean: low };
  const high = hull[next];
  const share = (budget - low.budget) / (high.budget - low.budget);
  return {
    mix: [...(share < 1 - 1e-9 ? [low] : []), ...(share > 1e-9 ? [high] : [])],
    mean: { budget, quality: low.quality + share * (high.quality - low.quality) },
  };
}

/**
 * Chooses each stage's S, with each cell's quality there taken as the concave hull of its points. They are at
 * `stage * cells + cell`, as is what the choice lists. Nothing if some list is empty, or if the solver fails.
 */
export async function chooseBudgets(
  bracket: Bracket,
  solver: LpSolver,
  points: readonly (readonly Point[])[],
): Promise<BudgetChoice | undefined> {
  if (points.some((own) => own.length === 0)) return undefined;
  const { problem } = bracket;
  const { network, packets } = problem;
  const builder = new ProgramBuilder();
  const hulls = points.map(risingHull);
  const budgetRows = hulls.map(([least]) => builder.addRow(-Infinity, -least.budget));
  const [stages, cells] = [stageCount(problem), network.cells.length];
  const lending = new LendingRows(builder, network, stages);
  for (let stage = 0; stage < stages; stage++)
    lending.addSharing((cell) => [budgetRows[stage * cells + cell]], stageWeight(problem, stage));
  const shortages = budgetRows.map((row) => {
    const column = builder.addColumn(-SHORTAGE_COST);
    builder.addEntry(row, -1);
    return column;
  });
  // A bounded column for each side of a hull takes the simplex method far fewer steps than a weight for each corner.
  const sides = hulls.map((hull, at) =>
    hull.slice(1).map((corner, side) => {
      const worth = Math.min(2 * SHORTAGE_COST, (stages * slopeBetween(hull[side], corner)) / packets.periods);
      const column = builder.addColumn(worth, 0, corner.budget - hull[side].budget);
      builder.addEntry(budgetRows[at], 1);
      return column;
    }),
  );
  const result = await bracket.ask(solver, builder.build());
  if (result.status !== 'optimal') {
    bracket.stop = solverStop(result, solver);
    return undefined;
  }
  const { values, duals } = result;
  const chosen = hulls.map((hull, at) =>
    mixAt(
      hull,
      sides[at].reduce((budget, column) => budget + values[column], hull[0].budget),
    ),
  );
  return {
    sharing: values.slice(0, stages * sharingSize(network)),
    mixes: chosen.map(({ mix }) => mix),
    means: chosen.map(({ mean }) => mean),
    budgetPrices: Float64Array.from(
      budgetRows,
      (row, at) => Math.max(0, duals[row]) / stageWeight(problem, Math.floor(at / cells)),
    ),
    tolls: lending.tolls(duals, 1),
    short: shortages.some((column) => values[column] > 1e-9),
  };
}
