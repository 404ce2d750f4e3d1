// One default run of the benchmark, with the C example as the native baseline, and a seeded search for the worst input.
import { Allocator, bench } from '../dist/index.js';
import { packageFile } from '../dist/io/package-files.js';
import { brief, nanoseconds } from '../dist/report/number-text.js';
import { benchTables } from '../dist/report/tables/bench-table.js';
import { publish } from './harness/publish.js';
import { worstPasses } from './harness/worst-input.js';

const started = performance.now();
const report = await bench({ allocators: [packageFile('docs/examples/allocator.c')], onWarning: console.error });
const seconds = (performance.now() - started) / 1000;

const rows = report.results
  .filter(({ implementation }) => implementation === 'simd')
  .map((simd) => {
    const peers = report.results.filter(
      ({ workload, clients }) => workload === simd.workload && clients === simd.clients,
    );
    const overSimd = (times: readonly number[]): string =>
      times.length > 0 ? `${brief(Math.min(...times) / simd.medianNs)}×` : '-';
    const timesOf = (name: string): number[] =>
      peers.flatMap(({ implementation, medianNs }) => (implementation === name ? medianNs : []));
    return [
      `${simd.workload}/${simd.clients}`,
      nanoseconds(simd.medianNs),
      ...['allocator', 'scalar', 'bisection'].map((name) => overSimd(timesOf(name))),
      overSimd(peers.flatMap(({ solveNs }) => solveNs ?? [])),
    ];
  });
publish('allocator', 'The allocator', 'npx tsx benchmarks/allocator.ts', [
  {
    title: "Median times as multiples of the SIMD kernel's",
    headers: ['workload', 'simd', 'native C', 'scalar', 'bisection', 'fastest LP, solving alone'],
    sections: [{ rows }],
    notes: [
      'Native C is docs/examples/allocator.c, named "allocator" below, where each median has its interval.',
      `The worst input that a seeded search finds takes the SIMD kernel ${worstPasses(new Allocator({ capacity: 64 }))} passes. The run took ${seconds.toFixed(0)} s.`,
    ],
  },
  ...benchTables(report),
]);
