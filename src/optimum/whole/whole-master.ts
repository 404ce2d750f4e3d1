import { ProgramBuilder } from '../../lp/linear-program.js';
import type { LpSolver } from '../../lp/solver.js';
import type { Sharing } from '../../model/sharing.js';
import { LendingRows } from '../lending-rows.js';
import { chooseBudgets } from '../misses/budget-master.js';
import type { Point } from '../misses/plan.js';
import type { Bracket } from '../proof/bracket.js';

/** A range of whole budgets, with quality taken as linear between its ends. */
export type Segment = readonly [Point, Point];

export interface WholeChoice {
  /** By cell. */
  readonly budgets: readonly number[];
  /** An S that gives them, if there is one. */
  readonly sharing?: Sharing;
}

/** Up to this many cells, each keeps to one segment. More take the concave hull, which is far quicker to search. */
const FEW_CELLS = 16;
/** In the unit of work.ts. The best budgets found by then are taken. */
const MOST_WORK = 5_000;

/** An S that gives every cell at least its budget, if there is one. */
export async function sharingFor(
  bracket: Bracket,
  solver: LpSolver,
  budgets: readonly number[],
): Promise<Sharing | undefined> {
  const points = budgets.map((budget) => [{ budget, quality: 0 }]);
  const choice = await chooseBudgets(bracket, solver, points);
  return choice && !choice.short ? choice.sharing : undefined;
}

function qualityAt(segments: readonly Segment[], budget: number): number {
  const [low, high] = segments.find(([from, to]) => from.budget <= budget && budget <= to.budget) ?? [];
  if (!low || !high) return -Infinity;
  return low.quality + ((high.quality - low.quality) * (budget - low.budget)) / Math.max(1, high.budget - low.budget);
}

async function searchWholeBudgets(
  bracket: Bracket,
  solver: LpSolver,
  segments: readonly (readonly Segment[])[],
  integerGap: number,
): Promise<number[] | undefined> {
  const { network, packets } = bracket.problem;
  const builder = new ProgramBuilder();
  const budgetRows = segments.map(() => builder.addRow(-Infinity, 0));
  new LendingRows(builder, network, 1).addSharing((cell) => [budgetRows[cell]]);
  const columns = segments.map((own, cell) => {
    const [oneRow, meanRow] = [builder.addRow(1, 1), builder.addRow(0, 0)];
    for (const ends of own) {
      const weightRow = builder.addRow(0, 0);
      for (const { budget, quality } of ends) {
        builder.addColumn(quality / packets.periods);
        builder.addEntry(weightRow, 1);
        builder.addEntry(meanRow, budget);
      }
      if (segments.length <= FEW_CELLS) builder.addIntegerColumn(0, 0, 1);
      else builder.addColumn(0);
      builder.addEntry(weightRow, -1);
      builder.addEntry(oneRow, 1);
    }
    const column = builder.addIntegerColumn(0, own[0][0].budget, own[own.length - 1][1].budget);
    builder.addEntry(meanRow, -1);
    builder.addEntry(budgetRows[cell], 1);
    return column;
  });
  const result = await bracket.ask(solver, builder.build(), { mostWork: MOST_WORK, integerGap });
  const values = 'values' in result ? result.values : undefined;
  return values && columns.map((column) => Math.round(values[column]));
}

/**
 * The whole budgets that promise most, to within `tolerance` of QoE. The LP's answer often rounds to them, and a
 * mixed-integer programme is solved only if it does not. `segments` is by cell, in rising order.
 */
export async function chooseWholeBudgets(
  bracket: Bracket,
  solver: LpSolver,
  segments: readonly (readonly Segment[])[],
  tolerance: number,
): Promise<WholeChoice | undefined> {
  const ends = segments.map((own) => [...new Set(own.flat())]);
  const relaxed = await chooseBudgets(bracket, solver, ends);
  if (!relaxed) return undefined;
  const rounded = relaxed.means.map(({ budget }) => Math.round(budget));
  if (relaxed.short) return { budgets: rounded };
  const sharing = await sharingFor(bracket, solver, rounded);
  const loss = relaxed.means.reduce(
    (sum, { quality }, cell) => sum + quality - qualityAt(segments[cell], rounded[cell]),
    0,
  );
  if (sharing && loss <= tolerance * bracket.problem.packets.periods) return { budgets: rounded, sharing };
  const budgets =
    (await searchWholeBudgets(bracket, solver, segments, tolerance)) ??
    relaxed.means.map(({ budget }) => Math.floor(budget + 1e-9));
  return { budgets, sharing: await sharingFor(bracket, solver, budgets) };
}
