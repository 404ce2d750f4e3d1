// How abs-plus fares on the paper's scenario and on others. Usage: abs-plus.ts [FOLDER], where
// ireland.yaml describes FOLDER.
import { optimumRow } from '../dist/experiments/rows/optimum-row.js';
import { policyRow } from '../dist/experiments/rows/policy-row.js';
import { relateRows } from '../dist/experiments/rows/relations.js';
import { type Hyperperiod, loadScenario, type Row, simulate, studyOf, summarise } from '../dist/index.js';
import { summaryTables } from '../dist/report/tables/summary-tables.js';
import { mean } from '../dist/statistics/student.js';
import { irelandFor } from './harness/ireland.js';
import { byCell, NAMING, OVERLOADED_NAME, otherScenarios, type Settings } from './harness/policy-scenarios.js';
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
    "hyperperiods 51 to 300: light cells' total shortfall, over their total allowance",
    '21st to 40th hyperperiod after the rates swap: QoE',
  ];
  return figures.map((name, k) => [name, ours[k].toFixed(2), papers[k].toFixed(2)]);
}

const ireland = irelandFor('abs-plus');
const scenarios = [...otherScenarios(), ...ireland.scenarios];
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
const [others, ...differences] = summaryTables({ ...studies[0], name: 'Other scenarios' }, points);
const TUNING = `abs-plus has the same default settings throughout. Its fallbacks were tuned on Rayleigh fading and on ${OVERLOADED_NAME}, so those figures may flatter it.`;
publish(
  'abs-plus',
  'abs-plus beside abs',
  ireland.command,
  [
    {
      title: `The paper's scenario with default settings: means over ${PAPER_SEEDS.length} seeds`,
      headers: ['', 'abs-plus', 'abs'],
      sections: [{ rows: paperRows() }],
      notes: [
        `For the last row, the light cells and the heavy cells swap their rates after ${SWAP_HYPERPERIOD} hyperperiods.`,
      ],
    },
    { ...others, notes: [NAMING, TUNING, ireland.note, ...others.notes] },
    ...differences,
  ],
  '[`abs-plus`](../docs/policies.md#abs-plus) is our policy for the hinge. This page shows how soon it finds a good sharing, and how far its shortfall is from the allowance. It keeps the total of a cell near the limit, but not that of each client.',
);
