import { sha256 } from '../../io/sha256.js';
import { SLOT_TOLERANCE } from '../../model/guarantee.js';
import { Projector } from '../../model/projection.js';
import { noSharing, sharingExcess } from '../../model/sharing.js';
import { Abs } from '../../policies/abs.js';
import { randomStream } from '../../scenario/random.js';
import { networkOf } from '../../scenario/scenario.js';
import { Simulation } from '../../simulation/simulation.js';
import { WrongAnswer } from './answer-check.js';
import type { BenchCase, ReadyCase } from './case.js';
import { labelOf } from './case.js';

const POINTS = 64;
/** Calls × entries of S: enough for the compiler to have optimised every part of the projection. */
const COMPILING_WORK = 160_000;
/** Past ABS's approach, so that the periods timed are like one another. */
const SETTLING_PERIODS = 6000;

function digestOf(value: unknown): string {
  return sha256(JSON.stringify(value)).slice(0, 16);
}

/** Points as ABS makes them: a sharing near Ω plus a step along the prices. */
function readyProjection(operators: number, regions: number): ReadyCase {
  const limits = {
    operators,
    regions,
    slotsPerPeriod: 20,
    balanceBounds: new Float64Array(operators ** 2).fill(0.001),
  };
  const random = randomStream('bench', 'projection', operators, regions);
  const points = Array.from({ length: POINTS }, () =>
    noSharing(limits).map((slots) => 0.7 * slots + (6 / operators) * (0.9 + 0.4 * random())),
  );
  const projector = new Projector(limits);
  const sharing = noSharing(limits);
  let next = 0;
  const run = (calls: number): void => {
    for (let call = 0; call < calls; call++) {
      sharing.set(points[next++ % POINTS]);
      projector.project(sharing);
    }
  };
  run(POINTS * Math.ceil(COMPILING_WORK / sharing.length / POINTS));
  const answers = points.map(() => {
    run(1);
    return sharing.slice();
  });
  for (const [place, nearest] of answers.entries()) {
    // No other point of Ω may lie beyond the plane through the nearest one.
    const beyond = (other: Float64Array): number =>
      nearest.reduce((sum, slots, index) => sum + (points[place][index] - slots) * (other[index] - slots), 0);
    const inside = Object.values(sharingExcess(limits, nearest)).every((excess) => excess <= SLOT_TOLERANCE);
    if (!inside || answers.some((other) => beyond(other) > SLOT_TOLERANCE))
      throw new WrongAnswer('The projection is not the nearest point of Ω.');
  }
  return { facts: { digest: digestOf(points.map((point) => [...point])) }, run };
}

async function readyPeriod(): Promise<ReadyCase> {
  const scenario = (await import('../../scenario/loading/load.js')).loadScenario('paper');
  const network = networkOf(scenario);
  const policy = new Abs({ network, settings: scenario.policies, random: Math.random });
  const simulation = new Simulation({ ...scenario, warmup: 0 }, policy);
  const run = (calls: number): void => simulation.playUntil(simulation.period + calls);
  run(SETTLING_PERIODS);
  const { slotUse, qoe } = simulation.scorer.scores(SETTLING_PERIODS);
  if (!(slotUse > 0.9 && slotUse <= 1 && Number.isFinite(qoe)))
    throw new WrongAnswer(`ABS used ${slotUse} of the slots for a QoE of ${qoe}.`);
  return { facts: { digest: digestOf([scenario.cells, scenario.policies.abs]) }, run };
}

/** The rest of the period loop: the projection alone, and a whole period of the paper's scenario under ABS. */
export function loopCases(): BenchCase[] {
  const projection = (operators: number, regions: number): BenchCase => {
    const workload = `${operators}-ops-${regions}-regions`;
    const label = { ...labelOf('projection', workload, 0, 'product'), name: `projection/${workload}` };
    return { ...label, prepare: async () => readyProjection(operators, regions) };
  };
  const period = { ...labelOf('period', 'paper', 120, 'product'), prepare: readyPeriod };
  return [projection(2, 2), projection(4, 8), period];
}
