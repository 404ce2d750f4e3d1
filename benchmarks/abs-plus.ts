// The targets of abs-plus, and how it fares on other scenarios. Further scenario files may be given as arguments.
import { basename } from 'node:path';
import { compare, type Hyperperiod, loadScenario, type Scenario, simulate, studyOf, summarise } from '../dist/index.js';
import { summaryTables } from '../dist/report/tables/summary-tables.js';
import { mean } from '../dist/statistics/student.js';
import { publish, verdict } from './harness/publish.js';

const TARGET_SEEDS = Array.from({ length: 20 }, (_, index) => index + 1);
const OTHER_SEEDS = [1, 2, 3];
const SWAP_HYPERPERIOD = 150;

type Settings = Record<string, unknown>;
const byCell = (key: string, light: unknown, heavy: unknown): Settings =>
  Object.fromEntries([light, heavy, heavy, light].map((value, cell) => [`cells.${cell}.${key}`, value]));
const paper = (name: string, set: Settings): Scenario => loadScenario('paper', { set: { name, ...set } });

function targetRows(): string[][] {
  const play = (policy: string, set: Settings): Hyperperiod[][] =>
    TARGET_SEEDS.map((seed) => simulate(loadScenario('paper', { seed, set }), { policy }).hyperperiods);
  const at = 20 * SWAP_HYPERPERIOD;
  const swap = byCell('arrivals.changes', [{ at, rate: 0.9 }], [{ at, rate: 0.1 }]);
  const [ours, papers] = ['abs-plus', 'abs'].map((policy) => {
    const [steady, swapped] = [play(policy, {}), play(policy, swap)];
    const over = (runs: Hyperperiod[][], first: number, last: number): Hyperperiod[] =>
      runs.flatMap((run) => run.slice(first - 1, last));
    const qoe = (window: Hyperperiod[]): number => mean(window.map((each) => each.qoe));
    const light = (window: Hyperperiod[], key: 'misses' | 'shortfall'): number =>
      mean(window.map((each) => each[key][0] + each[key][3])) /
      mean(window.map(({ packets }) => packets[0] + packets[3]));
    const [early, late] = [over(steady, 6, 15), over(steady, 51, 300)];
    return [
      qoe(early),
      100 * light(early, 'misses'),
      qoe(late),
      light(late, 'shortfall') / 0.0004,
      qoe(over(swapped, SWAP_HYPERPERIOD + 21, SWAP_HYPERPERIOD + 40)),
    ];
  });
  const targets = [
    ['hyperperiods 6 to 15: QoE', 'at least', 45.7],
    ["hyperperiods 6 to 15: light cells' misses (%)", 'at most', 5],
    ['hyperperiods 51 to 300: QoE', 'at least', 45.7],
    ["hyperperiods 51 to 300: light cells' pooled shortfall / allowed", 'at most', 2],
    ['21st to 40th hyperperiod after the rates swap: QoE', 'at least', 45.2],
  ] as const;
  return targets.map(([name, side, bound], k) => [
    name,
    `${side} ${bound}`,
    ours[k].toFixed(2),
    papers[k].toFixed(2),
    verdict(side === 'at least' ? ours[k] >= bound : ours[k] <= bound),
  ]);
}

const threeOperators = [...'ABC'].flatMap((operator, i) =>
  ['x', 'y', 'z'].map((region, j) => ({
    operator,
    region,
    clients: 24,
    arrivals: { rate: [0.9, 0.15, 0.45][(i + j) % 3] },
  })),
);
const scenarios = [
  paper('rates 0.25 and 0.75', byCell('arrivals.rate', 0.25, 0.75)),
  paper('equal rates', byCell('arrivals.rate', 0.5, 0.5)),
  paper('10 clients, 8 slots', { 'cells.*.clients': 10, slotsPerPeriod: 8 }),
  paper('100 clients at 32 Mbit/s', { 'cells.*.clients': 100, 'cells.*.channel.mbps': 32 }),
  paper('100 clients at 10 Mbit/s (overloaded; this one shaped the fallbacks)', { 'cells.*.clients': 100 }),
  loadScenario({ name: 'three operators', warmup: 0.5, cells: threeOperators }),
  paper('Markov channels', { 'cells.*.channel': { model: 'markov', mbps: [8, 25], leave: [0.02, 0.02] } }),
  paper('Rayleigh fading, 20 dB (such fading shaped the fallbacks too)', {
    'cells.*.channel': { model: 'rayleigh', bandwidthMhz: 2, meanSnrDb: 20 },
  }),
  paper(
    'bursts in the light cells',
    byCell('arrivals', { model: 'markov', rates: [0.05, 0.25], leave: [0.01, 0.03], together: true }, { rate: 0.8 }),
  ),
  loadScenario('day-night'),
  ...process.argv.slice(2).map((file) => loadScenario(file)),
];
const studies = [];
for (const scenario of scenarios) {
  const runs = [];
  for (const seed of OTHER_SEEDS) runs.push(await compare({ ...scenario, seed }, { gap: 1e-3 }));
  studies.push(studyOf(scenario, runs));
}
const points = studies
  .flatMap((study) => summarise(study))
  .map((point) => ({ ...point, rows: point.rows.filter(({ name }) => name === 'static' || name.startsWith('abs')) }));
const command = ['npx tsx benchmarks/abs-plus.ts', ...process.argv.slice(2).map((file) => basename(file))].join(' ');
publish('abs-plus', 'abs-plus', command, [
  {
    title: "The paper's scenario, default settings: means over 20 seeds",
    headers: ['', 'target', 'abs-plus', 'abs', ''],
    wordColumns: [0, 1, 4],
    sections: [{ rows: targetRows() }],
    notes: [],
  },
  ...summaryTables({ ...studies[0], name: 'Other scenarios, with the same defaults' }, points),
]);
