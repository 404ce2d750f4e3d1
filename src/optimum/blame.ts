import { cellsByRegion } from '../model/network.js';
import type { Prices, Problem } from './problem/problem.js';
import { type BudgetEvidence, envelopesOf } from './proof/budget-bound.js';
import { certify, qualityFloor } from './proof/certificate.js';
import type { CellEvidence, Evidence } from './proof/evidence.js';
import { PeriodBound } from './proof/period-bound.js';

export interface Blame {
  /** `alone`: each client listed fails even with every slot its cell could hold. `together`: they cannot all be served. */
  readonly cause: 'alone' | 'together';
  /** Cells by their place in the scenario, and clients by their place in the cell. */
  readonly cells: readonly { readonly cell: number; readonly clients: readonly number[] }[];
}

/** Past this many cells, trying each in turn would take longer than the proof did. */
const MOST_CELLS_TRIED = 64;

/** The clients whose guarantees bind at the refuting prices, once every cell that only weakens the proof is priced at 0. */
function behindPrices(problem: Problem, { slots, tolls }: Prices): number[] {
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

/** The clients of these cells whose penalties are not negligible beside the highest. */
function penalised({ network }: Problem, cells: readonly number[], penalties: Float64Array): number[] {
  const highest = penalties.reduce((most, penalty) => Math.max(most, penalty), 0);
  return cells
    .flatMap((cell) =>
      Array.from({ length: network.cells[cell].clients }, (_, own) => network.cells[cell].firstClient + own),
    )
    .filter((_, own) => penalties[own] > 1e-3 * highest);
}

/** The clients that rule out the low budgets of the cells whose budgets are dear, or every budget of a cell. */
function behindCells(problem: Problem, { pieces, budgetPrices }: CellEvidence): number[] {
  const dearest = budgetPrices.reduce((most, price) => Math.max(most, price), 0);
  return pieces.flatMap((own, cell) => {
    const last = own.findLast(
      (piece) => new PeriodBound(problem, [cell], piece).at(piece.upTo) < qualityFloor(problem, cell),
    );
    const matters = last === own.at(-1) || budgetPrices[cell] > 1e-2 * dearest;
    return last && matters ? penalised(problem, [cell], last.penalties) : [];
  });
}

/** The same for whole budgets. Where no penalty was needed, each of the cell's clients has a part. */
function behindBudgets(problem: Problem, evidence: BudgetEvidence): number[] {
  const leaves = evidence.tree.filter((node) => 'budgetPrices' in node);
  const isDear = (cell: number): boolean =>
    leaves.some(({ budgetPrices }) => budgetPrices[cell] > 1e-2 * Math.max(...budgetPrices));
  return envelopesOf(problem, evidence).flatMap((envelope, cell) => {
    const { least, range } = envelope;
    const penalties = least > range[0] ? envelope.lowestAt(least - 1)?.stated.penalties : undefined;
    if (!penalties || !(least > range[1] || isDear(cell))) return [];
    return penalised(problem, [cell], penalties.some((penalty) => penalty > 0) ? penalties : penalties.map(() => 1));
  });
}

function clientsBehind(problem: Problem, evidence: Evidence): readonly number[] {
  if (evidence.kind === 'alone') return evidence.clients;
  if (evidence.kind === 'prices') return behindPrices(problem, evidence);
  if (evidence.kind === 'cells') return behindCells(problem, evidence);
  if (evidence.kind === 'budgets') return behindBudgets(problem, evidence);
  if (evidence.kind === 'stages') return penalised(problem, [...problem.network.cells.keys()], evidence.penalties);
  const penalties = Float64Array.from(evidence.regions.flatMap((region) => [...region.penalties]));
  return penalised(problem, cellsByRegion(problem.network).flat(), penalties);
}

/** Who a proof of infeasibility rests on. With no evidence to tell by, it is everyone. */
export function whoCannotBeServed(problem: Problem, evidence: Evidence | undefined): Blame {
  const named = new Set(evidence && clientsBehind(problem, evidence));
  const byCell = problem.network.cells.map(({ firstClient, clients }, cell) => ({
    cell,
    clients: [...Array(clients).keys()].filter((client) => named.size === 0 || named.has(firstClient + client)),
  }));
  return {
    cause: evidence?.kind === 'alone' ? 'alone' : 'together',
    cells: byCell.filter(({ clients }) => clients.length > 0),
  };
}
