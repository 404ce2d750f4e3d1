import type { CellBlock } from '../engine/cell-block.js';
import { Projector } from '../model/projection.js';
import { flattenSharing, noSharing, type Sharing } from '../model/sharing.js';
import type { PolicySettings } from './built-in-settings.js';
import { DebtScheduler } from './debt-scheduler.js';
import type { CellPeriod, RunContext } from './policy.js';

export const STEP_GROWS_WITH_H =
  'abs sums its prices over a hyperperiod, so its real step grows with H, and a step that suits one H can overshoot badly at another.';

/** Algorithm 1 of George and Joseph, arXiv 2506.09197. */
export class Abs extends DebtScheduler {
  static readonly description =
    "the paper's Algorithm 1: slots by quality and debts, and a gradient step on the sharing";

  readonly initialSharing: Sharing;
  readonly hyperperiod: number;
  private readonly settings: PolicySettings['abs'];
  private readonly sharing: Sharing;
  private readonly projector: Projector;
  /** G, by cell: the sum of its prices in this hyperperiod. */
  private readonly gradient: Float64Array;

  constructor({ network, settings: { abs } }: RunContext) {
    super(network, abs.v);
    this.settings = abs;
    this.hyperperiod = abs.hyperperiod;
    this.initialSharing = abs.initialSharing ? flattenSharing(abs.initialSharing) : noSharing(network);
    this.sharing = this.initialSharing.slice();
    this.projector = new Projector(network);
    this.gradient = new Float64Array(network.cells.length);
  }

  override allocate(cell: CellPeriod, budget: number): void {
    super.allocate(cell, budget);
    this.gradient[cell.index] += this.prices[cell.index];
  }

  playBlock(block: CellBlock, periods: number, budget: number): void {
    block.playRa(periods, budget, this.v, this.debt);
    for (let period = 0; period < periods; period++) this.gradient[block.index] += block.prices[period];
  }

  reprice(index: number, price: number): void {
    this.gradient[index] += price - this.prices[index];
  }

  /** S ← Π_Ω(S + η·G), (17) and (18). */
  renegotiate(period: number): Sharing | undefined {
    if (period === 0 || period % this.hyperperiod !== 0) return undefined;
    const { sharing, gradient } = this;
    const { operators, cells } = this.network;
    const step = this.settings.stepSize / (period / this.hyperperiod) ** this.settings.stepDecay;
    for (let index = 0; index < cells.length; index++) {
      const { region, operator } = cells[index];
      for (let from = 0; from < operators; from++)
        sharing[(region * operators + from) * operators + operator] += step * gradient[index];
      gradient[index] = 0;
    }
    this.projector.project(sharing);
    return sharing;
  }
}
