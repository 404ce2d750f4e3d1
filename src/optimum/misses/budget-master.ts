import { ProgramBuilder } from '../../lp/linear-program.js';
import type { LpSolver } from '../../lp/solver.js';
import { sharingSize } from '../../model/sharing.js';
import { LendingRows } from '../lending-rows.js';
import { stageCount, stageWeight } from '../problem/stages.js';
import { solverStop } from '../problem/stop.js';
import type { Bracket } from '../proof/bracket.js';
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

/** What a slot that no S can give costs, in QoE. */
const SHORTAGE_COST = 1e5;

/**
 * Chooses each stage's S, with each cell's quality there taken as the concave hull of its points. They are at
 * `stage * cells + cell`, as is what the choice lists. Nothing if the solver fails.
 */
export async function chooseBudgets(
  bracket: Bracket,
  solver: LpSolver,
  points: readonly (readonly Point[])[],
): Promise<BudgetChoice | undefined> {
  const { problem } = bracket;
  const { network, packets } = problem;
  const builder = new ProgramBuilder();
  const budgetRows = points.map(() => builder.addRow(-Infinity, 0));
  const [stages, cells] = [stageCount(problem), network.cells.length];
  const lending = new LendingRows(builder, network, stages);
  for (let stage = 0; stage < stages; stage++)
    lending.addSharing((cell) => [budgetRows[stage * cells + cell]], stageWeight(problem, stage));
  const shortages = budgetRows.map((row) => {
    const column = builder.addColumn(-SHORTAGE_COST);
    builder.addEntry(row, -1);
    return column;
  });
  const columns = points.map((own, cell) => {
    const mixRow = builder.addRow(1, 1);
    return own.map(({ budget, quality }) => {
      const column = builder.addColumn(Math.min(SHORTAGE_COST, (stages * quality) / packets.periods));
      builder.addEntry(mixRow, 1);
      builder.addEntry(budgetRows[cell], budget);
      return column;
    });
  });
  const result = await bracket.ask(solver, builder.build());
  if (result.status !== 'optimal') {
    bracket.stop = solverStop(result, solver);
    return undefined;
  }
  const { values, duals } = result;
  return {
    sharing: values.slice(0, stages * sharingSize(network)),
    mixes: points.map((own, cell) => own.filter((_, place) => values[columns[cell][place]] > 1e-9)),
    means: points.map((own, cell) => {
      const mean = (key: keyof Point): number =>
        own.reduce((sum, point, place) => sum + values[columns[cell][place]] * point[key], 0);
      return { budget: mean('budget'), quality: mean('quality') };
    }),
    budgetPrices: Float64Array.from(
      budgetRows,
      (row, at) => Math.max(0, duals[row]) / stageWeight(problem, Math.floor(at / cells)),
    ),
    tolls: lending.tolls(duals, 1),
    short: shortages.some((column) => values[column] > 1e-9),
  };
}
