import type { SharingTable } from '../../model/sharing.js';
import { paperScenario } from '../../scenario/built-in/classics.js';
import { loadScenario } from '../../scenario/loading/load.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { Loads } from './long-run-optima.js';

/** One setting of the paper's scenario. The paper gives no starts, changes or schedules, so these are ours. */
export interface Variant {
  readonly label: string;
  readonly lightRate?: number;
  /** `abs` by default. */
  readonly policy?: string;
  /** Settings of ABS. */
  readonly abs?: Readonly<Record<string, unknown>>;
  /** What the loads become at `CHANGE_PERIOD`. */
  readonly change?: Loads;
}

/** Curves have a point for every so many periods: ten of the paper's hyperperiods. */
export const POINT_PERIODS = 200;
export const PAPER_HYPERPERIOD = 20;
export const HYPERPERIODS_PER_POINT = POINT_PERIODS / PAPER_HYPERPERIOD;
/** The length of the runs that the paper's figures are drawn from. */
export const FIGURE_HYPERPERIODS = 600;
/** The default length of the long runs, which claims about convergence are judged on. */
export const LONG_HYPERPERIODS = 8000;
/** The points of a long run's curve. */
export const LONG_POINTS = 40;
export const CHANGE_PERIOD = 4000;

/** The paper gives no V. Verdicts are for ours, and are reached again at the others with the paper's step sizes. */
export const OUR_V = 1;
export const OTHER_VS = [0.1, 10];

/** ABS has arrived once a point of its curve is within this many percent below the long-run static optimum. */
export const ARRIVED = 5;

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

function loads(lightRate: number, lightMbps = 10, heavyMbps = 10): Loads {
  return {
    light: { rate: lightRate, mbps: lightMbps },
    heavy: { rate: Number((1 - lightRate).toFixed(1)), mbps: heavyMbps },
  };
}

export const RATES: readonly Variant[] = [0.1, 0.2, 0.3, 0.4, 0.5].map((lightRate) => ({
  label: `${lightRate} / ${loads(lightRate).heavy.rate}`,
  lightRate,
}));
export const [BASE] = RATES;
export const STARTS: readonly Variant[] = [
  { label: 'no sharing' },
  { label: 'lends 16 of 20', abs: { initialSharing: lending(16) } },
  { label: 'borrows 8', abs: { initialSharing: lending(-8) } },
];
export const STEPS = {
  large: { label: '0.1', abs: { stepSize: 0.1 } },
  moderate: { label: '0.01' },
  small: { label: '0.0001', abs: { stepSize: 0.0001 } },
  falling: { label: '0.1 / √t', abs: { stepSize: 0.1, stepDecay: 0.5 } },
} satisfies Record<string, Variant>;
export const HYPERPERIODS = [5, 20, 200].map(
  (hyperperiod): Variant => ({ label: `H = ${hyperperiod}`, abs: { hyperperiod } }),
);
/** Prices grow with V, so the step shrinks with it: only the weight of the debts then differs. */
export const WEIGHTS = [0.01, 1, 100].map((v): Variant => ({ label: `V = ${v}`, abs: { v, stepSize: 0.01 / v } }));
export const WEIGHTS_AT_PAPERS_STEP = [OUR_V, ...OTHER_VS]
  .sort((a, b) => a - b)
  .map((v): Variant => ({ label: `V = ${v}`, abs: { v } }));
export const ARRIVAL_CHANGE: Variant = { label: 'ABS', change: loads(0.3) };
export const CAPACITY_CHANGE: Variant = { label: 'ABS', change: loads(0.1, 7, 12) };
export const PAPERS: Variant = { label: 'ABS' };
export const OURS: Variant = { label: 'abs-plus', policy: 'abs-plus' };

/** The no-sharing policy on the variant's workload. It needs no foresight to be the no-sharing optimum. */
export function unshared({ label, lightRate }: Variant): Variant {
  return { label, lightRate, policy: 'no-sharing' };
}

/** The variant at this V, unless it has its own or is not ABS. Variants that play alike come out equal but for the label. */
export function atV({ label, lightRate = 0.1, policy = 'abs', abs, change }: Variant, v: number): Variant {
  const settings = policy === 'abs' ? { v, stepSize: 0.01, hyperperiod: PAPER_HYPERPERIOD, ...abs } : {};
  return { label, lightRate, policy, abs: settings, change };
}

/** The loads at the end of a run. */
export function finalLoads({ lightRate = 0.1, change }: Variant): Loads {
  return change ?? loads(lightRate);
}

function changesTo({ light, heavy }: Loads): [string, unknown][] {
  return [light, heavy, heavy, light].flatMap(({ rate, mbps }, cell): [string, unknown][] => [
    [`cells.${cell}.arrivals.changes`, [{ at: CHANGE_PERIOD, rate }]],
    [`cells.${cell}.channel.changes`, [{ at: CHANGE_PERIOD, mbps }]],
  ]);
}

/** The last quarter of a run is scored. */
export function scenarioOf(
  { lightRate = 0.1, abs = {}, change }: Variant,
  seed: number,
  hyperperiods: number,
): Scenario {
  const periods = hyperperiods * PAPER_HYPERPERIOD;
  return loadScenario(
    { ...paperScenario(lightRate, loads(lightRate).heavy.rate), periods, warmup: 0.75 },
    { seed, set: { 'policies.abs': abs, ...Object.fromEntries(change ? changesTo(change) : []) } },
  );
}
