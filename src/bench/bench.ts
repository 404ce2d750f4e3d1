import { mkdirSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { clearAbandoned, isMarked, ownerMark } from '../io/files/abandoned.js';
import type { Warn } from '../io/files/read-text.js';
import { InputError, quote, unlessThrown } from '../io/input-error.js';
import { clearingOnSignal, removeAtEnd } from '../io/process/leftovers.js';
import { type Selection, selectCases } from './cases/selection.js';
import { evidenceAgainstSaved, readSavedRun } from './gate/saved-run.js';
import { timeSideBySide } from './gate/side-by-side.js';
import { DEFAULT_THRESHOLD, type Evidence, judge, passesInDoubt, type Verdict } from './gate/verdict.js';
import { allocatorVersions } from './git/allocator-versions.js';
import { bandshareVersions } from './git/bandshare-builds.js';
import type { Compared } from './git/repository.js';
import { type CheckedAllocator, checkAllocator } from './own/check.js';
import { buildProgram } from './own/program.js';
import type { BenchRun } from './results.js';
import { LOOKS, measure, type OnRound } from './timing/measure.js';

/** Gives `work` a folder for its builds, which lasts only as long as it does. */
function inScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  return clearingOnSignal(async () => {
    const parent = realpathSync(tmpdir());
    clearAbandoned(parent, (name) => name.startsWith('bandshare-') && isMarked(name));
    const folder = join(parent, ownerMark());
    const forget = removeAtEnd(folder);
    try {
      mkdirSync(folder, { mode: 0o700 });
      return await work(folder);
    } finally {
      rmSync(folder, { recursive: true, force: true });
      forget();
    }
  });
}

export interface BenchOptions {
  /** Only the cases with this text in their names. */
  readonly filter?: string;
  /** Paths of the user's own allocators, in JavaScript, TypeScript or C. */
  readonly allocators?: readonly string[];
  /** A file kept by `--save`, or a git ref. Only `allocators` are then timed or, without any, the product's cases. */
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
    /** Against a git ref: one entry for each repository. */
    readonly compared?: readonly Compared[];
  };
}

interface BenchSetup extends Selection {
  readonly threshold: number;
  readonly scratch: string;
  readonly warn: Warn;
  readonly onRound?: OnRound;
}

interface Gated {
  readonly run: BenchRun;
  readonly evidence: readonly Evidence[];
  readonly compared?: readonly Compared[];
}

function inDoubt(evidence: readonly Evidence[], threshold: number): boolean {
  return passesInDoubt(judge(evidence, threshold, LOOKS.length), threshold);
}

async function checkedAllocators({ own, scratch, warn }: BenchSetup): Promise<CheckedAllocator[]> {
  const checked: CheckedAllocator[] = [];
  for (const [path, cases] of own)
    checked.push(
      await checkAllocator(await buildProgram({ label: path, path: realpathSync(path) }, scratch), cases, warn),
    );
  return checked;
}

/** A file that holds no JSON object, such as a program called main, does not hide the branch of its name. */
function namesSavedRun(against: string): boolean {
  if (against.endsWith('.json')) return true;
  return unlessThrown(() => statSync(against).isFile() && readFileSync(against).subarray(0, 64).includes('{')) ?? false;
}

async function againstSaved(path: string, setup: BenchSetup): Promise<Gated> {
  const saved = readSavedRun(path, setup.warn);
  const theirs = saved.results.find(({ file }) => file !== undefined)?.file;
  if (theirs !== undefined && setup.own.size === 0)
    throw new InputError(
      `${path}: holds timings of ${theirs}, which this run would leave out. Add --allocator with that file.`,
    );
  const run = await measure(setup.cases, {
    allocators: await checkedAllocators(setup),
    plans: new Map(saved.results.flatMap(({ name, slice }) => (slice ? [[name, slice]] : []))),
    onRound: setup.onRound,
    doubt: (soFar) => inDoubt(evidenceAgainstSaved(soFar, saved), setup.threshold),
  });
  return { run, evidence: evidenceAgainstSaved(run, saved, setup.warn) };
}

async function againstRef(ref: string, { own, cases, threshold, scratch, warn, onRound }: BenchSetup): Promise<Gated> {
  const { sides, compared } = await (own.size > 0
    ? allocatorVersions(own, ref, scratch, warn)
    : bandshareVersions(ref, scratch));
  const doubt = (evidence: readonly Evidence[]): boolean => inDoubt(evidence, threshold);
  return { compared, ...(await timeSideBySide(sides, cases, doubt, warn, onRound)) };
}

async function gate(against: string, setup: BenchSetup): Promise<BenchReport> {
  const { run, evidence, compared } = await (namesSavedRun(against) ? againstSaved : againstRef)(against, setup);
  const cases = judge(evidence, setup.threshold, LOOKS.length);
  // A gate that compared nothing, or nothing of one allocator, must not pass.
  const judged = new Set(cases.map(({ name }) => name));
  const [leftOut] = [...setup.own].find(([, its]) => !its.some(({ name }) => judged.has(name))) ?? [];
  if (cases.length === 0 || leftOut !== undefined)
    throw new InputError(
      `--against: no case ${leftOut ? `of ${leftOut} ` : ''}could be compared with ${against}, as each is missing there or has another workload. Save a new baseline.`,
    );
  const regressed = cases.filter(({ reasons }) => reasons.length > 0).map(({ name }) => name);
  return { ...run, gate: { against, threshold: setup.threshold, cases, regressed, compared } };
}

/** Times the allocators and the period loop, and with `against` says whether they got slower. */
export async function bench(options: BenchOptions = {}): Promise<BenchReport> {
  const { against, threshold = DEFAULT_THRESHOLD, onWarning: warn = (): void => {}, onProgress: onRound } = options;
  if (!(threshold > 0 && threshold < Infinity))
    throw new InputError(
      `--threshold: ${quote(100 * threshold)} is out of range. Give a percentage above 0, such as 10.`,
    );
  const selection = selectCases(options.filter ?? '', [options.allocators ?? []].flat(), against !== undefined);
  return inScratchFolder(async (scratch) => {
    const setup = { ...selection, threshold, scratch, warn, onRound };
    if (against !== undefined) return gate(against, setup);
    return measure(setup.cases, { allocators: await checkedAllocators(setup), onRound });
  });
}
