// The allocator's targets, from one default run of the benchmark and a seeded search for its worst input.
import { Allocator, bench } from '../dist/index.js';
import { brief } from '../dist/report/figures.js';
import { benchTable } from '../dist/report/tables/bench-table.js';
import { publish, verdict } from './harness/publish.js';
import { MOST_PASSES, worstPasses } from './harness/worst-input.js';

const started = performance.now();
const report = await bench();
const seconds = (performance.now() - started) / 1000;
const ns = (name: string): number => report.results.find((result) => result.name === name)?.medianNs ?? Number.NaN;
const simd = ns('simd/mixed/27');
const overBisection = ns('bisection/mixed/27') / simd;
const overLp = Math.min(...['glpk', 'jslp', 'highs'].map((solver) => ns(`${solver}/mixed/27`))) / simd;
const perClient = (workload: string): string[] => {
  const [few, many] = [27, 10_000].map((clients) => ns(`simd/${workload}/${clients}`) / clients);
  return [
    `${workload}: time per client at 10,000 is no worse than at 27`,
    `${brief(many)} against ${brief(few)} ns`,
    verdict(many <= few),
  ];
};
const worst = worstPasses(new Allocator({ capacity: 64 }));
const rows = [
  ['mixed, 27 clients: 20 times faster than bisection', `${brief(overBisection)} times`, verdict(overBisection >= 20)],
  ['mixed, 27 clients: 5,000 times faster than the fastest LP', `${brief(overLp)} times`, verdict(overLp >= 5000)],
  ...['uniform', 'mixed', 'overloaded'].map(perClient),
  [
    `the worst input that a seeded search finds takes at most ${MOST_PASSES} passes`,
    `${worst} passes`,
    verdict(worst <= MOST_PASSES),
  ],
  ['the default run takes under 45 s', `${seconds.toFixed(0)} s`, verdict(seconds < 45)],
];
publish('allocator', 'The allocator', 'npx tsx benchmarks/allocator.ts', [
  {
    title: 'Targets for the SIMD kernel',
    headers: ['target', 'measured', ''],
    wordColumns: [0, 1, 2],
    sections: [{ rows }],
    notes: [],
  },
  benchTable(report),
]);
