import { PeriodPlayer } from '../misses/period-player.js';
import { offerPolished } from '../misses/polish.js';
import { levelPenalties } from '../multipliers/levelling.js';
import { MethodOfMultipliers, refutingPenalties } from '../multipliers/method-of-multipliers.js';
import type { Player } from '../multipliers/player.js';
import { EXTRA_WORK } from '../problem/work.js';
import { type Bracket, FEASIBILITY_SCALE } from '../proof/bracket.js';
import { settleSchedule } from '../settle.js';
import { balancedSchedule } from './balance.js';
import { PooledSubproblem } from './pooled-subproblem.js';

/** The sweeps in each round. */
const SWEEPS = [10, 10, 20, 40, 40];
/** A search that deserves patience repeats its last round, up to so many in all and this share of its extra work. */
const PATIENCE = { rounds: 20, share: 0.2 };
/** With whole slots, the search ends at a longer round that leaves this share of the width. */
const STALLED_SHARE = 0.9;

/** `factor` raises the surcharges, to match penalties that have been raised. */
function offerBound(
  bracket: Bracket,
  player: Player,
  subproblem: PooledSubproblem,
  penalties: Float64Array,
  factor: number,
): number {
  const { cells: all } = bracket.problem.network;
  const surcharges = subproblem.surcharges.current.map((surcharge) => factor * surcharge);
  const stated = player.stated(penalties);
  const regions = subproblem.pools.map(({ cells, budget }) => ({
    reach: budget,
    penalties: Float64Array.from(
      cells.flatMap((cell) => [...stated.subarray(all[cell].firstClient, all[cell].firstClient + all[cell].clients)]),
    ),
    trees: bracket.shortened(player.trees({ cells, budget, surcharges }, penalties)),
  }));
  return bracket.offerEvidence({ kind: 'pools', surcharges, regions }, factor > 1);
}

function offerBalanced(bracket: Bracket, player: Player): void {
  const schedule = balancedSchedule(player);
  if (schedule) bracket.offerSchedule(settleSchedule(bracket.problem, schedule));
}

/** Near the edge of feasibility the surcharges settle slowly. That is worth waiting for while no gap has been reached. */
function deservesPatience({ gapsReached, goal }: Bracket, { workDone }: Player): boolean {
  return gapsReached.length === 0 && workDone < PATIENCE.share * (goal.extraWork ?? EXTRA_WORK.solve);
}

/** Dynamic sharing, under `exact` or with whole slots. The penalties of pooled regions give the bound and a schedule. */
export async function solvePools(bracket: Bracket, player: Player): Promise<void> {
  const { network } = bracket.problem;
  const multipliers = new MethodOfMultipliers(player);
  const subproblem = new PooledSubproblem(player);
  let tolerance = bracket.workingWidth * bracket.problem.packets.periods;
  player.tolerate((0.05 * tolerance) / (bracket.problem.packets.periods * network.regions));
  multipliers.open(subproblem);
  for (let round = 0; round < (deservesPatience(bracket, player) ? PATIENCE.rounds : SWEEPS.length); round++) {
    const sweeps = SWEEPS[Math.min(round, SWEEPS.length - 1)];
    tolerance /= 4;
    if (!bracket.open) return;
    bracket.rounds++;
    const width = bracket.upper - bracket.lower;
    const penalties = multipliers.iterate(subproblem, sweeps, tolerance);
    const boundAt = (tried: Float64Array): number => offerBound(bracket, player, subproblem, tried, 1);
    const bound = boundAt(penalties);
    if (!bracket.open) return;
    if (multipliers.mend(subproblem)) {
      // Balancing may need the allowances that are about to be spent.
      if (network.wholeSlots) offerBalanced(bracket, player);
      if (!bracket.open) return;
      if (bracket.seeksOptimum) multipliers.spend(subproblem, tolerance);
      if (network.wholeSlots) offerBalanced(bracket, player);
      else if (player instanceof PeriodPlayer) await offerPolished(bracket, player);
    }
    if (network.wholeSlots && bracket.open && bracket.schedule)
      levelPenalties(
        { penalties, bound },
        subproblem.clients,
        player.usual,
        boundAt,
        bracket.lower + bracket.tolerance,
      );
    const stalled = sweeps > SWEEPS[0] && bracket.upper - bracket.lower > STALLED_SHARE * width;
    if (network.wholeSlots && stalled && !deservesPatience(bracket, player)) return;
    for (const raised of refutingPenalties(penalties))
      if (bracket.open && !bracket.schedule) offerBound(bracket, player, subproblem, raised, FEASIBILITY_SCALE);
  }
}
