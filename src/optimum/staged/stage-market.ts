import { openSolver } from '../../lp/open-solver.js';
import type { SolverName } from '../../lp/solver.js';
import type { Sharing } from '../../model/sharing.js';
import { countsMisses } from '../guarantees/rules.js';
import { type BudgetChoice, chooseBudgets, type Pricing, pricingOf } from '../misses/budget-master.js';
import type { Point } from '../misses/plan.js';
import type { Player } from '../multipliers/player.js';
import { qualityScale } from '../problem/problem.js';
import { stageCount, stageLength } from '../problem/stages.js';
import type { Bracket } from '../proof/bracket.js';
import { StageCurve } from './stage-curve.js';

/** The first trials lie this share of a budget to either side of it. */
const STRIDE = 0.04;

const MOST_TRIALS = 8;
/** What a slot below the budgets tried is taken to cost, in units of the scale. */
const LAST_RESORT = 3;

/**
 * At fixed penalties the stages are tied only by (7). Trials of each cell's budget in each stage then give one LP for an
 * upper bound, and another for a better S.
 */
export class StageMarket {
  /** At `stage * cells + cell`. */
  private readonly curves: StageCurve[];
  /** Qualities are divided by this in the LPs, which keeps their numbers near 1 however high the penalties are. */
  private readonly scale: number;

  /** It starts with trials around `budgets`, which are at `stage * cells + cell`. */
  constructor(
    private readonly bracket: Bracket,
    private readonly solver: SolverName,
    private readonly player: Player,
    private readonly penalties: Float64Array,
    private readonly budgets: Float64Array,
  ) {
    const { problem } = bracket;
    const { cells, wholeSlots, slotsPerPeriod } = problem.network;
    this.scale = penalties.reduce((most, penalty) => Math.max(most, 1e-2 * penalty), qualityScale(problem));
    this.curves = Array.from({ length: stageCount(problem) * cells.length }, (_, at) => {
      const curve = new StageCurve(player, at % cells.length, Math.floor(at / cells.length), penalties);
      const budget = budgets[at];
      const stride = Math.max(STRIDE * (budget + 0.1 * slotsPerPeriod), wholeSlots ? 1 : 0);
      for (const side of problem.givenSharing ? [1] : [-1, 0, 1]) curve.try(budget + side * stride);
      return curve;
    });
  }

  private async choose(points: readonly (readonly Point[])[]): Promise<BudgetChoice | undefined> {
    const { scale } = this;
    const bases = this.curves.map(({ points: [{ quality }] }) => quality);
    const scaled = points.map((own, at) =>
      own.map(({ budget, quality }) => ({ budget, quality: (quality - bases[at]) / scale })),
    );
    const choice = await chooseBudgets(this.bracket, await openSolver(this.solver), scaled);
    const raise = (price: number): number => scale * price;
    const unscaled = ({ budget, quality }: Point, at: number): Point => ({
      budget,
      quality: bases[at] + scale * quality,
    });
    return (
      choice && {
        ...choice,
        means: choice.means.map(unscaled),
        budgetPrices: choice.budgetPrices.map(raise),
        tolls: choice.tolls.map(raise),
      }
    );
  }

  private offerAt({ budgetPrices, tolls }: Pricing, onlyToRefute: boolean): void {
    const { bracket, curves, penalties, player } = this;
    const { problem } = bracket;
    const slopeOf = (at: number): number => stageLength(problem, curves[at].stage) * budgetPrices[at];
    if (countsMisses(problem)) {
      const pieces = curves.map(({ bound }, at) => bound.pieces(slopeOf(at)));
      bracket.offerEvidence({ kind: 'stages', tolls, penalties, budgetPrices, pieces }, onlyToRefute);
      return;
    }
    const slots = new Float64Array(problem.packets.starts.length - 1);
    for (const [at, curve] of curves.entries())
      slots.set(
        curve.pricesAt(problem.givenSharing ? undefined : slopeOf(at)),
        curve.cell * problem.packets.periods + problem.stageStarts[curve.stage],
      );
    bracket.offerEvidence(
      { kind: 'prices', slots: bracket.shortened(slots), tolls, weights: player.stated(penalties) },
      onlyToRefute,
    );
  }

  /** Tries the budgets that the bound rests on until it stops falling by `leastGain` of QoE, and offers it. */
  async offerBound(leastGain: number, onlyToRefute = false): Promise<void> {
    const { bracket, curves } = this;
    const { packets, givenSharing } = bracket.problem;
    let best = pricingOf(bracket.problem);
    for (let trial = 1, last = Infinity; !givenSharing && bracket.open; trial++) {
      const choice = await this.choose(curves.map(({ bound }) => bound.corners()));
      if (!choice) return;
      best = pricingOf(bracket.problem, choice);
      if (choice.short) return this.offerAt(best, true);
      const promised = choice.means.reduce((sum, { quality }) => sum + quality, 0) / packets.periods;
      if (trial === MOST_TRIALS || !(last - promised > leastGain)) break;
      last = promised;
      for (const [at, curve] of curves.entries()) curve.tighten(choice.mixes[at]);
    }
    this.offerAt(best, onlyToRefute);
  }

  /**
   * The S that promises most among the budgets tried, if it costs `friction` a period to move a first budget by a slot.
   * A cell goes below those only where no S would cover the others' least budgets.
   */
  async bestSharing(friction = 0): Promise<Sharing | undefined> {
    const { curves, budgets, bracket, scale } = this;
    const choice = await this.choose(
      curves.map(({ points, stage, least }, at) => {
        const length = stageLength(bracket.problem, stage);
        const lastResort = {
          budget: least,
          quality: points[0].quality - LAST_RESORT * scale * length * (points[0].budget - least),
        };
        return [lastResort, ...points].map(({ budget, quality }) => ({
          budget,
          quality: quality - friction * length * Math.abs(budget - budgets[at]),
        }));
      }),
    );
    return choice?.sharing;
  }
}
