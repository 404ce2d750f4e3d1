import type { TextTable } from '../../dist/report/text-table.js';
import type { Yardstick } from './command.js';

export type NamedRun = ReturnType<Yardstick['measure']> & { readonly name: string };

/** For a run of `solve`: its status, and how far apart its bounds were. */
function outcomeOf({ stdout }: NamedRun): string {
  const status = /guarantee \w+: (\w+)\n/.exec(stdout)?.[1] ?? '';
  const [lower, upper] = /at least (\S+) and at most (\S+\d)/.exec(stdout)?.slice(1).map(Number) ?? [];
  return upper === undefined ? status : `${status}, ${((upper - lower) / Math.abs(upper)).toExponential(1)}`;
}

export function timingTable(
  sections: readonly { readonly heading: string; readonly runs: readonly NamedRun[] }[],
  notes: readonly string[],
): TextTable {
  const rowOf = (run: NamedRun): string[] => [
    run.name,
    run.seconds.toFixed(2),
    run.yardsticks.toFixed(2),
    run.megabytes.toFixed(0),
    outcomeOf(run),
  ];
  return {
    title: 'The time and memory of each command, from start to exit',
    headers: ['run', 'seconds', 'yardsticks', 'peak MB', 'status and gap'],
    wordColumns: [0, 4],
    sections: sections.map(({ heading, runs }) => ({ heading, rows: runs.map(rowOf) })),
    notes: [
      'Each figure is the median of one to seven runs. The yardstick is timed before and after each run.',
      ...notes,
    ],
  };
}
