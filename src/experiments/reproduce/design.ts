import type { SharingTable } from '../../model/sharing.js';
import { paperScenario } from '../../scenario/built-in.js';
import { loadScenario } from '../../scenario/load.js';
import type { Scenario } from '../../scenario/scenario.js';

/** One setting of the paper's scenario. The paper gives no starts, changes or schedules, so these are ours. */
export interface Variant {
  readonly label: string;
  readonly lightRate?: number;
  readonly set?: Readonly<Record<string, unknown>>;
  /** Whether its arrivals or channels are its own, so that it needs its own optima. */
  readonly ownOptima?: boolean;
}

/** Curves have a point for every so many periods: ten of the paper's hyperperiods. */
export const POINT_PERIODS = 200;
export const PAPER_HYPERPERIOD = 20;
export const HYPERPERIODS_PER_POINT = POINT_PERIODS / PAPER_HYPERPERIOD;
const RUN_PERIODS = 12_000;
/** Optima and scores are over the last 3,000 periods. */
export const SCORED_PERIODS = 3000;
export const CHANGE_PERIOD = 4000;

/** A lends `slots` to B in the north and gets them back in the south; negative for the other way. */
function lending(slots: number): SharingTable {
  const [given, taken] = [Math.max(0, slots), Math.max(0, -slots)];
  return [
    [
      [20 - given, given],
      [taken, 20 - taken],
    ],
    [
      [20 - taken, taken],
      [given, 20 - given],
    ],
  ];
}

function byCell(key: string, light: unknown, heavy: unknown): Record<string, unknown> {
  return Object.fromEntries([light, heavy, heavy, light].map((value, cell) => [`cells.${cell}.${key}`, value]));
}

const abs = (label: string, settings: object): Variant => ({ label, set: { 'policies.abs': settings } });

export const BASE: Variant = { label: '0.1 / 0.9', ownOptima: true };
export const RATES: readonly Variant[] = [
  BASE,
  ...[0.2, 0.3, 0.4, 0.5].map((lightRate) => ({
    label: `${lightRate} / ${(1 - lightRate).toFixed(1)}`,
    lightRate,
    ownOptima: true,
  })),
];
export const STARTS = [
  abs('no sharing', {}),
  abs('lends 16 of 20', { initialSharing: lending(16) }),
  abs('borrows 8', { initialSharing: lending(-8) }),
];
export const STEPS = {
  large: abs('0.1', { stepSize: 0.1 }),
  moderate: abs('0.01', {}),
  small: abs('0.0001', { stepSize: 0.0001 }),
  falling: abs('0.1 / √t', { stepSize: 0.1, stepDecay: 0.5 }),
};
export const HYPERPERIODS = [5, 20, 200].map((hyperperiod) => abs(`H = ${hyperperiod}`, { hyperperiod }));
/** Prices grow with V, so the step shrinks with it: only the weight of the debts then differs. */
export const WEIGHTS = [0.01, 1, 100].map((v) => abs(`V = ${v}`, { v, stepSize: 0.01 / v }));
export const ARRIVAL_CHANGE: Variant = {
  label: 'ABS',
  ownOptima: true,
  set: byCell('arrivals.changes', [{ at: CHANGE_PERIOD, rate: 0.3 }], [{ at: CHANGE_PERIOD, rate: 0.7 }]),
};
export const CAPACITY_CHANGE: Variant = {
  label: 'ABS',
  ownOptima: true,
  set: byCell('channel.changes', [{ at: CHANGE_PERIOD, mbps: 7 }], [{ at: CHANGE_PERIOD, mbps: 12 }]),
};
export const PAPERS: Variant = { label: 'ABS' };
export const OURS: Variant = { label: 'abs-plus' };

export const VARIANTS: readonly Variant[] = [
  ...RATES,
  ARRIVAL_CHANGE,
  CAPACITY_CHANGE,
  PAPERS,
  OURS,
  ...STARTS,
  ...Object.values(STEPS),
  ...HYPERPERIODS,
  ...WEIGHTS,
];

export function scenarioOf({ lightRate = 0.1, set }: Variant, seed: number): Scenario {
  const warmup = 1 - SCORED_PERIODS / RUN_PERIODS;
  return loadScenario(
    { ...paperScenario(lightRate, Number((1 - lightRate).toFixed(1))), periods: RUN_PERIODS, warmup },
    { seed, set },
  );
}

/** The optima of the paper's figures. */
export const DRAWN_OPTIMA = ['no-sharing', 'static', 'dynamic'] as const;
export type DrawnOptimum = (typeof DRAWN_OPTIMA)[number];
