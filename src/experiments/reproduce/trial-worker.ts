import { allowancePerPacket } from '../../model/guarantee.js';
import { solve } from '../../optimum/solve.js';
import { type Hyperperiod, simulate } from '../../simulation/simulate.js';
import { mean } from '../../statistics/student.js';
import * as design from './design.js';
import { percentAbove, referenceFor } from './references.js';

/** Means per period over a stretch of a run. All but `qoe` are of the light cells: A in the north and B in the south. */
export interface Stretch {
  readonly qoe: number;
  readonly budget: number;
  readonly packets: number;
  readonly misses: number;
  /** In allowances of one packet. */
  readonly shortfall: number;
}

/** One variant under one seed. */
export interface Trial {
  /** Equal stretches, from the first period to the last. */
  readonly curve: readonly Stretch[];
  /** The hyperperiod by which it first arrived; null if it never did. */
  readonly arrival: number | null;
  /** Of any client, over the last quarter. */
  readonly worstMissRate: number;
  readonly meanDebt: number;
  /** If asked for: the QoE of the static optimum that knows the last quarter's packets in advance. */
  readonly hindsight?: number;
}

export interface TrialTask {
  readonly variant: design.Variant;
  readonly seed: number;
  readonly hyperperiods: number;
  readonly points: number;
  readonly hindsight?: boolean;
}

function ofLightCells(byCell: readonly number[]): number {
  return (byCell[0] + byCell[3]) / 2;
}

async function hindsightQoe({ variant, seed, hyperperiods }: TrialTask): Promise<number> {
  const { status, lower } = await solve(design.scenarioOf(variant, seed, hyperperiods), { relax: false });
  if (status !== 'optimal' || lower === null)
    throw new Error(`The static optimum for seed ${seed} has the status ${status}, so ABS cannot be set beside it.`);
  return lower;
}

export default async function runTrial(task: TrialTask): Promise<Trial> {
  const { variant, seed, hyperperiods, points } = task;
  const scenario = design.scenarioOf(variant, seed, hyperperiods);
  const allowance = allowancePerPacket(scenario.guarantee);
  const length = scenario.policies.abs.hyperperiod;
  const [perStretch, perPoint] = [scenario.periods / points / length, design.POINT_PERIODS / length];
  const optimum = referenceFor(variant).qoe;
  const curve = Array.from({ length: points }, () => ({ qoe: 0, budget: 0, packets: 0, misses: 0, shortfall: 0 }));
  let arrival: number | null = null;
  let pointQoe = 0;
  // Summed as they come, so that memory does not grow with the run.
  const onHyperperiod = ({ qoe, budgets, packets, misses, shortfall }: Hyperperiod, index: number): void => {
    const stretch = curve[Math.floor(index / perStretch)];
    stretch.qoe += qoe / perStretch;
    stretch.budget += ofLightCells(budgets) / perStretch;
    stretch.packets += ofLightCells(packets) / perStretch / length;
    stretch.misses += ofLightCells(misses) / perStretch / length;
    stretch.shortfall += ofLightCells(shortfall) / allowance / perStretch / length;
    pointQoe += qoe / perPoint;
    if ((index + 1) % perPoint !== 0) return;
    if (percentAbove(pointQoe, optimum) >= -design.ARRIVED)
      arrival ??= ((index + 1) * length) / design.PAPER_HYPERPERIOD;
    pointQoe = 0;
  };
  const played = simulate(scenario, { policy: variant.policy, listHyperperiods: false, onHyperperiod });
  return {
    curve,
    arrival,
    worstMissRate: played.worstMissRate,
    meanDebt: ofLightCells((played.finalDebts ?? []).map(mean)),
    ...(task.hindsight && { hindsight: await hindsightQoe(task) }),
  };
}
