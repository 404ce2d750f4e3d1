import type { BenchReport } from '../../bench/bench.js';
import { type Change, doubtful, RULES, type Verdict } from '../../bench/gate/verdict.js';
import { type Compared, short } from '../../bench/git/repository.js';
import type { BenchResult } from '../../bench/results.js';
import { CALLS_FOR_STALLS } from '../../bench/timing/slices.js';
import { describeMachine } from '../../io/process/machine.js';
import { median } from '../../statistics/order.js';
import { ABSENT, brief, fixed, inWords, nanoseconds, plural, signed } from '../number-text.js';
import { renderTables } from '../render.js';
import { notesOf, type TextTable } from '../text-table.js';

/** The worst period of ABS, and the worst call of each of the user's allocators, against the length of a period. */
function deadlineNotes({ results, periodMs }: BenchReport): string[] {
  if (periodMs === undefined) return [];
  const watched = results.filter(({ implementation, file }) => implementation === 'period' || file !== undefined);
  const timed = watched.length > 0 ? watched : results.filter(({ buildNs }) => buildNs === undefined);
  return [...new Set(timed.map(({ implementation }) => implementation))].flatMap((implementation) => {
    const { name, worstNs } = timed
      .filter((result) => result.implementation === implementation)
      .reduce((worst, result) => ((result.worstNs ?? 0) > (worst.worstNs ?? 0) ? result : worst));
    if (worstNs === undefined) return [];
    const share = worstNs / (periodMs * 1e6);
    const what = implementation === 'period' ? 'period of ABS' : `call of ${implementation}`;
    return `The worst ${what} took at most ${nanoseconds(worstNs)} (${name}), ${share > 1 ? 'over the deadline: ' : ''}${brief(100 * share)}% of a period of ${periodMs} ms (periodMs).${share > 1 ? ' On a busy machine, that may be an interruption.' : ''}`;
  });
}

function compilerNotes({ results }: BenchReport): string[] {
  return [
    ...new Set(results.flatMap(({ file, compiler }) => (compiler ? `${file} was compiled by ${compiler}.` : []))),
  ];
}

function timeText(ns: number | undefined): string {
  return ns === undefined ? ABSENT : nanoseconds(ns);
}

/** A terminal has no room for p99, unless `wide`. */
function timingsTable(report: BenchReport, wide: boolean): TextTable {
  const { results, machine, bandshare } = report;
  const groupOf = ({ implementation, workload, clients }: BenchResult): string =>
    ['projection', 'period'].includes(implementation) ? 'the period loop' : `${workload}, ${plural(clients, 'client')}`;
  const interval = ({ lowNs, highNs, medianNs }: BenchResult): string =>
    `${[lowNs, highNs].map((ns) => signed(100 * (ns / medianNs - 1), 0)).join(' to ')}%`;
  const cells: Record<string, (result: BenchResult) => string> = {
    case: ({ name }) => name,
    median: ({ medianNs }) => nanoseconds(medianNs),
    '95% interval': interval,
    mean: ({ meanNs }) => timeText(meanNs),
    ...(wide && { p99: ({ p99Ns }) => nanoseconds(p99Ns) }),
    worst: ({ worstNs }) => timeText(worstNs),
    passes: ({ passes }) => fixed(passes, 2),
    'to simd': ({ ratioToSimd }) => (ratioToSimd === undefined ? ABSENT : `${brief(ratioToSimd)}×`),
    'QoE lost': ({ qoeLoss }) => (qoeLoss === undefined ? ABSENT : String(Number(qoeLoss.toPrecision(2)))),
  };
  const rowOf = (result: BenchResult): string[] => Object.values(cells).map((cell) => cell(result));
  return {
    title: `bandshare ${bandshare} on ${describeMachine(machine)}`,
    headers: Object.keys(cells),
    sections: [...new Set(results.map(groupOf))].map((heading) => ({
      heading,
      rows: results.filter((result) => groupOf(result) === heading).map(rowOf),
    })),
    notes: [
      'Times are per call, copying included. Calls are timed in batches of about 20 µs, and "worst" is the whole of the slowest batch. The machine\'s interruptions count in it, and in the mean.',
      '"QoE lost" is the exact answer\'s total quality less this one\'s, per solve; it is negative where debt is traded for quality.',
      ...compilerNotes(report),
      ...deadlineNotes(report),
    ],
  };
}

function lpTables({ results }: BenchReport): TextTable[] {
  const rows = results
    .filter(({ buildNs }) => buildNs !== undefined)
    .map(({ name, buildNs, solveNs }) => [name, timeText(buildNs), timeText(solveNs)]);
  const notes = ["Each is a median, timed alone. Solving includes passing the programme in the solver's own form."];
  const table = { title: 'The LPs, in parts', headers: ['case', 'building', 'solving'], sections: [{ rows }], notes };
  return rows.length > 0 ? [table] : [];
}

function comparedNote({ repository, commit, head, dirty, files, changedFiles = [] }: Compared): string {
  const sides = `Compared in ${repository}: the working tree (${short(head)}${dirty ? ' with uncommitted changes' : ''}) against commit ${short(commit)}.`;
  if (!files) return sides;
  return changedFiles.length > 0
    ? `${sides} Changed: ${changedFiles.join(', ')}.`
    : `${sides} These source files are the same on both sides: ${files.join(', ')}.`;
}

function regressionRow(verdict: Verdict): string[] {
  const { name, reasons, mean, tail, passesBefore, passesAfter } = verdict;
  const changes = { time: verdict, mean, tail };
  const risen = (['time', 'mean', 'tail'] as const).filter((statistic) => reasons.includes(statistic));
  const pValue =
    risen.length > 0 ? Math.min(...risen.map((statistic) => changes[statistic]?.pValue ?? 1)) : verdict.pValue;
  const percent = (change: Change | undefined): string => (change ? `${signed(100 * (change.ratio - 1), 1)}%` : ABSENT);
  return [
    name,
    inWords(reasons.map((reason) => (reason === 'quality' ? 'quality lost' : reason))),
    ...[verdict, mean, tail].map(percent),
    pValue < 1e-4 ? '< 0.0001' : fixed(pValue, 4),
    passesAfter === undefined ? ABSENT : `${fixed(passesBefore, 3)} to ${fixed(passesAfter, 3)}`,
  ];
}

/** Slowdowns that the gate could have missed. */
function blindSpots(
  { results }: BenchReport,
  { cases, threshold, regressed }: NonNullable<BenchReport['gate']>,
): string[] {
  const unsure = regressed.length === 0 ? doubtful(cases, threshold).length : 0;
  const hidden = median(cases.map(({ nullRatio }) => nullRatio)) - 1;
  const medianAlone = cases.every(({ mean }) => !mean);
  const tooFewCalls = results.filter(
    ({ slice, medianNs }) => slice && (slice.milliseconds * 1e6) / medianNs < CALLS_FOR_STALLS / 2,
  ).length;
  return notesOf(
    unsure > 0 && `${plural(unsure, 'case')} looked slower, but too noisily to count. Run it again to be sure.`,
    hidden > threshold &&
      `The calibration loop ran at another speed than for the baseline, which could hide a slowdown of up to ${fixed(100 * hidden, 0)}% in the median case, and more in others. Against a git ref, it could not.`,
    medianAlone &&
      'The baseline holds no mean or tail, so times were gated on the median alone. Save a new one to gate on all three.',
    !medianAlone &&
      tooFewCalls > 0 &&
      `${plural(tooFewCalls, 'slow case')} made too few calls to show a stall in one call of 1,000. With --filter, each gets more.`,
  );
}

/** Just the cases that regressed. */
function gateTable(report: BenchReport, gate: NonNullable<BenchReport['gate']>): TextTable {
  const regressions = gate.cases.filter(({ reasons }) => reasons.length > 0);
  const changes = {
    'Times changed by': gate.cases,
    'means by': gate.cases.map(({ mean }) => mean),
    'tails by': gate.cases.map(({ tail }) => tail),
  };
  const ranges = Object.entries(changes).flatMap(([label, byCase]) => {
    const percents = byCase.flatMap((change) => (change ? 100 * (change.ratio - 1) : []));
    if (percents.length === 0) return [];
    return `${label} ${signed(Math.min(...percents), 1)}% to ${signed(Math.max(...percents), 1)}%`;
  });
  const whose = [...new Set(report.results.flatMap(({ file }) => file ?? []))].join(', ');
  return {
    title: `${regressions.length === 0 ? 'No regression in' : `Regressed: ${regressions.length} of`} ${plural(gate.cases.length, 'case')} against ${gate.against}`,
    headers: ['case', 'rose in', 'time', 'mean', 'tail', 'p (corrected)', 'passes'],
    wordColumns: [0, 1],
    sections: [{ rows: regressions.map(regressionRow) }],
    notes: [
      `The cases are those of ${whose || 'bandshare itself'}.`,
      ...(gate.compared ?? []).map(comparedNote),
      ...(regressions.length === 0 ? [`${ranges.join(', ')}.`] : []),
      ...regressions
        .filter(({ reasons }) => reasons.includes('quality'))
        .map(
          ({ name, lossBefore = 0, lossAfter = 0 }) =>
            `${name}: the objective lost per solve rose from ${Number(lossBefore.toPrecision(2))} to ${Number(lossAfter.toPrecision(2))}.`,
        ),
      ...blindSpots(report, gate),
      ...compilerNotes(report),
      ...deadlineNotes(report),
      `A regression is a significant slowdown of ${brief(100 * gate.threshold)}% or more in the median time or the mean, or of ${brief(100 * RULES.tail.thresholds * gate.threshold)}% in the tail, or a rise in passes or in quality lost. Machine: ${describeMachine(report.machine)}.`,
    ],
  };
}

export function benchTables(report: BenchReport, wide = true): TextTable[] {
  return report.gate ? [gateTable(report, report.gate)] : [timingsTable(report, wide), ...lpTables(report)];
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
  return renderTables(benchTables(report, format !== 'terminal'), format);
}
