import type { LpSolver } from '../../lp/solver.js';
import { type BudgetChoice, chooseBudgets, pricingOf } from '../misses/budget-master.js';
import type { Bracket } from '../proof/bracket.js';
import {
  type BudgetEvidence,
  type BudgetLeaf,
  type BudgetSplit,
  type Envelope,
  leafBound,
  type Range,
  splitRanges,
} from '../proof/budget-bound.js';
import type { Ceiling } from '../proof/ceiling.js';

interface Node {
  readonly ranges: readonly Range[];
  readonly leaf: BudgetLeaf;
  readonly upper: number;
  readonly choice?: BudgetChoice;
  branch?: { readonly split: BudgetSplit; readonly sides: readonly Node[] };
}

/** A budget this near below a whole number is taken for it, when choosing where to split. */
const SNAP = 0.01;

/** Branch and bound over whole budgets, under the cells' ceilings. Each node is one small LP. */
export class BudgetTree {
  private root: Node | undefined;
  private readonly leaves: Node[] = [];

  constructor(
    private readonly bracket: Bracket,
    private readonly solver: LpSolver | undefined,
    private readonly envelopes: readonly Envelope[],
  ) {}

  /** The bound, and by cell the budgets that it rests on. */
  get top(): { upper: number; budgets: number[] } {
    const { upper, choice, ranges } = this.leaves[0];
    return { upper, budgets: ranges.map(([, to], cell) => (choice ? Math.round(choice.means[cell].budget) : to)) };
  }

  private async nodeFor(ranges: readonly Range[]): Promise<Node> {
    const { bracket, solver, envelopes } = this;
    const { problem } = bracket;
    const corners = envelopes.map((envelope, cell) =>
      envelope
        .spans(ranges[cell])
        .flatMap(({ from, to, ceiling }) =>
          [...new Set([from, to])].map((budget) => ({ budget, quality: ceiling.at(budget) })),
        ),
    );
    const choice =
      solver && corners.every((own) => own.length > 0) ? await chooseBudgets(bracket, solver, corners) : undefined;
    const leaf = pricingOf(problem, choice);
    const node = { ranges, leaf, choice, upper: leafBound(problem, envelopes, ranges, leaf).upper };
    this.leaves.push(node);
    this.leaves.sort((one, other) => other.upper - one.upper || 0);
    return node;
  }

  /** At the cell whose mix of budgets promises most above what its whole budget could give. */
  private splitOf({ choice, ranges }: Node, leastGain: number): BudgetSplit | undefined {
    let best = { gain: leastGain * this.bracket.problem.packets.periods, split: undefined as BudgetSplit | undefined };
    for (const [cell, { budget, quality }] of (choice?.short === false ? choice.means : []).entries()) {
      const whole = Math.floor(budget + SNAP);
      const gain = quality - this.envelopes[cell].at(whole);
      if (gain > best.gain && whole < ranges[cell][1]) best = { gain, split: { cell, upTo: whole } };
    }
    return best.split;
  }

  /** Splits the highest leaf until the bound is down to `enough`, or no split could gain `leastGain` of QoE. */
  async grow(mostSplits: number, enough: number, leastGain: number): Promise<void> {
    this.root ??= await this.nodeFor(this.envelopes.map(({ range }) => range));
    for (let splits = 0; splits < mostSplits && this.leaves[0].upper > enough && this.bracket.open; splits++) {
      const split = this.splitOf(this.leaves[0], leastGain);
      if (!split) return;
      const node = this.leaves.shift() as Node;
      const [low, high] = splitRanges(node.ranges, split);
      node.branch = { split, sides: [await this.nodeFor(low), await this.nodeFor(high)] };
    }
  }

  /** With only the ceilings that some leaf rests on, or that rule out a cell's low budgets. */
  evidence(): BudgetEvidence {
    const flatten = ({ leaf, branch }: Node): BudgetEvidence['tree'] =>
      branch ? [branch.split, ...branch.sides.flatMap(flatten)] : [leaf];
    const ceilings = this.envelopes.map((envelope, cell) => {
      const ranges = [envelope.range, ...this.leaves.map((node) => node.ranges[cell])];
      const used = new Set<Ceiling | undefined>(
        ranges.flatMap((range) => envelope.spans(range).map(({ ceiling }) => ceiling)),
      );
      used.add(envelope.lowestAt(envelope.least - 1));
      return envelope.ceilings.filter((ceiling) => used.has(ceiling)).map(({ stated }) => stated);
    });
    return { kind: 'budgets', ceilings, tree: flatten(this.root as Node) };
  }
}
