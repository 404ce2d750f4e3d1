import { SHORTFALL_TOLERANCE, SLOT_TOLERANCE } from '../../model/guarantee.js';
import { sharingExcess } from '../../model/sharing.js';
import { wholeBudget } from '../../model/whole-slots.js';
import { packetsOfClient } from '../problem/packets.js';
import {
  forEachRound,
  guaranteeExcess,
  meanSharing,
  type Problem,
  type Schedule,
  sharingIn,
} from '../problem/problem.js';
import { stageCount } from '../problem/stages.js';

export interface Audit {
  /** The true QoE, with no linearisation. */
  readonly qoe: number;
  /** The first rule found broken; none if the schedule is feasible. */
  readonly fault: string | undefined;
}

export function clientQualities(
  { network, packets }: Problem,
  client: number,
  slotsOf: (packet: number) => number,
): Float64Array {
  const own = packetsOfClient(packets, client);
  const curve = network.curves[client];
  const qualities = new Float64Array(own.length);
  for (let k = 0; k < own.length; k++)
    qualities[k] = curve.quality((slotsOf(own[k]) * packets.mbps[own[k]]) / network.slotsPerPeriod);
  return qualities;
}

// Every test is written so that NaN fails it.
function sharingFault(problem: Problem, schedule: Schedule): string | undefined {
  const { network, givenSharing } = problem;
  if (givenSharing?.some((slots, index) => slots !== schedule.sharing[index])) return 'the given sharing';
  for (let stage = 0; stage < stageCount(problem); stage++) {
    const { negative, overLent } = sharingExcess(network, sharingIn(problem, schedule, stage));
    if (!(negative <= SLOT_TOLERANCE)) return '(2)';
    if (!(overLent <= SLOT_TOLERANCE)) return '(3)';
  }
  return sharingExcess(network, meanSharing(problem, schedule)).imbalance <= SLOT_TOLERANCE ? undefined : '(7)';
}

/** Judges a schedule by the model alone. It knows nothing of the solver, the linearisation or the SIMD kernel. */
export function audit(problem: Problem, schedule: Schedule): Audit {
  const { slots } = schedule;
  let fault = sharingFault(problem, schedule);
  const { wholeSlots } = problem.network;
  if (wholeSlots && !slots.every(Number.isInteger)) fault ??= 'the rule of whole slots';
  forEachRound(problem, schedule, (start, end, budget) => {
    let used = 0;
    for (let packet = start; packet < end; packet++) used += slots[packet] >= 0 ? slots[packet] : Number.NaN;
    if (!(used <= (wholeSlots ? Math.max(0, wholeBudget(budget)) : budget + SLOT_TOLERANCE))) fault ??= '(4)';
  });
  let total = 0;
  for (let client = 0; client < problem.network.curves.length; client++) {
    const qualities = clientQualities(problem, client, (packet) => slots[packet]);
    for (let k = 0; k < qualities.length; k++) total += qualities[k];
    if (!(guaranteeExcess(problem, client, qualities) <= SHORTFALL_TOLERANCE))
      fault ??= `the ${problem.guarantee} guarantee`;
  }
  return { qoe: total / problem.packets.periods, fault };
}
