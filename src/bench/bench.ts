import { statSync } from 'node:fs';
import { InputError, quote } from '../io/input-error.js';
import type { Warn } from '../io/read-text.js';
import { findCommit, withBuilds } from './git-build.js';
import { type BenchRun, LOOKS, measure, type OnRound, selectCases } from './measure.js';
import { evidenceAgainstSaved, readSavedRun } from './saved-run.js';
import { timeSideBySide } from './side-by-side.js';
import { DEFAULT_THRESHOLD, type Evidence, judge, passesInDoubt, type Verdict } from './verdict.js';

export interface BenchOptions {
  /** Only the cases with this text in their names. */
  readonly filter?: string;
  /** A file kept by `--save`, or a git ref. Only the product's own cases are then timed. */
  readonly against?: string;
  /** The least slowdown that counts, as a share; 0.1 by default. */
  readonly threshold?: number;
  readonly onWarning?: Warn;
  readonly onProgress?: OnRound;
}

export interface BenchReport extends BenchRun {
  /** With `against`: every case that was compared, and the names of those that regressed. */
  readonly gate?: {
    readonly against: string;
    readonly threshold: number;
    readonly cases: readonly Verdict[];
    readonly regressed: readonly string[];
  };
}

async function timeAndJudge(
  against: string,
  threshold: number,
  { filter, onProgress, onWarning = (): void => {} }: BenchOptions,
): Promise<{ run: BenchRun; cases: Verdict[] }> {
  const chosen = selectCases(filter, ['product']);
  const verdicts = (evidence: readonly Evidence[]): Verdict[] => judge(evidence, threshold, LOOKS.length);
  const doubt = (evidence: readonly Evidence[]): boolean => passesInDoubt(verdicts(evidence), threshold);
  if (statSync(against, { throwIfNoEntry: false })?.isFile() || against.endsWith('.json')) {
    const saved = readSavedRun(against, onWarning);
    const run = await measure(chosen, onProgress, (soFar) => doubt(evidenceAgainstSaved(soFar, saved, () => {})));
    return { run, cases: verdicts(evidenceAgainstSaved(run, saved, onWarning)) };
  }
  const { checkout, commit } = findCommit(against);
  const { run, evidence } = await withBuilds(checkout, commit, (...roots) =>
    timeSideBySide(roots, chosen, doubt, onWarning, onProgress),
  );
  return { run, cases: verdicts(evidence) };
}

/** Times the allocator and the period loop, and with `against` says whether they got slower. */
export async function bench(options: BenchOptions = {}): Promise<BenchReport> {
  const { against, threshold = DEFAULT_THRESHOLD } = options;
  if (!(threshold > 0 && threshold < Infinity))
    throw new InputError(
      `--threshold: ${quote(100 * threshold)} is out of range. Give a percentage above 0, such as 10.`,
    );
  if (against === undefined)
    return measure(selectCases(options.filter, ['product', 'baseline', 'lp']), options.onProgress);
  const { run, cases } = await timeAndJudge(against, threshold, options);
  // A gate that compared nothing must not pass.
  if (cases.length === 0)
    throw new InputError(
      `--against: no case could be compared with ${against}, as each is missing there or has another workload. Save a new baseline.`,
    );
  return {
    ...run,
    gate: {
      against,
      threshold,
      cases,
      regressed: cases.filter(({ reasons }) => reasons.length > 0).map(({ name }) => name),
    },
  };
}
