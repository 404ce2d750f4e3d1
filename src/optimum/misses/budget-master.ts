import { ProgramBuilder } from '../../lp/linear-program.js';
import type { LpSolver } from '../../lp/solver.js';
import { sharingSize } from '../../model/sharing.js';
import { LendingRows } from '../lending-rows.js';
import { solverStop } from '../problem/stop.js';
import type { Bracket } from '../proof/bracket.js';
import type { Point } from './plan.js';

export interface BudgetChoice {
  readonly sharing: Float64Array;
  /** By cell: the points that its budget is a mix of, their mean, and the worth of a slot in one period. */
  readonly mixes: readonly (readonly Point[])[];
  readonly means: readonly Point[];
  readonly budgetPrices: Float64Array;
  readonly tolls: Float64Array;
  /** Whether the points need more slots than any S can give. */
  readonly short: boolean;
}

/** What a slot that no S can give costs, in QoE. */
const SHORTAGE_COST = 1e5;

/** Chooses one S, with each cell's quality taken as the concave hull of its points. Nothing if the solver fails. */
export async function chooseBudgets(
  bracket: Bracket,
  solver: LpSolver,
  points: readonly (readonly Point[])[],
): Promise<BudgetChoice | undefined> {
  const { network, packets } = bracket.problem;
  const builder = new ProgramBuilder();
  const budgetRows = points.map(() => builder.addRow(-Infinity, 0));
  const lending = new LendingRows(builder, network, 1);
  lending.addSharing((cell) => [budgetRows[cell]]);
  const shortages = budgetRows.map((row) => {
    const column = builder.addColumn(-SHORTAGE_COST);
    builder.addEntry(row, -1);
    return column;
  });
  const columns = points.map((own, cell) => {
    const mixRow = builder.addRow(1, 1);
    return own.map(({ budget, quality }) => {
      const column = builder.addColumn(Math.min(SHORTAGE_COST, quality / packets.periods));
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
    sharing: values.slice(0, sharingSize(network)),
    mixes: points.map((own, cell) => own.filter((_, place) => values[columns[cell][place]] > 1e-9)),
    means: points.map((own, cell) => {
      const mean = (key: keyof Point): number =>
        own.reduce((sum, point, place) => sum + values[columns[cell][place]] * point[key], 0);
      return { budget: mean('budget'), quality: mean('quality') };
    }),
    budgetPrices: Float64Array.from(budgetRows, (row) => Math.max(0, duals[row])),
    tolls: lending.tolls(duals, 1),
    short: shortages.some((column) => values[column] > 1e-9),
  };
}
