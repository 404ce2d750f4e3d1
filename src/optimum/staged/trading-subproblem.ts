import { turnOf } from '../../allocator/slot-queue.js';
import { cellsByRegion, regionSupply } from '../../model/network.js';
import type { Sharing } from '../../model/sharing.js';
import { spendable } from '../../model/whole-slots.js';
import type { Subproblem } from '../multipliers/method-of-multipliers.js';
import { type PenaltyOf, type Player, scatteredOrder } from '../multipliers/player.js';
import { Surcharges } from '../multipliers/surcharges.js';
import { type Prices, stageBudget } from '../problem/problem.js';
import { stageCount, stageLength, stageSpan } from '../problem/stages.js';
import type { Bracket } from '../proof/bracket.js';

/** A trade is of a share of two operators' slots between these, evenly spread in the logarithm. */
const TRADE = { least: 0.01, most: 0.3 };
/** A client's penalties are summed over at most this many steps in its losses. */
const MOST_STEPS = 8;

/**
 * All cells at once, each with a budget in every stage. A sweep offers each region, in each stage, one trade of slots
 * between two of its cells. It is made if it pays after penalties and surcharges. The budgets keep (7) only roughly.
 */
export class TradingSubproblem implements Subproblem {
  readonly clients: number[];
  /** At `stage * cells + cell`. */
  readonly budgets: Float64Array;
  /** While this is false, a sweep only plays the budgets. */
  trades = true;
  private readonly surcharges: Surcharges;
  private readonly regions: number[][];
  private readonly order: Int32Array;
  private offers = 0;

  constructor(
    private readonly bracket: Bracket,
    private readonly player: Player,
    prices?: Prices,
  ) {
    const { problem } = player;
    const { network } = problem;
    this.clients = [...network.curves.keys()];
    this.regions = cellsByRegion(network);
    this.order = scatteredOrder(stageCount(problem));
    this.budgets = new Float64Array(this.order.length * network.cells.length);
    this.surcharges = new Surcharges(network);
    if (!prices) return;
    this.surcharges.startFrom(prices.tolls);
    this.surcharges.usualPrice = prices.slots.reduce((sum, price) => sum + price, 0) / prices.slots.length;
  }

  /** Takes the budgets of this S. Given `penaltyOf`, it plays those again that changed. */
  adopt(sharing: Sharing, penaltyOf?: PenaltyOf): void {
    const { budgets, player, surcharges } = this;
    const { problem } = player;
    const { cells, operators, regions } = problem.network;
    surcharges.taken.fill(0);
    for (let stage = 0, at = 0; at < budgets.length; stage++) {
      for (let route = 0; route < regions * operators ** 2; route++)
        surcharges.taken[route % operators] +=
          (sharing[stage * regions * operators ** 2 + route] * stageLength(problem, stage)) / problem.packets.periods;
      for (let cell = 0; cell < cells.length; cell++, at++) {
        const before = budgets[at];
        budgets[at] = Math.max(0, spendable(problem.network, stageBudget(problem, sharing, cell, stage)));
        if (penaltyOf && budgets[at] !== before) this.play(cell, stage, budgets[at], penaltyOf);
      }
    }
  }

  /** Returns the quality. */
  private play(cell: number, stage: number, budget: number, penaltyOf: PenaltyOf): number {
    const { player } = this;
    const { network, packets } = player.problem;
    const [first, end] = stageSpan(player.problem, stage);
    const pool = { cells: [cell], budget };
    for (let period = first; period < end; period++) player.play(pool, period, penaltyOf);
    let quality = 0;
    for (
      let packet = packets.starts[cell * packets.periods + first];
      packet < packets.starts[cell * packets.periods + end];
      packet++
    )
      quality += network.curves[packets.client[packet]].quality(
        (player.slots[packet] * packets.mbps[packet]) / network.slotsPerPeriod,
      );
    return quality;
  }

  /** What the cell's clients pay for the losses that they have now, beyond `before`. */
  private charges(cell: number, before: Float64Array, penaltyOf: PenaltyOf): number {
    const { firstClient } = this.player.problem.network.cells[cell];
    let total = 0;
    for (const [own, from] of before.entries()) {
      const change = this.player.spent[firstClient + own] - from;
      const steps = Math.min(MOST_STEPS, Math.ceil(Math.abs(change)));
      for (let step = 0; step < steps; step++)
        total += (change / steps) * penaltyOf(firstClient + own, from + (change * (step + 0.5)) / steps - 0.5);
    }
    return total;
  }

  /** What a cell would gain by taking `size` more slots, and by giving that many up. */
  private gains(cell: number, stage: number, size: number, penaltyOf: PenaltyOf): number[] {
    const { player, surcharges } = this;
    const { network, packets } = player.problem;
    const { firstClient, clients, operator } = network.cells[cell];
    const budget = this.budgets[stage * network.cells.length + cell];
    const length = stageLength(player.problem, stage);
    const quality = this.play(cell, stage, budget, penaltyOf);
    const spent = player.spent.slice(firstClient, firstClient + clients);
    return [size, -size].map((change) => {
      if (budget + change < player.leastBudget(cell, stageSpan(player.problem, stage))) return -Infinity;
      const surcharge = surcharges.current[operator] + (surcharges.perSlot * change * length) / (2 * packets.periods);
      return (
        this.play(cell, stage, budget + change, penaltyOf) -
        quality -
        this.charges(cell, spent, penaltyOf) -
        surcharge * change * length
      );
    });
  }

  private trade(region: number, stage: number, penaltyOf: PenaltyOf): void {
    const { network, packets } = this.player.problem;
    const cells = this.regions[region];
    const share = TRADE.least * (TRADE.most / TRADE.least) ** turnOf(this.offers + stage + region);
    const wanted = (2 * share * regionSupply(network, region)) / network.operators;
    const size = network.wholeSlots ? Math.ceil(wanted) : wanted;
    const gains = cells.map((cell) => this.gains(cell, stage, size, penaltyOf));
    let best = { gain: 0, taker: -1, giver: -1 };
    for (const [taker, [taking]] of gains.entries())
      for (const [giver, [, giving]] of gains.entries())
        if (taker !== giver && taking + giving > best.gain) best = { gain: taking + giving, taker, giver };
    if (best.taker < 0) return;
    for (const [cell, change] of [
      [cells[best.taker], size],
      [cells[best.giver], -size],
    ]) {
      this.budgets[stage * network.cells.length + cell] += change;
      this.surcharges.taken[network.cells[cell].operator] +=
        (change * stageLength(this.player.problem, stage)) / packets.periods;
    }
    this.surcharges.update();
  }

  private isAtFault(cells: readonly number[], stage: number): boolean {
    const [first, end] = stageSpan(this.player.problem, stage);
    for (let period = first; period < end; period++)
      if (this.player.isAtFault({ cells, budget: 0 }, period)) return true;
    return false;
  }

  sweep(penaltyOf: PenaltyOf, onlyAtFault: boolean): void {
    // A round has dozens of sweeps, so the limit on work is kept here and not only between rounds.
    if (!this.bracket.open) return;
    const { length } = this.player.problem.network.cells;
    this.offers++;
    this.surcharges.update();
    for (const stage of this.order) {
      for (const [region, cells] of this.regions.entries()) {
        if (onlyAtFault && !this.isAtFault(cells, stage)) continue;
        if (this.trades && cells.length > 1) this.trade(region, stage, penaltyOf);
        for (const cell of cells) this.play(cell, stage, this.budgets[stage * length + cell], penaltyOf);
      }
    }
    if (this.trades && !onlyAtFault) this.surcharges.settle();
  }
}
