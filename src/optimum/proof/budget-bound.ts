// The upper bound for whole slots with one budget a cell. docs/bounds.md has the proof.
import { SLOT_TOLERANCE } from '../../model/guarantee.js';
import { mostBudget, type Problem } from '../problem/problem.js';
import { stageCount } from '../problem/stages.js';
import { Ceiling } from './ceiling.js';
import { type Bound, NO_BOUND, qualityFloor, ROUNDING_MARGIN, supplyValue } from './certificate.js';
import type { PeriodTrees } from './period-bound.js';

/** Each cell buys a whole budget at its own price. */
export interface BudgetLeaf {
  readonly budgetPrices: Float64Array;
  readonly tolls: Float64Array;
}

/** Followed by the tree for this cell's budgets up to `upTo`, and then by that for its higher ones. */
export interface BudgetSplit {
  readonly cell: number;
  readonly upTo: number;
}

export interface BudgetEvidence {
  readonly kind: 'budgets';
  /** By cell. */
  readonly ceilings: readonly (readonly PeriodTrees[])[];
  readonly tree: readonly (BudgetLeaf | BudgetSplit)[];
}

/** Whole budgets, with both ends included. */
export type Range = readonly [from: number, to: number];

export interface Span {
  readonly from: number;
  to: number;
  readonly ceiling: Ceiling;
}

/** The lowest of a cell's ceilings, at each whole budget. */
export class Envelope {
  readonly floor: number;
  readonly range: Range;

  constructor(
    problem: Problem,
    cell: number,
    readonly ceilings: Ceiling[],
  ) {
    const most = mostBudget(problem, cell);
    this.floor = qualityFloor(problem, cell);
    this.range = [problem.givenSharing ? most : 0, most];
  }

  lowestAt(budget: number): Ceiling | undefined {
    let lowest: Ceiling | undefined;
    for (const ceiling of this.ceilings)
      if (ceiling.stated.reach >= budget && (!lowest || ceiling.at(budget) < lowest.at(budget))) lowest = ceiling;
    return lowest;
  }

  at(budget: number): number {
    return this.lowestAt(budget)?.at(budget) ?? Infinity;
  }

  /** Below this the cell cannot keep its guarantee. A ceiling under the floor shows that, for every lower budget too. */
  get least(): number {
    let [ruledOut, open] = [this.range[0] - 1, this.range[1] + 1];
    while (open - ruledOut > 1) {
      const middle = Math.floor((ruledOut + open) / 2);
      if (this.at(middle) < this.floor) ruledOut = middle;
      else open = middle;
    }
    return open;
  }

  /** The budgets of the range that are not ruled out, cut so that one ceiling bounds each part. One must reach them all. */
  spans([lowest, highest]: Range): Span[] {
    const spans: Span[] = [];
    const cover = (from: number, to: number): void => {
      const ceiling = this.lowestAt(to) as Ceiling;
      const last = spans.at(-1);
      if (ceiling !== this.lowestAt(from)) {
        cover(from, Math.floor((from + to) / 2));
        cover(Math.floor((from + to) / 2) + 1, to);
      } else if (last?.ceiling === ceiling) last.to = to;
      else spans.push({ from, to, ceiling });
    };
    let from = Math.max(lowest, this.least);
    for (const reach of this.ceilings.map(({ stated }) => Math.floor(stated.reach)).sort((a, b) => a - b)) {
      if (from > Math.min(reach, highest)) continue;
      cover(from, Math.min(reach, highest));
      from = reach + 1;
    }
    return spans;
  }
}

/** The most QoE with each cell's budget in its range. A ceiling is convex, so on a span it is highest at an end. */
export function leafBound(
  problem: Problem,
  envelopes: readonly Envelope[],
  ranges: readonly Range[],
  { budgetPrices, tolls }: BudgetLeaf,
): Bound {
  const { network, packets } = problem;
  if (!budgetPrices.every((price) => price >= 0)) return NO_BOUND;
  let upper = supplyValue(problem, (cell) => budgetPrices[cell], tolls) / packets.periods;
  upper += ROUNDING_MARGIN * Math.abs(upper);
  for (const [cell, envelope] of envelopes.entries()) {
    let best = -Infinity;
    for (const { from, to, ceiling } of envelope.spans(ranges[cell]))
      for (const budget of [from, to])
        best = Math.max(best, ceiling.at(budget) / packets.periods - budgetPrices[cell] * budget);
    upper += best;
  }
  const sum = (values: Float64Array): number => values.reduce((all, value) => all + Math.abs(value), 0);
  const slack = SLOT_TOLERANCE * (1 + 2 * network.operators) * (sum(budgetPrices) + network.regions * sum(tolls));
  return { upper, slack };
}

export function splitRanges(ranges: readonly Range[], { cell, upTo }: BudgetSplit): [Range[], Range[]] {
  const [from, to] = ranges[cell];
  const last = Math.floor(upTo);
  return [ranges.with(cell, [from, Math.min(to, last)]), ranges.with(cell, [Math.max(from, last + 1), to])];
}

export function envelopesOf(problem: Problem, { ceilings }: BudgetEvidence): Envelope[] {
  return ceilings.map(
    (own, cell) =>
      new Envelope(
        problem,
        cell,
        own.map((stated) => new Ceiling(problem, [cell], stated)),
      ),
  );
}

export function budgetsBound(problem: Problem, evidence: BudgetEvidence): Bound {
  if (!problem.network.wholeSlots || stageCount(problem) > 1) return NO_BOUND;
  const envelopes = envelopesOf(problem, evidence);
  if (envelopes.some((envelope) => envelope.at(envelope.range[1]) === Infinity)) return NO_BOUND;
  const waiting = [envelopes.map(({ range }) => range)];
  let [upper, reach] = [-Infinity, -Infinity];
  for (const node of evidence.tree) {
    const ranges = waiting.pop();
    if (!ranges || ('cell' in node && !ranges[node.cell])) return NO_BOUND;
    if ('cell' in node) waiting.push(...splitRanges(ranges, node).reverse());
    else {
      const leaf = leafBound(problem, envelopes, ranges, node);
      upper = Math.max(upper, leaf.upper);
      reach = Math.max(reach, leaf.upper + leaf.slack);
    }
  }
  return waiting.length > 0 ? NO_BOUND : { upper, slack: reach > upper ? reach - upper : 0 };
}
