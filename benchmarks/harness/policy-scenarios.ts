// The scenarios on which our own policies are tried.
import { basename } from 'node:path';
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

export const RAYLEIGH: Settings = { 'cells.*.channel': { model: 'rayleigh', bandwidthMhz: 2, meanSnrDb: 20 } };

/** `overloaded` and `rayleigh` name those two scenarios, so that a script can say what they shaped. */
export function otherScenarios(names: { overloaded: string; rayleigh: string }): Scenario[] {
  return [
    paper('rates 0.25 and 0.75', byCell('arrivals.rate', 0.25, 0.75)),
    paper('equal rates', byCell('arrivals.rate', 0.5, 0.5)),
    paper('10 clients, 8 slots', { 'cells.*.clients': 10, slotsPerPeriod: 8 }),
    paper('100 clients at 32 Mbit/s', { 'cells.*.clients': 100, 'cells.*.channel.mbps': 32 }),
    paper(names.overloaded, { 'cells.*.clients': 100 }),
    loadScenario({ name: 'three operators', warmup: 0.5, cells: threeOperators }),
    paper('Markov channels', { 'cells.*.channel': { model: 'markov', mbps: [8, 25], leave: [0.02, 0.02] } }),
    paper(names.rayleigh, RAYLEIGH),
    paper(
      'bursts in the light cells',
      byCell('arrivals', { model: 'markov', rates: [0.05, 0.25], leave: [0.01, 0.03], together: true }, { rate: 0.8 }),
    ),
    loadScenario('day-night'),
  ];
}

/** The scenario files given as arguments. */
export function givenScenarios(): Scenario[] {
  return process.argv.slice(2).map((file) => loadScenario(file));
}

/** The command that ran this script, without the files' folders. */
export function commandOf(script: string): string {
  return [`npx tsx benchmarks/${script}.ts`, ...process.argv.slice(2).map((file) => basename(file))].join(' ');
}
