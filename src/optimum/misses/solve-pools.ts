import { liftQuality } from '../../model/guarantee.js';
import { cellsByRegion } from '../../model/network.js';
import { centralPath } from '../decomposed/central-path.js';
import { sharedDoubles } from '../packets.js';
import { underGuarantee } from '../problem.js';
import { type Bracket, FEASIBILITY_SCALE } from '../proof/bracket.js';
import { settleSchedule } from '../settle.js';
import { type Arena, Bargaining } from './bargaining.js';
import { type PenaltyOf, PeriodPlayer, type Pool } from './period-player.js';
import { Surcharges } from './surcharges.js';

/** The sweeps in each round. */
const SWEEPS = [10, 10, 20, 40, 40];
const UPDATES_PER_SWEEP = 50;
const MOST_POLISHING_STEPS = 40;

/** All regions at once, each with its operators' slots in one pool. */
class PooledArena implements Arena {
  readonly clients: number[];
  readonly pools: Pool[];
  readonly surcharges: Surcharges;
  /** By region, period and operator: the slots that it has. */
  private readonly held: Float64Array;
  private swept = false;

  constructor(private readonly player: PeriodPlayer) {
    const { network, packets } = player.problem;
    this.clients = [...network.curves.keys()];
    this.surcharges = new Surcharges(network);
    const budget = network.operators * network.slotsPerPeriod;
    this.pools = cellsByRegion(network).map((cells) => ({ cells, budget, surcharges: this.surcharges.current }));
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
    let left = this.pools[region].budget;
    for (const cell of this.pools[region].cells) {
      let used = 0;
      for (let packet = starts[cell * periods + period]; packet < starts[cell * periods + period + 1]; packet++)
        used += player.slots[packet];
      add(network.cells[cell].operator, used);
      left -= used;
    }
    add(surcharges.cheapest, left);
  }

  sweep(penaltyOf: PenaltyOf, onlyAtFault: boolean): void {
    const { player, pools, surcharges } = this;
    const every = Math.ceil(player.order.length / UPDATES_PER_SWEEP);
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

function offerBound(
  bracket: Bracket,
  player: PeriodPlayer,
  arena: PooledArena,
  found: Float64Array,
  factor: number,
): void {
  const { cells: all } = bracket.problem.network;
  const penalties = found.map((penalty) => factor * penalty);
  const surcharges = arena.surcharges.current.map((surcharge) => factor * surcharge);
  const regions = arena.pools.map(({ cells, budget }) => ({
    reach: budget,
    penalties: Float64Array.from(
      cells.flatMap((cell) => [
        ...penalties.subarray(all[cell].firstClient, all[cell].firstClient + all[cell].clients),
      ]),
    ),
    trees: bracket.shortened(player.trees({ cells, budget, surcharges }, penalties)),
  }));
  bracket.offerEvidence({ kind: 'pools', surcharges, regions }, factor > 1);
}

/** With the misses fixed the problem is convex, and its optimum gives an S for each period that keeps (7). */
async function offerPolished(bracket: Bracket, { missed }: PeriodPlayer): Promise<void> {
  const { problem, goal } = bracket;
  const { network, packets } = problem;
  const rates = network.curves.map((curve) => curve.rateFor(liftQuality(network.guarantee)));
  const floors = sharedDoubles(missed.length);
  for (let packet = 0; packet < floors.length; packet++) {
    const rate = missed[packet] ? 0 : rates[packets.client[packet]];
    floors[packet] = rate === 0 ? 0 : (rate * network.slotsPerPeriod) / packets.mbps[packet];
  }
  let steps = 0;
  const restingGap = (): number => 0.3 * Math.min(bracket.tolerance, 1e-2 * bracket.size);
  const path = centralPath(underGuarantee(problem, 'off'), { threads: goal.threads, floors, restingGap });
  for await (const { gap, read } of path) {
    if (++steps > MOST_POLISHING_STEPS || !bracket.open) return;
    if (gap > 1.5 * restingGap()) continue;
    const { schedule } = await read();
    for (let packet = 0; packet < floors.length; packet++) schedule.slots[packet] += floors[packet];
    if (!bracket.offerSchedule(settleSchedule(problem, schedule)).fault) return;
  }
}

/** `exact` with dynamic sharing. Pooled regions bargain over misses; that gives the bound, and the misses to keep. */
export async function solvePools(bracket: Bracket): Promise<void> {
  const { network } = bracket.problem;
  const clientsIn = (cells: readonly number[]): number =>
    cells.reduce((sum, cell) => sum + network.cells[cell].clients, 0);
  const player = new PeriodPlayer(bracket.problem, Math.max(...cellsByRegion(network).map(clientsIn)));
  const bargaining = new Bargaining(player);
  const arena = new PooledArena(player);
  let tolerance = Math.min(bracket.tolerance, 1e-3 * bracket.size) * bracket.problem.packets.periods;
  player.allocator.leastGain = (0.05 * tolerance) / (bracket.problem.packets.periods * network.regions);
  bargaining.open(arena);
  for (const sweeps of SWEEPS) {
    tolerance /= 4;
    if (!bracket.open) return;
    bracket.rounds++;
    const penalties = bargaining.bargain(arena, sweeps, tolerance);
    offerBound(bracket, player, arena, penalties, 1);
    if (!bracket.open) return;
    if (bargaining.mend(arena)) {
      if (Number.isFinite(bracket.goal.gap)) bargaining.spend(arena, tolerance);
      await offerPolished(bracket, player);
    }
    if (!bracket.schedule) offerBound(bracket, player, arena, penalties, FEASIBILITY_SCALE);
  }
}
