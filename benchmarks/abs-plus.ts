// The targets of abs-plus, and how it fares on other scenarios. Further scenario files may be given as arguments.
import { compare, type Hyperperiod, loadScenario, simulate, studyOf, summarise } from '../dist/index.js';
import { summaryTables } from '../dist/report/tables/summary-tables.js';
import { mean } from '../dist/statistics/student.js';
import { byCell, commandOf, givenScenarios, otherScenarios, type Settings } from './harness/policy-scenarios.js';
import { publish, verdict } from './harness/publish.js';

const TARGET_SEEDS = Array.from({ length: 20 }, (_, index) => index + 1);
const OTHER_SEEDS = [1, 2, 3];
const SWAP_HYPERPERIOD = 150;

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

const scenarios = [
  ...otherScenarios({
    overloaded: '100 clients at 10 Mbit/s (overloaded; this one shaped the fallbacks)',
    rayleigh: 'Rayleigh fading, 20 dB (such fading shaped the fallbacks too)',
  }),
  ...givenScenarios(),
];
const studies = [];
for (const scenario of scenarios) {
  const runs = [];
  for (const seed of OTHER_SEEDS)
    runs.push(await compare({ ...scenario, seed }, { gap: 1e-3, policies: ['abs', 'abs-plus'] }));
  studies.push(studyOf(scenario, runs));
}
const points = studies
  .flatMap((study) => summarise(study))
  .map((point) => ({ ...point, rows: point.rows.filter(({ name }) => name === 'static' || name.startsWith('abs')) }));
publish('abs-plus', 'abs-plus', commandOf('abs-plus'), [
  {
    title: "The paper's scenario, default settings: means over 20 seeds",
    headers: ['', 'target', 'abs-plus', 'abs', ''],
    wordColumns: [0, 1, 4],
    sections: [{ rows: targetRows() }],
    notes: [],
  },
  ...summaryTables({ ...studies[0], name: 'Other scenarios, with the same defaults' }, points),
]);
