// How abs-plus fares on the paper's scenario and on others. Further scenario files may be given as arguments.
import { optimumRow } from '../dist/experiments/rows/optimum-row.js';
import { policyRow } from '../dist/experiments/rows/policy-row.js';
import { relateRows } from '../dist/experiments/rows/relations.js';
import { type Hyperperiod, loadScenario, type Row, simulate, studyOf, summarise } from '../dist/index.js';
import { summaryTables } from '../dist/report/tables/summary-tables.js';
import { mean } from '../dist/statistics/student.js';
import { byCell, commandOf, givenScenarios, otherScenarios, type Settings } from './harness/policy-scenarios.js';
import { publish } from './harness/publish.js';

const PAPER_SEEDS = Array.from({ length: 20 }, (_, index) => index + 1);
const OTHER_SEEDS = [1, 2, 3];
const GAP = 1e-3;
const SWAP_HYPERPERIOD = 150;

function paperRows(): string[][] {
  const play = (policy: string, set: Settings): Hyperperiod[][] =>
    PAPER_SEEDS.map((seed) => simulate(loadScenario('paper', { seed, set }), { policy }).hyperperiods);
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
  const figures = [
    'hyperperiods 6 to 15: QoE',
    "hyperperiods 6 to 15: light cells' misses (%)",
    'hyperperiods 51 to 300: QoE',
    "hyperperiods 51 to 300: light cells' pooled shortfall / allowed",
    '21st to 40th hyperperiod after the rates swap: QoE',
  ];
  return figures.map((name, k) => [name, ours[k].toFixed(2), papers[k].toFixed(2)]);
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
  for (const seed of OTHER_SEEDS) {
    // compare would solve the exact optima too, which these tables leave out.
    const seeded = { ...scenario, seed };
    const rows: Row[] = [];
    for (const name of ['no-sharing', 'static', 'dynamic'] as const)
      rows.push(await optimumRow(seeded, name, { gap: GAP }));
    for (const policy of ['abs', 'abs-plus']) rows.push(await policyRow(seeded, policy, {}));
    runs.push({ seed, gap: GAP, rows: relateRows(rows) });
  }
  studies.push(studyOf(scenario, runs));
}
const points = studies
  .flatMap((study) => summarise(study))
  .map((point) => ({ ...point, rows: point.rows.filter(({ name }) => name === 'static' || name.startsWith('abs')) }));
publish('abs-plus', 'abs-plus', commandOf('abs-plus'), [
  {
    title: "The paper's scenario, default settings: means over 20 seeds",
    headers: ['', 'abs-plus', 'abs'],
    sections: [{ rows: paperRows() }],
    notes: [],
  },
  ...summaryTables({ ...studies[0], name: 'Other scenarios, with the same defaults' }, points),
]);
