// The scenarios of the standard suite, version 1. Papers cite them, so none may ever change: make a version 2 instead.
import type { ScenarioInput } from '../schema/scenario.js';
import { DAY_NIGHT, paperScenario } from './classics.js';

export interface SuiteEntry {
  /** Why it is in the suite. */
  readonly reason: string;
  readonly scenario: ScenarioInput & { readonly name: string };
}

type CellInput = ScenarioInput['cells'][number];
type Traffic = Omit<CellInput, 'operator' | 'region'>;

/** Two operators in two regions, each quiet where the other is busy. */
function crossed(quiet: Traffic, busy: Traffic, common: Traffic = {}): CellInput[] {
  return [
    { operator: 'A', region: 'north', ...common, ...quiet },
    { operator: 'B', region: 'north', ...common, ...busy },
    { operator: 'A', region: 'south', ...common, ...busy },
    { operator: 'B', region: 'south', ...common, ...quiet },
  ];
}

/** As many regions as operators, with the rates moved on by one operator in each. */
function rotated(clients: number, rates: readonly number[]): CellInput[] {
  return rates.flatMap((_, region) =>
    rates.map((_, operator) => ({
      operator: 'ABCDE'[operator],
      region: `r${region + 1}`,
      clients,
      arrivals: { rate: rates[(operator + region) % rates.length] },
    })),
  );
}

function at(rate: number): Traffic {
  return { arrivals: { rate } };
}

function entry(name: string, reason: string, scenario: ScenarioInput): SuiteEntry {
  return { reason, scenario: { periods: 4000, warmup: 0.5, ...scenario, name } };
}

/** Cloud gaming at 8 Mbit/s and 60 frames a second, from masts about 200 m apart. The quiet cells have a quarter of the players. */
export function urbanGaming(busyClients: number): ScenarioInput {
  const placement = { maxDistanceM: 115, interferenceMarginDb: 3 };
  return {
    periods: 3000,
    warmup: 0.5,
    periodMs: 1000 / 60,
    // The paper's curve, stretched so that a frame misses when it gets less than its 8 Mbit/s: Q(8) = ln(1.25) / 0.8.
    quality: { scaleMbps: 8, offsetMbps: 2 },
    guarantee: { minQuality: 0.2789 },
    cells: crossed(
      { clients: Math.round(busyClients / 4) },
      { clients: busyClients },
      {
        ...at(1),
        frames: { model: 'xr' },
        channel: { model: 'nr', bandwidthMhz: 40, subcarrierKhz: 30, layers: 2, cqiTable: 2, placement },
      },
    ),
  };
}

export const SUITE_1: readonly SuiteEntry[] = [
  entry('paper', "The paper's own setting: each operator is busy where the other is nearly idle.", paperScenario()),
  entry('mild-imbalance', 'There is little to gain, so a policy that wanders loses it.', {
    cells: crossed(at(0.35), at(0.65)),
  }),
  entry('bursts', 'The quiet cells have bursts of traffic, which punish a policy that lends too much.', {
    cells: crossed(
      { arrivals: { model: 'markov', rates: [0.08, 0.32], leave: [0.02, 0.05], together: true } },
      at(0.85),
    ),
  }),
  entry('load-swap', 'The busy and the quiet cells change places while the score runs, so lending must be undone.', {
    cells: crossed(
      { arrivals: { rate: 0.2, changes: [{ at: 2800, rate: 0.8 }] } },
      { arrivals: { rate: 0.8, changes: [{ at: 2800, rate: 0.2 }] } },
    ),
  }),
  entry('day-night', 'Three regions peak at different hours, so the best lending drifts all day.', DAY_NIGHT),
  entry('fading', 'Deep fades make a few packets too dear to save, so a policy must choose its misses.', {
    cells: crossed(at(0.2), at(0.8), { channel: { model: 'rayleigh', bandwidthMhz: 2, meanSnrDb: 18 } }),
  }),
  entry(
    'urban-gaming',
    'Walkers in a 5G cell play cloud games, so channels differ by client and frames by size.',
    urbanGaming(28),
  ),
  entry('classes', 'A third of the clients watch sport, which needs twice the rate and gains less from it.', {
    cells: crossed(at(0.15), at(0.75), {
      clients: 30,
      classes: [{ name: 'sport', clients: 10, quality: { gamma: 1.2, scaleMbps: 0.65 } }],
    }),
  }),
  entry('unequal-operators', 'A large operator meets a small one, so the balance of lending binds.', {
    cells: [
      { operator: 'A', region: 'north', clients: 40, ...at(0.8) },
      { operator: 'B', region: 'north', clients: 12, ...at(0.3) },
      { operator: 'A', region: 'south', clients: 40, ...at(0.3) },
      { operator: 'B', region: 'south', clients: 18, ...at(0.8) },
    ],
  }),
  entry('three-operators', 'Lending is balanced pair by pair, which matters from three operators on.', {
    cells: rotated(30, [0.9, 0.2, 0.4]),
  }),
  entry('five-operators', 'Many small cells give noisy prices, and ten pairs must each stay balanced.', {
    slotsPerPeriod: 7,
    periods: 3000,
    cells: rotated(10, [0.9, 0.2, 0.6, 0.2, 0.4]),
  }),
  entry('whole-slots', 'A real scheduler hands out whole slots, so some of every budget is lost to rounding.', {
    slotsPerPeriod: 40,
    wholeSlots: true,
    cells: crossed(at(0.2), at(0.8)),
  }),
  entry(
    'overload',
    'Even all slots of a region cannot serve everyone, so 25% of misses are allowed and must be spread fairly.',
    {
      guarantee: { missRate: 0.25 },
      cells: crossed(at(0.25), at(0.85), { clients: 48 }),
    },
  ),
];
