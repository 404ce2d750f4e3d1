import { countsMisses } from '../guarantees/rules.js';
import { type BudgetRange, PiecewiseBound, rangesThrough } from '../misses/piecewise-bound.js';
import type { Point } from '../misses/plan.js';
import type { Player, SpanCeiling } from '../multipliers/player.js';
import { mostInStage } from '../problem/problem.js';
import { stageSpan } from '../problem/stages.js';

/** The ranges between trials are cut into this many. */
const CUTS = 2;

/** One cell's best quality in one stage, less fixed penalties, as a function of its budget. */
export class StageCurve {
  /** What the budgets tried give, in rising order. */
  readonly points: Point[] = [];
  readonly least: number;
  private readonly most: number;
  private readonly ceilings: SpanCeiling[] = [];

  constructor(
    private readonly player: Player,
    readonly cell: number,
    readonly stage: number,
    private readonly penalties: Float64Array,
  ) {
    const span = stageSpan(player.problem, stage);
    const least = player.leastBudget(cell, span);
    this.most = mostInStage(player.problem, cell, stage);
    this.least = Math.min(least, this.most);
    // Just below the least budget, the periods that rule it out have prices as high as any.
    if (least > 0)
      this.ceilings.push(player.ceilingOver(span, { cells: [cell], budget: this.least - 1 }, penalties, this.most));
  }

  try(wanted: number): void {
    const { player, cell, stage, penalties, most, points } = this;
    const { problem } = player;
    const budget = Math.max(this.least, Math.min(most, problem.network.wholeSlots ? Math.round(wanted) : wanted));
    if (points.some((point) => Math.abs(point.budget - budget) <= 1e-9 * most)) return;
    // A ceiling that branches on misses is tight, but holds only up to its own budget.
    const reaches = new Set([most, countsMisses(problem) ? budget : most]);
    const added = Array.from(reaches, (reach) =>
      player.ceilingOver(stageSpan(problem, stage), { cells: [cell], budget }, penalties, reach),
    );
    this.ceilings.push(...added);
    points.push({ budget, quality: Math.min(...added.map((ceiling) => ceiling.at(budget))) });
    points.sort((one, other) => one.budget - other.budget);
  }

  /** Tries the budgets that may lower the bound at these corners. One that was tried is held up by the range above it. */
  tighten(corners: readonly Point[]): void {
    for (const { budget } of corners) {
      const { points, most } = this;
      const [first, last] = [points[0].budget, points[points.length - 1].budget];
      const stride = Math.max(last - first, this.player.problem.network.wholeSlots ? 1 : 0.01 * most);
      const above = points.find((point) => point.budget > budget)?.budget ?? budget + 2 * stride;
      const wanted = points.some((point) => point.budget === budget) ? (budget + above) / 2 : budget;
      this.try(Math.max(first - stride, Math.min(last + stride, wanted)));
    }
  }

  private ranges(): BudgetRange[] {
    const { least, most, points } = this;
    const { givenSharing, network } = this.player.problem;
    if (givenSharing || most === 0) return [[most, most]];
    const ranges = rangesThrough([...points.map(({ budget }) => budget), most], CUTS);
    if (!network.wholeSlots) return ranges;
    const whole = ranges.map(([from, to]): BudgetRange => [Math.floor(from) + 1, Math.floor(to)]);
    return [[least, least], ...whole.filter(([from, to]) => least < from && from <= to)];
  }

  get bound(): PiecewiseBound<SpanCeiling> {
    return new PiecewiseBound(this.ceilings, this.ranges());
  }

  /** For a concave curve: each period's price along the tangent with this slope, mixed from those on either side. */
  pricesAt(slope?: number): Float64Array {
    if (slope === undefined) return this.ceilings[this.ceilings.length - 1].stated.trees;
    const tangents = this.ceilings.map(({ stated: { trees } }) => ({
      trees,
      slope: trees.reduce((sum, price) => sum + price, 0),
    }));
    tangents.sort((one, other) => one.slope - other.slope);
    const high = tangents.find((each) => each.slope >= slope) ?? tangents[tangents.length - 1];
    const low = tangents.findLast((each) => each.slope < slope) ?? high;
    if (low === high)
      return high.trees.map((price) => (high.slope > 0 ? (price * slope) / high.slope : slope / high.trees.length));
    const share = (slope - low.slope) / (high.slope - low.slope);
    return low.trees.map((price, period) => price + share * (high.trees[period] - price));
  }
}
