import { cellsByRegion, regionSupply } from '../../model/network.js';
import { spendable } from '../../model/whole-slots.js';
import type { Subproblem } from '../multipliers/method-of-multipliers.js';
import type { PenaltyOf, Player, Pool } from '../multipliers/player.js';
import { Surcharges } from '../multipliers/surcharges.js';

/** Whole slots go all one way at the least difference in surcharges, so those are updated more often. */
const UPDATES_PER_SWEEP = { real: 50, whole: 1000 };
/** About the sweeps that the surcharges take to settle. */
const SETTLING_SWEEPS = 10;

/** All regions at once, each with its operators' slots in one pool. */
export class PooledSubproblem implements Subproblem {
  readonly clients: number[];
  readonly pools: Pool[];
  readonly surcharges: Surcharges;
  /** By region, period and operator: the slots that it has. */
  private readonly held: Float64Array;
  private swept = false;

  constructor(private readonly player: Player) {
    const { network, packets } = player.problem;
    this.clients = [...network.curves.keys()];
    this.surcharges = new Surcharges(network);
    this.pools = cellsByRegion(network).map((cells, region) => ({
      cells,
      budget: spendable(network, regionSupply(network, region)),
      surcharges: this.surcharges.current,
    }));
    this.held = new Float64Array(network.regions * packets.periods * network.operators);
  }

  private book(region: number, period: number): void {
    const { held, surcharges, player } = this;
    const { network, packets } = player.problem;
    const { periods, starts } = packets;
    const at = (region * periods + period) * network.operators;
    const add = (operator: number, slots: number): void => {
      held[at + operator] += slots;
      surcharges.taken[operator] += slots / periods;
    };
    for (let operator = 0; operator < network.operators; operator++) add(operator, -held[at + operator]);
    let left = regionSupply(network, region);
    for (const cell of this.pools[region].cells) {
      let used = 0;
      for (let packet = starts[cell * periods + period]; packet < starts[cell * periods + period + 1]; packet++)
        used += player.slots[packet];
      add(network.cells[cell].operator, used);
      left -= used;
    }
    add(surcharges.cheapest, left);
  }

  /** With real-valued slots, S is found anew for the chosen misses, and the surcharges need not have settled. */
  unrest(): number {
    const { network, packets } = this.player.problem;
    return network.wholeSlots ? SETTLING_SWEEPS * this.surcharges.lastGain * packets.periods : 0;
  }

  sweep(penaltyOf: PenaltyOf, onlyAtFault: boolean): void {
    const { player, pools, surcharges } = this;
    const every = Math.ceil(
      player.order.length / UPDATES_PER_SWEEP[player.problem.network.wholeSlots ? 'whole' : 'real'],
    );
    let prices = 0;
    for (const [place, period] of player.order.entries()) {
      if (this.swept && place % every === 0) surcharges.update();
      for (let region = 0; region < pools.length; region++) {
        if (onlyAtFault && !player.isAtFault(pools[region], period)) continue;
        prices += player.play(pools[region], period, penaltyOf);
        this.book(region, period);
      }
    }
    this.swept = true;
    if (onlyAtFault) return;
    if (surcharges.usualPrice === 0) surcharges.usualPrice = prices / (pools.length * player.order.length);
    surcharges.settle();
  }
}
