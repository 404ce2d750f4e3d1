import { closeSync, existsSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { JUDGED_GUARANTEES } from '../experiments/rows/optima.js';
import { relateRows } from '../experiments/rows/relations.js';
import type { Row } from '../experiments/rows/rows.js';
import {
  describeScenario,
  isLapse,
  type Lapse,
  type Run,
  type Study,
  type StudyHeader,
} from '../experiments/study/study.js';
import { OUTCOMES, type Outcome, outcomeOf } from '../experiments/study/summary.js';
import { noteInput } from '../io/files/inputs.js';
import { RESULT_FILES } from '../io/files/own-files.js';
import { InputError, quote } from '../io/input-error.js';
import { readLines } from '../io/process/blocking-lines.js';
import { type Machine, softwareVersions } from '../io/process/machine.js';
import { DEFAULT_GAP } from '../optimum/solve.js';
import { JobStore } from './job-store.js';
import type { SweepPlan } from './jobs.js';
import { jobsBySeed } from './jobs.js';

/**
 * The stored jobs in the plan's order, as a file that needs neither the sweep file nor its traces: a line for each run, and
 * last the header, whose presence shows that the file is whole. The rows are counted as the lines are drawn.
 */
export function studyLines(
  plan: SweepPlan,
  folder: string,
): { lines: Iterable<string>; counts: Record<Outcome, number> } {
  const store = new JobStore(folder);
  const counts = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, 0])) as Record<Outcome, number>;
  function* lines(): Generator<string> {
    const machines = new Map<string, Machine>();
    const scenarios: object[] = [];
    const seeds = new Set<number>();
    for (const point of plan.points()) {
      if (point.first) scenarios.push(describeScenario(point.scenario));
      for (const jobs of jobsBySeed(plan, point)) {
        const found = jobs.map((job): Row | Lapse => {
          const { name, kind } = job.entrant;
          const stored = store.readCurrent(job);
          if (stored) machines.set(JSON.stringify(stored.machine), stored.machine);
          if (stored) return stored.row;
          const error = store.read(job.key)
            ? 'a file that it read has changed since it was run'
            : 'it has not been run';
          return { name, kind, status: 'missing', error };
        });
        const related = relateRows(found.filter((row): row is Row => !isLapse(row)));
        const rows = found.map((row) => (isLapse(row) ? row : (related.shift() as Row)));
        for (const row of rows) counts[outcomeOf(row)]++;
        const { seed, name: scenario } = jobs[0].scenario;
        seeds.add(seed);
        yield `${JSON.stringify({ point: point.index, scenario, values: point.values, seed, rows } satisfies Run)}\n`;
      }
    }
    const { name, axes, settings } = plan;
    const header: StudyHeader = {
      version: 1,
      name,
      parameters: axes.flat(),
      axes,
      seeds: [...seeds],
      gap: settings.gap ?? DEFAULT_GAP,
      scenarios,
      software: plan.software ?? softwareVersions(),
      machines: [...machines.values()],
      judgedBy: plan.release?.version === '0.1.0' ? undefined : settings.guarantee,
    };
    yield `${JSON.stringify(header)}\n`;
  }
  return { lines: lines(), counts };
}

function* linesOf(path: string): Generator<string> {
  const file = openSync(path, 'r');
  try {
    yield* readLines(file);
  } finally {
    closeSync(file);
  }
}

export function readStudy(path: string): Study {
  if (!existsSync(path))
    throw new InputError(
      `${path}: no such file. Give the --out folder of a sweep; if it ran in shards, gather it with sweep --gather.`,
    );
  const damaged = (line: number): InputError =>
    new InputError(
      `${path}:${line}: is damaged or cut short. Write it again from the stored jobs with sweep --gather.`,
    );
  const parseLine = (text: string, line: number): Record<string, unknown> => {
    try {
      return { ...JSON.parse(text.trim()) };
    } catch {
      throw damaged(line);
    }
  };
  let last = { text: '', line: 1 };
  let line = 0;
  for (const text of linesOf(path)) if (++line && text.trim() !== '') last = { text, line };
  const header = parseLine(last.text, last.line);
  if (header.version === undefined) throw damaged(last.line);
  if (header.version !== 1)
    throw new InputError(
      `${path}:${last.line}: version ${quote(header.version)} is not one that this release reads. Upgrade bandshare.`,
    );
  const hasLists = ['parameters', 'axes', 'seeds', 'scenarios', 'machines'].every((key) => Array.isArray(header[key]));
  if (!hasLists || ![undefined, ...JUDGED_GUARANTEES].some((each) => each === header.judgedBy))
    throw damaged(last.line);
  function* runs(): Generator<Run> {
    let at = 0;
    let width: number | undefined;
    for (const text of linesOf(path)) {
      if (++at === last.line) return;
      if (text.trim() === '') continue;
      const run = parseLine(text, at) as unknown as Run;
      width ??= run.rows?.length;
      const whole =
        Array.isArray(run.values) &&
        typeof run.scenario === 'string' &&
        Array.isArray(run.rows) &&
        run.rows.length === width;
      if (!whole || !run.rows.every((row) => typeof row?.name === 'string')) throw damaged(at);
      yield run;
    }
  }
  return { ...(header as unknown as StudyHeader), runs: { [Symbol.iterator]: runs } };
}

/** Opens the results of a sweep. Its runs are read from disk each time that they are asked for. */
export function openStudy(folder: string): Study {
  const path = join(folder, RESULT_FILES.study);
  noteInput(path);
  return readStudy(path);
}
