import type { SpanCeiling } from '../multipliers/player.js';
import type { Point } from './plan.js';

/** Budgets, with both ends included. */
export type BudgetRange = readonly [from: number, to: number];

/** The ranges from 0 through these rising budgets. Each is cut in parts, so that each can take the ceiling that suits it. */
export function rangesThrough(budgets: readonly number[], parts: number): BudgetRange[] {
  const ends = [...new Set([0, ...budgets])];
  const cuts = ends.flatMap((end, place) =>
    place === 0
      ? []
      : Array.from({ length: parts }, (_, cut) => end - ((parts - 1 - cut) * (end - ends[place - 1])) / parts),
  );
  return cuts.map((to, place) => [cuts[place - 1] ?? 0, to]);
}

/** A bound on quality as a function of the budget, with one ceiling for each range. One below `floor` rules its range out. */
export class PiecewiseBound<Own extends SpanCeiling> {
  constructor(
    private readonly ceilings: readonly Own[],
    private readonly ranges: readonly BudgetRange[],
    private readonly floor = -Infinity,
  ) {}

  private rulesOut(ceiling: Own, [from, to]: BudgetRange): boolean {
    return ceiling.at(from) < this.floor && ceiling.at(to) < this.floor;
  }

  /** Its corners, without the budgets that are ruled out. */
  corners(): Point[] {
    const highest = new Map<number, number>();
    for (const range of this.ranges) {
      const valid = this.ceilings.filter(({ stated }) => stated.reach >= range[1]);
      if (valid.some((ceiling) => this.rulesOut(ceiling, range))) continue;
      const height = (ceiling: Own): number => Math.max(this.floor, ceiling.at(range[0])) + ceiling.at(range[1]);
      const lowest = valid.reduce((one, other) => (height(other) < height(one) ? other : one));
      for (const budget of range) highest.set(budget, Math.max(highest.get(budget) ?? this.floor, lowest.at(budget)));
    }
    return Array.from(highest, ([budget, quality]) => ({ budget, quality }));
  }

  /** As few pieces as prove the best bound on quality less `price` for each slot of budget. */
  pieces(price: number): (Own['stated'] & { upTo: number })[] {
    const { ranges } = this;
    const net = (ceiling: Own, range: BudgetRange): number => {
      if (ceiling.stated.reach < range[1]) return Infinity;
      if (this.rulesOut(ceiling, range)) return -Infinity;
      return Math.max(...range.map((budget) => ceiling.at(budget) - price * budget));
    };
    const best = Math.max(...ranges.map((range) => Math.min(...this.ceilings.map((ceiling) => net(ceiling, range)))));
    const pieces: (Own['stated'] & { upTo: number })[] = [];
    for (let first = 0; first < ranges.length; ) {
      const ends = this.ceilings.map((ceiling) => {
        let end = first;
        while (end < ranges.length && net(ceiling, [ranges[first][0], ranges[end][1]]) <= best) end++;
        return end;
      });
      const end = Math.max(first + 1, ...ends);
      pieces.push({ upTo: ranges[end - 1][1], ...this.ceilings[Math.max(0, ends.indexOf(end))].stated });
      first = end;
    }
    return pieces;
  }
}
