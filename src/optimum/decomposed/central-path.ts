import { sharingSize } from '../../model/sharing.js';
import { median } from '../../statistics/order.js';
import { sharedDoubles } from '../problem/packets.js';
import { type Prices, type Problem, qualityScale, type Schedule, stageCount } from '../problem/problem.js';
import { Crews } from './crews.js';
import { nextBarrier } from './pace.js';
import { Reach } from './reach.js';
import type { Cue } from './region-state.js';
import { addTo, emptyTally, Total } from './tally.js';
import { TollStates } from './toll-states.js';

/** A point on the way to the optimum. It may still break the rules by a little. */
export interface Iterate {
  /** The barrier's share of the duality gap, in QoE. The true gap is usually several times less. */
  readonly gap: number;
  /** The clients' total shortfall past their allowances. */
  readonly overrun: number;
  /** The shortest step that a region took on the way here, from 0 to 1. */
  readonly step: number;
  /** A fresh copy. */
  read(): Promise<{ schedule: Schedule; prices: Prices }>;
}

export interface PathOptions {
  readonly threads?: number;
  /**
   * Whether all regions take one step toward one barrier. That keeps their prices in line with the tolls, which a proof
   * of infeasibility needs; but among many regions, one is always holding the others up.
   */
  readonly lockstep?: boolean;
  /** By packet, under `off`: slots that it must have. An iterate's slots are those above it. */
  readonly floors?: Float64Array;
  /** The gap below which the barrier is not to fall for now. Steps then only bring the iterate within the rules. */
  restingGap(): number;
}

/** In units of the quality's scale. */
const FIRST_BARRIER = 0.8;
/** The share of pairs that a step may cut short. It falls in a long search, toward the textbook method. */
const CUT_SHARE = { first: 0.03, keptSteps: 20, decay: 0.85 };

/**
 * A primal-dual interior-point method on the true curves. Every inequality has a variable and a multiplier, whose
 * product is held near a barrier that falls toward 0. Each Newton step is decomposed: packets are eliminated into
 * rounds, rounds into cells or regions, and regions into one small system for the tolls.
 */
export async function* centralPath(problem: Problem, options: PathOptions): AsyncGenerator<Iterate> {
  const { threads = 1, floors, lockstep = true, restingGap } = options;
  const { network, packets, givenSharing } = problem;
  const first = FIRST_BARRIER * qualityScale(problem);
  const tolls = new TollStates(problem, first);
  const crews = await Crews.open({ problem, barrier: first, floors }, threads);
  const read: Iterate['read'] = async () => {
    const draft = {
      slots: sharedDoubles(packets.mbps.length),
      prices: sharedDoubles(packets.starts.length - 1),
      sharing: givenSharing ?? sharedDoubles(stageCount(problem) * sharingSize(network)),
    };
    await crews.call('write', draft);
    return {
      schedule: { slots: draft.slots, sharing: draft.sharing },
      prices: { slots: draft.prices, tolls: tolls.byRoute() },
    };
  };
  try {
    let cue: Cue = { tolls: tolls.tolls, longestStep: 0, restingBarrier: 0 };
    let barrier = first / 2;
    for (let steps = 0, step = 0; ; steps++) {
      const tally = emptyTally(tolls.tolls.length);
      for (const part of (await crews.call('advance', cue)).flat())
        for (const key of ['matrix', 'load', 'totals'] as const) addTo(tally[key], part[key]);
      const reach = new Reach();
      tolls.aim(tally, barrier, reach);
      const { [Total.products]: products, [Total.weights]: weights, [Total.overrun]: overrun } = tally.totals;
      if (!Number.isFinite(products)) return;
      yield { gap: products / packets.periods, overrun, step, read };
      const cutShare = CUT_SHARE.first * CUT_SHARE.decay ** Math.max(0, steps - CUT_SHARE.keptSteps);
      const longestStep = reach.step(cutShare);
      const ownSteps = (await crews.call('aim', tolls.changes, cutShare)).flat();
      const restingBarrier = (restingGap() * packets.periods) / weights;
      step = Math.min(longestStep, ...ownSteps);
      const tollStep = lockstep ? step : Math.min(longestStep, median(ownSteps));
      tolls.walk(tollStep);
      barrier = nextBarrier(barrier, tollStep, tally.totals, restingBarrier);
      cue = { tolls: tolls.tolls, longestStep, restingBarrier, ...(lockstep && { longestStep: step, barrier }) };
    }
  } finally {
    await crews.close();
  }
}
