// The scenarios on which our own policies are measured.
import { loadScenario, type Scenario } from '../../dist/index.js';

export type Settings = Record<string, unknown>;
export const byCell = (key: string, light: unknown, heavy: unknown): Settings =>
  Object.fromEntries([light, heavy, heavy, light].map((value, cell) => [`cells.${cell}.${key}`, value]));
export const paper = (name: string, set: Settings): Scenario => loadScenario('paper', { set: { name, ...set } });

const threeOperators = [...'ABC'].flatMap((operator, i) =>
  ['x', 'y', 'z'].map((region, j) => ({
    operator,
    region,
    clients: 24,
    arrivals: { rate: [0.9, 0.15, 0.45][(i + j) % 3] },
  })),
);

export const OVERLOADED_NAME = '100 clients at 10 Mbit/s (overloaded)';
export const RAYLEIGH_NAME = 'Rayleigh fading, 2 MHz, 20 dB';
export const RAYLEIGH: Settings = { 'cells.*.channel': { model: 'rayleigh', bandwidthMhz: 2, meanSnrDb: 20 } };

export const NAMING =
  "A scenario is named by how it differs from the paper's scenario, except for day-night, which is built in, and those with more operators, which the script defines.";

export function otherScenarios(): Scenario[] {
  return [
    paper('rates 0.25 and 0.75', byCell('arrivals.rate', 0.25, 0.75)),
    paper('equal rates', byCell('arrivals.rate', 0.5, 0.5)),
    paper('10 clients, 8 slots', { 'cells.*.clients': 10, slotsPerPeriod: 8 }),
    paper('100 clients at 32 Mbit/s', { 'cells.*.clients': 100, 'cells.*.channel.mbps': 32 }),
    paper(OVERLOADED_NAME, { 'cells.*.clients': 100 }),
    loadScenario({ name: 'three operators', warmup: 0.5, cells: threeOperators }),
    paper('Markov channels', { 'cells.*.channel': { model: 'markov', mbps: [8, 25], leave: [0.02, 0.02] } }),
    paper(RAYLEIGH_NAME, RAYLEIGH),
    paper(
      'bursts in the light cells',
      byCell('arrivals', { model: 'markov', rates: [0.05, 0.25], leave: [0.01, 0.03], together: true }, { rate: 0.8 }),
    ),
    loadScenario('day-night'),
  ];
}
