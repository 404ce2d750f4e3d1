import type { LpSolver } from '../../lp/solver.js';
import { kneeQuality } from '../../model/guarantee.js';
import { sharingSize } from '../../model/sharing.js';
import { Penalty } from '../penalty.js';
import { type Problem, type Schedule, tidySchedule } from '../problem.js';
import type { Bracket } from '../proof/bracket.js';
import type { Blocks, Draft, Multipliers, Plan } from './blocks.js';
import { CellBlocks } from './cell-blocks.js';
import { ColumnMeter } from './column-meter.js';
import { Master, type MasterSolution } from './master.js';
import { RegionBlocks } from './region-blocks.js';
import { Stabiliser } from './stabiliser.js';

/** It gives up when the bounds have not come this much closer in this many rounds. */
const STALL = { share: 0.1, rounds: 200 };

/** An overrun can be too small to weigh on the gap and yet never go away; after this long the penalty rises anyway. */
const MOST_OVERRUN_ROUNDS = 25;

/** The master's mix as one schedule. By concavity it is no worse, in QoE or in shortfall, than the master reckons. */
function mixSchedule(problem: Problem, blocks: Blocks, draft: Draft, solution: MasterSolution): Schedule {
  const { periods, starts } = problem.packets;
  const { operators, regions } = problem.network;
  const slots = new Float64Array(draft.slots.length);
  const sharing = new Float64Array(draft.sharing.length);
  const totals = new Float64Array(blocks.cells.length);
  for (const { column, share } of solution.mix) totals[column.block] += share;
  const add = (sum: Float64Array, values: Float64Array, share: number, start: number, end: number): void => {
    for (let index = start; index < end; index++) sum[index] += share * values[index];
  };
  for (const {
    column: { block, plan },
    share,
  } of solution.mix) {
    plan.replay();
    for (const cell of blocks.cells[block])
      add(slots, draft.slots, share / totals[block], starts[cell * periods], starts[(cell + 1) * periods]);
    for (let start = block * operators ** 2; start < sharing.length; start += regions * operators ** 2) {
      add(sharing, draft.sharing, share / totals[block], start, start + operators ** 2);
    }
  }
  const chosen =
    problem.sharing === 'dynamic' ? sharing : problem.sharing === 'static' ? solution.sharing.slice() : problem.sharing;
  return tidySchedule(problem, { slots, sharing: chosen });
}

/** Dantzig–Wolfe: RA prices whole schedules, and a small LP mixes them. docs/optima.md describes it. */
export async function solveDecomposed(bracket: Bracket, solver: LpSolver): Promise<void> {
  const { problem } = bracket;
  const { network, packets } = problem;
  const draft: Draft = {
    slots: new Float64Array(packets.mbps.length),
    prices: new Float64Array(packets.starts.length - 1),
    sharing: new Float64Array(problem.sharing === 'dynamic' ? packets.periods * sharingSize(network) : 0),
  };
  const blocks = problem.sharing === 'dynamic' ? new RegionBlocks(problem, draft) : new CellBlocks(problem, draft);
  const meter = new ColumnMeter(problem);
  const master = new Master(bracket, solver, blocks.cells.length);
  const offerFor = (block: number) => (plan: Plan) =>
    master.add({ block, plan, ...meter.measure(draft.slots, blocks.cells[block]) });
  const start: Multipliers = {
    weights: new Float64Array(network.curves.length),
    kneeMbps: Float64Array.from(network.curves, (curve) => curve.rateFor(kneeQuality(network.guarantee))),
    budgetPrices: new Float64Array(network.cells.length),
    tolls: new Float64Array(network.operators ** 2),
  };
  for (const block of blocks.cells.keys()) blocks.seed(block, start, offerFor(block));
  const stabiliser = new Stabiliser(start);
  let width = 1;
  let nextMix = 0;
  /** The last round in which the penalty rose or was not needed. */
  let lastPenaltyCheck = 0;
  let lastGain = { round: 0, width: Infinity };
  for (let round = 0; bracket.open; round++) {
    bracket.rounds++;
    const { query } = stabiliser;
    for (const block of blocks.cells.keys())
      blocks.price(block, query, (0.05 * width) / blocks.cells.length, offerFor(block));
    const prices = { slots: draft.prices, tolls: query.tolls };
    const certificate = bracket.offerPrices(prices);
    const solution = bracket.open ? await master.solve() : undefined;
    if (!solution) return;
    stabiliser.advance(certificate, solution, master.penalty.perShortfall);
    const remaining = stabiliser.bound - solution.value;
    const overruns = solution.overrun > Penalty.NEGLIGIBLE_OVERRUN;
    width = Math.min(1, Math.max(remaining, 1e-9));
    // Mixing replays every plan in use, so it waits until the bounds may meet, bar a few early ones for a time limit.
    if (!overruns && (round >= nextMix || (remaining <= bracket.tolerance && Number.isFinite(bracket.tolerance)))) {
      bracket.offerSchedule(mixSchedule(problem, blocks, draft, solution));
      nextMix = 2 * round + 3;
    }
    if (overruns) {
      if (round % 3 === 0) bracket.offerAsRefutation(prices);
      const paid = (solution.overrun * master.penalty.perShortfall) / packets.periods;
      const nearlySolved = remaining < Math.max(0.3 * paid, 1e-5 * Math.abs(solution.value));
      if ((nearlySolved || round - lastPenaltyCheck >= MOST_OVERRUN_ROUNDS) && master.penalty.raise()) {
        lastGain = { round, width: Infinity };
        lastPenaltyCheck = round;
      }
    } else lastPenaltyCheck = round;
    if (remaining > 0 && remaining < (1 - STALL.share) * lastGain.width) lastGain = { round, width: remaining };
    if (round - lastGain.round < STALL.rounds) continue;
    bracket.offerSchedule(mixSchedule(problem, blocks, draft, solution));
    if (bracket.open) bracket.obstacle = `the bounds stopped closing after ${round} rounds`;
    return;
  }
}
