import { cellsByRegion, operatorPairs, operatorSupplies } from '../../model/network.js';
import { wholeBudget } from '../../model/whole-slots.js';
import type { Player } from '../multipliers/player.js';
import type { Schedule } from '../problem/problem.js';
import { pooledSharing } from './pooled-sharing.js';

/** Slots to take from one packet, and the packet of another operator that gets them, or −1. */
interface Move {
  readonly from: number;
  readonly to: number;
  readonly cost: number;
}

/** The shares of each ζ to use, until an S is found. With none, there always is one. */
const LOAN_SHARES = [1, 0.7, 0.4, 0];
/** One pass changes at most this share of the rounds, so that only the cheapest are chosen. */
const PASS_SHARE = 0.25;
const LOAN_PASSES = 100;

/** Brings pooled regions into the balance of (7), by moving the slots that cost least and that no guarantee needs. */
class Balancer {
  readonly slots: Float64Array;
  /** By pair: what the first lends the second, summed over the periods. */
  readonly loans: Float64Array;
  /** By operator: the slots that it uses, less those that it owns or borrows. */
  readonly excess: Float64Array;
  private readonly spent: Float64Array;
  private readonly regions: number[][];

  constructor(private readonly player: Player) {
    const { network, packets } = player.problem;
    this.slots = player.slots.slice();
    this.spent = player.spent.slice();
    this.regions = cellsByRegion(network);
    this.loans = new Float64Array(operatorPairs(network.operators).length);
    this.excess = operatorSupplies(network).map((owned) => -owned * packets.periods);
    for (const [cell, { operator }] of network.cells.entries()) {
      const [start, end] = [cell, cell + 1].map((each) => packets.starts[each * packets.periods]);
      this.excess[operator] += this.slots.subarray(start, end).reduce((sum, slots) => sum + slots, 0);
    }
  }

  /** Lends to operators that are over, as far as `share` of each ζ allows. */
  lend(share: number): void {
    const { loans, excess } = this;
    const { network, packets } = this.player.problem;
    for (let pass = 0; pass < LOAN_PASSES; pass++) {
      for (const [pair, [first, second]] of operatorPairs(network.operators).entries()) {
        const bound = wholeBudget(share * network.balanceBounds[first * network.operators + second] * packets.periods);
        const over = Math.ceil(Math.max(0, excess[first], excess[second]));
        const even = Math.max(-over, Math.min(over, Math.trunc((excess[second] - excess[first]) / 2)));
        const change = Math.max(-bound, Math.min(bound, loans[pair] + even)) - loans[pair];
        loans[pair] += change;
        excess[first] += change;
        excess[second] -= change;
      }
    }
  }

  private operatorOf(packet: number): number {
    const { network, packets } = this.player.problem;
    return network.cells[Math.floor(packets.round[packet] / packets.periods)].operator;
  }

  private gainOf(packet: number, change: number): number {
    const { network, packets } = this.player.problem;
    const curve = network.curves[packets.client[packet]];
    const mbpsPerSlot = packets.mbps[packet] / network.slotsPerPeriod;
    return curve.quality((this.slots[packet] + change) * mbpsPerSlot) - curve.quality(this.slots[packet] * mbpsPerSlot);
  }

  /** What its client would have spent of its allowance after this change. */
  private spentAfter(packet: number, change: number): number {
    const { player, slots } = this;
    const rise = player.lossOf(packet, slots[packet] + change) - player.lossOf(packet, slots[packet]);
    return this.spent[player.problem.packets.client[packet]] + rise;
  }

  private canSpare(packet: number, size: number): boolean {
    const { allowed, problem } = this.player;
    return this.slots[packet] >= size && this.spentAfter(packet, -size) <= allowed[problem.packets.client[packet]];
  }

  private change(packet: number, change: number): void {
    this.spent[this.player.problem.packets.client[packet]] = this.spentAfter(packet, change);
    this.slots[packet] += change;
    this.excess[this.operatorOf(packet)] += change;
  }

  private cheapestMove(cells: readonly number[], period: number, over: number, size: number): Move | undefined {
    const { network, packets } = this.player.problem;
    let [from, loss, to, gain] = [-1, Infinity, -1, 0];
    for (const cell of cells) {
      const { operator } = network.cells[cell];
      if (operator !== over && this.excess[operator] + size > 0) continue;
      const round = cell * packets.periods + period;
      for (let packet = packets.starts[round]; packet < packets.starts[round + 1]; packet++) {
        if (operator === over && this.slots[packet] < size) continue;
        const change = this.gainOf(packet, operator === over ? -size : size);
        if (operator !== over && change > gain) [to, gain] = [packet, change];
        if (operator === over && -change < loss && this.canSpare(packet, size)) [from, loss] = [packet, -change];
      }
    }
    return from < 0 ? undefined : { from, to, cost: loss - gain };
  }

  /** Returns whether the operator could be brought within what it owns and borrows. */
  trim(over: number): boolean {
    const { excess, regions } = this;
    const { periods } = this.player.problem.packets;
    const mostMoves = Math.ceil(PASS_SHARE * periods * regions.length);
    for (let largest = Infinity; excess[over] > 0; ) {
      const size = Math.min(largest, Math.max(1, Math.floor(excess[over] / (2 * mostMoves))));
      const moves = regions.flatMap((cells) =>
        Array.from({ length: periods }, (_, period) => this.cheapestMove(cells, period, over, size) ?? []).flat(),
      );
      if (moves.length === 0 && size === 1) return false;
      if (moves.length === 0) largest = Math.floor(size / 2);
      for (const { from, to } of moves.sort((one, other) => one.cost - other.cost).slice(0, mostMoves)) {
        if (excess[over] <= 0) break;
        if (!this.canSpare(from, size)) continue;
        // Once the taker is full, the other moves must be costed again.
        if (to >= 0 && excess[this.operatorOf(to)] + size > 0) break;
        this.change(from, -size);
        if (to >= 0) this.change(to, size);
      }
    }
    return true;
  }
}

/** The player's pooled schedule as one that keeps (7), if its guarantees leave room for that. */
export function balancedSchedule(player: Player): Schedule | undefined {
  const balancer = new Balancer(player);
  const { slots, loans, excess } = balancer;
  for (const share of LOAN_SHARES) {
    balancer.lend(share);
    if (![...excess.keys()].every((operator) => balancer.trim(operator))) return undefined;
    const sharing = pooledSharing(player.problem, slots, loans, excess);
    if (sharing) return { slots, sharing };
  }
  return undefined;
}
