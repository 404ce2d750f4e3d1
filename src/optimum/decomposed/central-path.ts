import { sharingSize } from '../../model/sharing.js';
import { median } from '../../statistics/order.js';
import { sharedDoubles } from '../problem/packets.js';
import { type Prices, type Problem, qualityScale, type Schedule } from '../problem/problem.js';
import { stageCount } from '../problem/stages.js';
import { nextMu } from './barrier.js';
import { RatioTest } from './ratio-test.js';
import type { StepOrder } from './region-state.js';
import { RegionThreads } from './region-threads.js';
import { TollStates } from './toll-states.js';
import { emptyTollSystem, Total } from './toll-system.js';
import { addTo } from './vectors.js';

/** A copy of an iterate's schedule and prices, and of each client's ν. */
export interface Solution {
  readonly schedule: Schedule;
  readonly prices: Prices;
  readonly multipliers: Float64Array;
}

/** A point on the way to the optimum. It may still break the rules by a little. */
export interface Iterate {
  /** The complementarity divided by the periods, in QoE. The true duality gap is usually several times less. */
  readonly gap: number;
  /** The clients' total shortfall past their allowances. */
  readonly violation: number;
  /** The shortest step that a region took on the way here, from 0 to 1. */
  readonly stepLength: number;
  read(): Promise<Solution>;
}

export interface PathOptions {
  readonly threads?: number;
  /**
   * Whether all regions share one step length and one μ. That keeps their prices in line with the tolls, which a proof
   * of infeasibility needs; but among many regions, one of them always forces a short step.
   */
  readonly lockstep?: boolean;
  /** By packet, under `off`: slots that it must have. An iterate's slots are those above it. */
  readonly floors?: Float64Array;
  /** μ is not brought below the value that gives this gap. While it rests there, steps only reduce the residuals. */
  restingGap(): number;
}

/** In units of the quality's scale. */
const FIRST_MU = 0.8;
/** The share of products that a step may clip. In a long search it falls toward the textbook's 0. */
const CLIP_SHARE = { first: 0.03, steadyIterations: 20, decay: 0.85 };

/**
 * Yields the iterates of a primal-dual interior-point method on the true curves. Under the miss guarantee a packet may
 * miss in part. docs/interior-point.md derives it.
 */
export async function* centralPath(problem: Problem, options: PathOptions): AsyncGenerator<Iterate> {
  const { threads = 1, floors, lockstep = true, restingGap } = options;
  const { network, packets, givenSharing } = problem;
  const firstMu = FIRST_MU * qualityScale(problem);
  const tolls = new TollStates(problem, firstMu);
  const regions = await RegionThreads.open({ problem, mu: firstMu, floors }, threads);
  const read: Iterate['read'] = async () => {
    const buffers = {
      slots: sharedDoubles(packets.mbps.length),
      prices: sharedDoubles(packets.starts.length - 1),
      multipliers: sharedDoubles(network.curves.length),
      sharing: givenSharing ?? sharedDoubles(stageCount(problem) * sharingSize(network)),
    };
    await regions.call('write', buffers);
    return {
      schedule: { slots: buffers.slots, sharing: buffers.sharing },
      prices: { slots: buffers.prices, tolls: tolls.byRoute() },
      multipliers: buffers.multipliers,
    };
  };
  try {
    let order: StepOrder = { tolls: tolls.tolls, maxStepLength: 0, restingMu: 0 };
    let mu = firstMu / 2;
    for (let iteration = 0, stepLength = 0; ; iteration++) {
      const tollSystem = emptyTollSystem(tolls.tolls.length);
      for (const part of (await regions.call('advance', order)).flat())
        for (const key of ['matrix', 'rhs', 'totals'] as const) addTo(tollSystem[key], part[key]);
      const ratioTest = new RatioTest();
      tolls.findDirection(tollSystem, mu, ratioTest);
      const { totals } = tollSystem;
      const complementarity = totals[Total.complementarity];
      if (!Number.isFinite(complementarity)) return;
      yield { gap: complementarity / packets.periods, violation: totals[Total.violation], stepLength, read };
      const clipShare = CLIP_SHARE.first * CLIP_SHARE.decay ** Math.max(0, iteration - CLIP_SHARE.steadyIterations);
      const maxStepLength = ratioTest.stepLength(clipShare);
      const ownStepLengths = (await regions.call('findDirection', tolls.changes, clipShare)).flat();
      const restingMu = (restingGap() * packets.periods) / totals[Total.weights];
      stepLength = Math.min(maxStepLength, ...ownStepLengths);
      const tollStepLength = lockstep ? stepLength : Math.min(maxStepLength, median(ownStepLengths));
      tolls.takeStep(tollStepLength);
      mu = nextMu(mu, tollStepLength, totals, restingMu);
      order = { tolls: tolls.tolls, maxStepLength, restingMu, ...(lockstep && { maxStepLength: stepLength, mu }) };
    }
  } finally {
    await regions.close();
  }
}
