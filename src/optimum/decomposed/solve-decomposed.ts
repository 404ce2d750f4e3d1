import { countsMisses } from '../guarantees/rules.js';
import type { Prices } from '../problem/problem.js';
import type { Bracket } from '../proof/bracket.js';
import { settleSchedule } from '../settle.js';
import { centralPath, type Solution } from './central-path.js';
import { decomposedCost } from './cost.js';
import { PathMonitor } from './path-monitor.js';

/** In the unit of work.ts: what a step takes for each packet, and for each multiplication that lending adds. */
const STEP_WORK = { perPacket: 1.5e-4, perMultiplication: 1e-6 };
/** At a step this short, only the prices that diverge still move. */
const JAMMED_STEP = 0.1;
/** Up to this many regions start in lockstep. */
const FEW_REGIONS = 8;

/** Infeasibility is proved by the ray along which the prices diverge. A difference of iterates drops their bounded part. */
function divergence(from: Prices, to: Prices): Prices {
  return {
    slots: to.slots.map((price, round) => Math.max(0, price - from.slots[round])),
    tolls: to.tolls.map((toll, route) => toll - from.tolls[route]),
  };
}

/**
 * Follows the central path. An offer to the bracket costs more than a step, so one is made only when a check asks. The
 * path of a relaxation gives no schedule: it ends at its first solution, and returns that.
 */
async function followPath(bracket: Bracket, lockstep: boolean): Promise<Solution | undefined> {
  const { problem, goal } = bracket;
  const stepWork =
    STEP_WORK.perPacket * problem.packets.mbps.length + STEP_WORK.perMultiplication * decomposedCost(problem).work;
  const isRelaxed = countsMisses(problem) || problem.network.wholeSlots === true;
  const monitor = new PathMonitor(bracket, isRelaxed);
  let lastPrices: Prices | undefined;
  const path = centralPath(problem, { threads: goal.threads, lockstep, restingGap: monitor.restingGap });
  for await (const iterate of path) {
    bracket.rounds++;
    goal.work?.spend(stepWork);
    monitor.record(iterate);
    const mustStop = monitor.mustStop(iterate);
    const offerAll = mustStop || monitor.hasConverged(iterate);
    const offerSchedule = !isRelaxed && (offerAll || monitor.needsFirstSchedule(iterate));
    const offerBound = offerAll || monitor.needsFirstBound();
    const mayBeInfeasible = monitor.suspectsInfeasibility(iterate);
    if (offerSchedule || offerBound || mayBeInfeasible) {
      const solution = await iterate.read();
      const { schedule, prices } = solution;
      const passedAudit = offerSchedule && !bracket.offerSchedule(settleSchedule(problem, schedule)).fault;
      if (bracket.open && offerBound) bracket.offerPrices(prices);
      if (bracket.open && (offerAll || mayBeInfeasible)) bracket.offerAsRefutation(prices);
      if (bracket.open && mayBeInfeasible && lastPrices && iterate.stepLength < JAMMED_STEP)
        bracket.offerAsRefutation(divergence(lastPrices, prices));
      lastPrices = prices;
      if (isRelaxed && monitor.hasSolved(iterate)) return solution;
      if (offerAll) monitor.lowerRestingGap(passedAudit);
    }
    if (mustStop || !bracket.open) break;
  }
  return undefined;
}

/**
 * The interior-point method. If it stalls with the regions in lockstep it restarts without, and the other way round.
 * Where misses or slots are whole, it solves the relaxation in which they are not, and returns that solution.
 */
export async function solveDecomposed(bracket: Bracket): Promise<Solution | undefined> {
  const few = bracket.problem.network.regions <= FEW_REGIONS;
  for (const lockstep of [few, !few]) {
    const relaxed = bracket.open ? await followPath(bracket, lockstep) : undefined;
    if (relaxed) return relaxed;
  }
  if (bracket.open) bracket.stop = { reason: 'stalled', rounds: bracket.rounds };
  return undefined;
}
