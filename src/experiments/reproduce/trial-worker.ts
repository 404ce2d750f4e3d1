import { allowancePerPacket } from '../../model/guarantee.js';
import { solve } from '../../optimum/solve.js';
import { type Hyperperiod, simulate } from '../../simulation/simulate.js';
import { mean } from '../../statistics/student.js';
import { optimumRow } from '../rows/optimum-row.js';
import { DRAWN_OPTIMA, type DrawnOptimum, OURS, POINT_PERIODS, scenarioOf, VARIANTS } from './design.js';

/** The light cells are A in the north and B in the south. Misses are in percent, and shortfall is over the allowance. */
export interface Reading {
  readonly qoe: number;
  readonly budget: number;
  readonly misses: number;
  readonly shortfall: number;
}

/** One variant under one seed. */
export interface Trial {
  readonly curve: readonly Reading[];
  /** Over the scored periods. */
  readonly end: Reading;
  readonly worstMissRate: number;
  readonly meanDebt: number;
  readonly optima?: Readonly<Record<DrawnOptimum, Reading>>;
  readonly feasibleWithoutSharing?: boolean;
}

const LIGHT_CELLS = [0, 3];

function ofLightCells(byCell: readonly number[]): number {
  return mean(LIGHT_CELLS.map((cell) => byCell[cell]));
}

export default async function runTrial({ variant: place, seed }: { variant: number; seed: number }): Promise<Trial> {
  const variant = VARIANTS[place];
  const scenario = scenarioOf(variant, seed);
  const allowance = allowancePerPacket(scenario.guarantee);
  const played = simulate(scenario, { policy: variant === OURS ? 'abs-plus' : 'abs' });
  const read = (run: readonly Hyperperiod[]): Reading => {
    const [budget, packets, misses, shortfall] = (['budgets', 'packets', 'misses', 'shortfall'] as const).map((key) =>
      mean(run.map((each) => ofLightCells(each[key]))),
    );
    return {
      qoe: mean(run.map(({ qoe }) => qoe)),
      budget,
      misses: (100 * misses) / packets,
      shortfall: shortfall / packets / allowance,
    };
  };
  const perPoint = POINT_PERIODS / played.hyperperiodLength;
  const trial = {
    curve: Array.from({ length: scenario.periods / POINT_PERIODS }, (_, point) =>
      read(played.hyperperiods.slice(point * perPoint, (point + 1) * perPoint)),
    ),
    end: read(played.hyperperiods.slice(-played.scoredPeriods / played.hyperperiodLength)),
    worstMissRate: played.worstMissRate,
    meanDebt: ofLightCells((played.finalDebts ?? []).map(mean)),
  };
  if (!variant.ownOptima) return trial;
  const optima: Partial<Record<DrawnOptimum, Reading>> = {};
  for (const name of DRAWN_OPTIMA) {
    const row = await optimumRow(scenario, name, {});
    if (row.status !== 'optimal' || row.infeasibleGuarantee)
      throw new Error(
        `The ${name} optimum for seed ${seed} is ${row.infeasibleGuarantee ? 'infeasible' : 'not settled'}, so it cannot be drawn.`,
      );
    optima[name] = {
      qoe: row.qoe as number,
      budget: ofLightCells(row.budgets ?? []),
      misses: Number.NaN,
      shortfall: Number.NaN,
    };
  }
  const alone = await solve(scenario, { sharing: 'none', guarantee: 'hinge', gap: 1, relax: false });
  return { ...trial, optima: optima as Trial['optima'], feasibleWithoutSharing: alone.status !== 'infeasible' };
}
