// QoE against the periods between renegotiations. Usage: npx tsx benchmarks/coordination.ts [FOLDER FOR THE JOBS]

import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  loadScenario,
  openStudy,
  type PointSummary,
  type RowSummary,
  simulate,
  summarise,
  sweep,
} from '../dist/index.js';
import { writeFileAtomically } from '../dist/io/files/write-file.js';
import { packageFile } from '../dist/io/package-files.js';
import { drawChart } from '../dist/report/charts/draw.js';
import { csvLine } from '../dist/report/csv.js';
import { upperBound, withInterval } from '../dist/report/number-text.js';
import { studyGalleries } from '../dist/report/study-figures.js';
import { FORESIGHT_NOTE } from '../dist/report/tables/ceiling-text.js';
import { seedsKept } from '../dist/report/tables/guarantee-text.js';
import type { TextTable } from '../dist/report/text-table.js';
import { type Estimate, estimate } from '../dist/statistics/student.js';
import { publish } from './harness/publish.js';

const LOADS: Readonly<Record<string, string>> = { paper: 'Steady', bursts: 'Bursty', 'day-night': 'Daily' };
const POLICIES = ['abs-exact', 'abs-plus', 'abs'];

const TUNING = { seeds: [11, 12, 13], v: [0.01, 0.1, 1], stepTimesH: [0.1, 0.3, 1, 2, 4, 10, 30] };

const out = process.argv[2] ?? mkdtempSync(join(tmpdir(), 'coordination-'));
await sweep(packageFile('docs/examples/coordination.yaml'), { out });
const study = openStudy(out);
const points = summarise(study);

function rowOf({ rows }: PointSummary, name: string): RowSummary {
  return rows.find((row) => row.name === name) as RowSummary;
}

/** A mean is over the seeds in which the optimum settled, so any others are counted beside it. */
function optimumText(point: PointSummary, name: string): string {
  const { metrics, counts } = rowOf(point, name);
  return `${withInterval(metrics.qoe, 2)}${counts.ok < study.seeds.length ? ` (${counts.ok} seeds)` : ''}`;
}

/** ABS at the V and step that keep the guarantee in most tuning seeds, and then score most. Gives its QoE and "kept". */
function retunedCells(scenario: string, hyperperiod: number): string[] {
  const play = (seeds: readonly number[], abs: object): { qoe: Estimate; kept: number } => {
    const runs = seeds.map((seed) =>
      simulate(loadScenario(`suite-1/${scenario}`, { seed, set: { 'policies.abs': abs } }), {
        listHyperperiods: false,
      }),
    );
    return { qoe: estimate(runs.map(({ qoe }) => qoe)), kept: runs.filter(({ satisfied }) => satisfied === 1).length };
  };
  const [best] = TUNING.v
    .flatMap((v) => TUNING.stepTimesH.map((product) => ({ v, hyperperiod, stepSize: product / hyperperiod })))
    .map((abs) => ({ abs, ...play(TUNING.seeds, abs) }))
    .sort((one, other) => other.kept - one.kept || other.qoe.mean - one.qoe.mean);
  const { qoe, kept } = play(study.seeds, best.abs);
  return [withInterval(qoe, 2), `${kept}/${study.seeds.length}`];
}

function tableFor(scenario: string): TextTable {
  const own = points.filter((point) => point.scenario === scenario);
  const widest = Math.max(...own.map((point) => rowOf(point, 'abs').ceiling?.gap ?? 0));
  const policyCells = (point: PointSummary): string[] =>
    POLICIES.flatMap((name) => [
      withInterval(rowOf(point, name).metrics.qoe, 2),
      seedsKept(rowOf(point, name), 'exact'),
    ]);
  return {
    title: `${LOADS[scenario]} load (suite-1/${scenario}): QoE, with 95% intervals over ${study.seeds.length} seeds`,
    headers: ['H', 'OPT-H', ...POLICIES.flatMap((name) => [name, 'kept']), 'abs, retuned', 'kept'],
    sections: [
      {
        rows: own.map((point) => [
          String(point.values[0]),
          optimumText(point, 'periodic-exact'),
          ...policyCells(point),
          ...retunedCells(scenario, Number(point.values[0])),
        ]),
      },
    ],
    notes: [
      `At H = 1 the optimum is ${optimumText(own[0], 'dynamic-exact')}, with one sharing agreed once it is ${optimumText(own[0], 'static-exact')}, and with no sharing and no guarantee it is ${optimumText(own[0], 'no-sharing')}. Every OPT-H is proven to within ${upperBound(100 * widest, 2)}%.`,
    ],
  };
}

const [{ figures }] = studyGalleries(study, points);
for (const { caption, chart, data } of figures) {
  writeFileAtomically(packageFile(`results/coordination/${caption}.svg`), await drawChart(chart));
  writeFileAtomically(packageFile(`results/coordination/${caption}.csv`), data.map(csvLine).join(''));
}
publish(
  'coordination',
  'What coordination is worth',
  'npx tsx benchmarks/coordination.ts',
  Object.keys(LOADS).map(tableFor),
  `The operators renegotiate their lending every H periods. OPT-H is the best that they could then do under the miss guarantee, and so it is the policies' ceiling. ${FORESIGHT_NOTE} "Kept" counts the seeds in which a policy kept that guarantee; only there does the ceiling bind it. ABS has the settings that are best on the suite at H = 20, with its step in inverse proportion to H. Retuned, it has the best of ${TUNING.v.length * TUNING.stepTimesH.length} settings for that load and that H, chosen on seeds ${TUNING.seeds.join(', ')}. The sweep is [coordination.yaml](../docs/examples/coordination.yaml), and its charts are in \`results/coordination/\`.`,
);
