import { SHORTFALL_TOLERANCE } from '../../model/guarantee.js';
import type { Prices } from '../problem/problem.js';
import type { Bracket } from '../proof/bracket.js';
import { settleSchedule } from '../settle.js';
import { centralPath } from './central-path.js';
import { decomposedCost } from './cost.js';

const MOST_STEPS = 150;
/** In the unit of work.ts: what a step takes for each packet, and for each multiplication that lending adds. */
const STEP_WORK = { perPacket: 1.5e-4, perProduct: 1e-6 };
/** Below this share of the QoE, a step is only rounding. */
const LEAST_GAP = 1e-12;
/** The barrier first comes to rest where its gap is this many times the goal's. */
const FIRST_REST = 2;
/** It rests while the iterate comes within the rules, until this many steps have not halved the overrun. */
const IDLE_STEPS = 4;
/** A step this short, while the overrun stays, suggests that the prices may prove the guarantee infeasible. */
const SHORT_STEP = 0.5;
/** At a step this short, only the prices that are running away still move. */
const JAMMED_STEP = 0.1;
/** The path is lost if the overrun has found no new low in this many steps. */
const LOST_STEPS = 30;
/** Up to this many regions start in lockstep. */
const FEW_REGIONS = 8;
/** By this step the prices tell the size of the QoE. */
const SIZING_STEP = 4;

/** Just past the edge, the prices that prove it are mixed with ordinary ones that spoil the proof. Their growth is not. */
function growth(from: Prices, to: Prices): Prices {
  return {
    slots: to.slots.map((price, round) => Math.max(0, price - from.slots[round])),
    tolls: to.tolls.map((toll, route) => toll - from.tolls[route]),
  };
}

/** Follows the central path, and offers its iterates. An offer costs more than a step, so it waits for a likely one. */
async function follow(bracket: Bracket, lockstep: boolean): Promise<void> {
  const { problem, goal } = bracket;
  const hasGap = Number.isFinite(goal.gap);
  const stepWork =
    STEP_WORK.perPacket * problem.packets.mbps.length + STEP_WORK.perProduct * decomposedCost(problem).work;
  let steps = 0;
  let rest = FIRST_REST;
  let best = { overrun: Infinity, steps: 0 };
  let lowest = { overrun: Infinity, steps: 0 };
  let earlier: Prices | undefined;
  const restingGap = (): number => (hasGap ? rest * bracket.tolerance : 1e-4 * rest * bracket.size);
  for await (const { gap, overrun, step, read } of centralPath(problem, {
    threads: goal.threads,
    lockstep,
    restingGap,
  })) {
    bracket.rounds++;
    goal.work?.spend(stepWork);
    steps++;
    if (overrun < 0.9 * lowest.overrun || overrun === 0) lowest = { overrun: overrun || Infinity, steps };
    const spent = steps === MOST_STEPS || steps - lowest.steps > LOST_STEPS || gap < LEAST_GAP * bracket.size;
    const resting = gap <= 1.5 * restingGap();
    if (!resting || overrun < best.overrun / 2) best = { overrun: resting ? overrun : Infinity, steps };
    const weary = steps - best.steps >= IDLE_STEPS;
    const lawful = overrun <= SHORTFALL_TOLERANCE / 2;
    const early = lawful && !bracket.schedule && steps > 1 && (goal.eager || !hasGap);
    const ripe = spent || weary || (resting && lawful);
    const sizing = steps === SIZING_STEP && !Number.isFinite(bracket.upper);
    const doubtful =
      !bracket.schedule && !lawful && steps > SIZING_STEP && (step < SHORT_STEP || steps - lowest.steps > 3);
    if (ripe || early || sizing || doubtful) {
      const { schedule, prices } = await read();
      const kept = (ripe || early) && !bracket.offerSchedule(settleSchedule(problem, schedule)).fault;
      if (bracket.open && (ripe || sizing)) bracket.offerPrices(prices);
      if (bracket.open && (ripe || doubtful)) bracket.offerAsRefutation(prices);
      if (bracket.open && doubtful && earlier && step < JAMMED_STEP) bracket.offerAsRefutation(growth(earlier, prices));
      earlier = prices;
      if (ripe) {
        const needed = kept && hasGap ? (0.6 * bracket.tolerance) / (bracket.upper - bracket.lower) : 0.2;
        rest *= Math.max(0.01, Math.min(0.5, needed));
        best = { overrun: Infinity, steps };
      }
    }
    if (spent || !bracket.open) break;
  }
}

/** The interior-point method. If it stalls with the regions paced one way, it starts again with the other. */
export async function solveDecomposed(bracket: Bracket): Promise<void> {
  const few = bracket.problem.network.regions <= FEW_REGIONS;
  for (const lockstep of [few, !few]) if (bracket.open) await follow(bracket, lockstep);
  if (bracket.open) bracket.stop = { reason: 'stalled', rounds: bracket.rounds };
}
