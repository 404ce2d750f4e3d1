import type { BenchReport } from '../../bench/bench.js';
import type { BenchResult } from '../../bench/measure.js';
import { doubtful } from '../../bench/verdict.js';
import { describeMachine } from '../../io/machine.js';
import { median } from '../../statistics/order.js';
import { ABSENT, brief, fixed, nanoseconds, plural, signed } from '../figures.js';
import { renderTables } from '../render.js';
import type { TextTable } from '../text-table.js';

function timingsTable({ results, machine, bandshare }: BenchReport): TextTable {
  const groupOf = ({ implementation, workload, clients }: BenchResult): string =>
    ['projection', 'period'].includes(implementation) ? 'the period loop' : `${workload}, ${plural(clients, 'client')}`;
  const cellsOf = (result: BenchResult): string[] => [
    result.name,
    nanoseconds(result.medianNs),
    `${nanoseconds(result.lowNs).replace(` ${nanoseconds(result.highNs).split(' ')[1]}`, '')} to ${nanoseconds(result.highNs)}`,
    nanoseconds(result.p99Ns),
    fixed(result.passes, 2),
    result.ratioToSimd === undefined ? ABSENT : `${brief(result.ratioToSimd)}×`,
    result.qoeLoss === undefined ? ABSENT : String(Number(result.qoeLoss.toPrecision(2))),
  ];
  return {
    title: `bandshare ${bandshare} on ${describeMachine(machine)}`,
    headers: ['case', 'median', '95% interval', 'p99', 'passes', 'to simd', 'QoE lost'],
    sections: [...new Set(results.map(groupOf))].map((heading) => ({
      heading,
      rows: results.filter((result) => groupOf(result) === heading).map(cellsOf),
    })),
    notes: [
      'Times are per call, copying included; p99 is over batches of about 20 µs. "QoE lost" is the exact answer\'s total quality less the LP\'s, per solve; it is negative where the LP trades debt for quality.',
    ],
  };
}

/** With a gate, just the cases that regressed. */
export function benchTable(report: BenchReport): TextTable {
  const { gate } = report;
  if (!gate) return timingsTable(report);
  const change = (pick: typeof Math.min): string =>
    `${signed(100 * (pick(...gate.cases.map(({ ratio }) => ratio)) - 1), 1)}%`;
  const rows = gate.cases
    .filter(({ reasons }) => reasons.length > 0)
    .map(({ name, reasons, ratio, pValue, passesBefore, passesAfter }) => [
      name,
      reasons.join(' and '),
      `${signed(100 * (ratio - 1), 1)}%`,
      pValue < 1e-4 ? '< 0.0001' : fixed(pValue, 4),
      passesAfter === undefined ? ABSENT : `${fixed(passesBefore, 3)} to ${fixed(passesAfter, 3)}`,
    ]);
  const unsure = rows.length === 0 ? doubtful(gate.cases, gate.threshold).length : 0;
  const hidden = median(gate.cases.map(({ nullRatio }) => nullRatio)) - 1;
  return {
    title: `${rows.length === 0 ? 'No regression in' : `Regressed: ${rows.length} of`} ${plural(gate.cases.length, 'case')} against ${gate.against}`,
    headers: ['case', 'rose in', 'time', 'p (corrected)', 'passes'],
    wordColumns: [0, 1],
    sections: [{ rows }],
    notes: [
      ...(rows.length === 0 ? [`Times changed by ${change(Math.min)} to ${change(Math.max)}.`] : []),
      ...(unsure > 0
        ? [`${plural(unsure, 'case')} looked slower, but too noisily to count. Run it again to be sure.`]
        : []),
      ...(hidden > gate.threshold
        ? [
            `The calibration loop ran at another speed than for the baseline, which could hide a slowdown of up to ${fixed(100 * hidden, 0)}% in the median case, and more in others. Against a git ref, it could not.`,
          ]
        : []),
      `A regression is a significant slowdown of ${brief(100 * gate.threshold)}% or more, or a rise in passes. Machine: ${describeMachine(report.machine)}.`,
    ],
  };
}

/** The `customSmallerIsBetter` input of github-action-benchmark. */
function githubActionEntries({
  results,
  machine,
}: BenchReport): { name: string; unit: string; value: number; range: string; extra: string }[] {
  return results.map(({ name, medianNs, lowNs, highNs, passes }) => ({
    name,
    unit: 'ns',
    value: medianNs,
    range: `± ${Number(((highNs - lowNs) / 2).toPrecision(3))}`,
    extra: [...(passes === undefined ? [] : [`${fixed(passes, 3)} passes`]), describeMachine(machine)].join('\n'),
  }));
}

export type BenchFormat = 'terminal' | 'markdown' | 'json' | 'github-action';

export function formatBench(report: BenchReport, format: BenchFormat): string {
  if (format === 'json') return `${JSON.stringify(report)}\n`;
  if (format === 'github-action') return `${JSON.stringify(githubActionEntries(report), null, 2)}\n`;
  return renderTables([benchTable(report)], format);
}
