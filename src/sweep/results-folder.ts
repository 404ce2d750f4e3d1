// The files beside a sweep's jobs. They are all of one sweep, and replacing them loses nothing that a user wrote.

import { existsSync, mkdirSync, renameSync, statSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Study } from '../experiments/study/study.js';
import type { Outcome } from '../experiments/study/summary.js';
import { forgetInput } from '../io/files/inputs.js';
import { checkOwnFiles, looksOurs, RESULT_FILES, TABLE_FILES } from '../io/files/own-files.js';
import type { Warn } from '../io/files/read-text.js';
import { Draft, writing } from '../io/files/write-file.js';
import { isInputError } from '../io/input-error.js';
import { sha256, sha256OfFile } from '../io/sha256.js';
import { resultsCsv } from '../report/csv.js';
import type { LatexOptions } from '../report/latex/options.js';
import type { SweepPlan } from './jobs.js';
import { readStudy, studyLines } from './stored-study.js';

const KEPT_FOLDER = 'earlier';

/** A file that is made from the results. */
interface View {
  readonly name: string;
  make(study: Study, latex?: LatexOptions): Iterable<string> | Promise<string>;
}

const CSV: View = { name: RESULT_FILES.csv, make: resultsCsv };
const TABLES: readonly View[] = Object.entries(TABLE_FILES).map(([format, name]) => ({
  name,
  async make(study, latex) {
    const { formatStudy } = await import('../report/study-formats.js');
    return formatStudy(study, format as keyof typeof TABLE_FILES, undefined, latex);
  },
}));

function digestFile(path: string): string | undefined {
  return existsSync(path) && statSync(path).isFile() ? sha256OfFile(path) : undefined;
}

/** Whether the file is exactly what the folder's present results give, which shows that nobody has edited it. */
async function isUntouched(folder: string, { name, make }: View, latex: LatexOptions | undefined): Promise<boolean> {
  try {
    const [study, digest] = [readStudy(join(folder, RESULT_FILES.study)), digestFile(join(folder, name))];
    for (const options of new Set([undefined, latex])) if (sha256(await make(study, options)) === digest) return true;
    return false;
  } catch (error) {
    if (isInputError(error)) return false;
    throw error;
  }
}

/** Runs a step on a file, and ignores a failure if the file is gone: another shard may have removed it. */
function unlessGone(path: string, step: () => void): void {
  try {
    writing(path, step);
  } catch (error) {
    if (existsSync(path)) throw error;
  }
}

function setAside(folder: string, name: string, warn: Warn): void {
  let number = 1;
  while (existsSync(join(folder, KEPT_FOLDER, String(number), name))) number++;
  const [path, kept] = [join(folder, name), join(folder, KEPT_FOLDER, String(number))];
  unlessGone(path, () => {
    mkdirSync(kept, { recursive: true });
    renameSync(path, join(kept, name));
    warn(`${path}: is not what bandshare now writes, and may have been edited, so it was moved to ${kept}.`);
  });
}

/** Refuses, before any job is run, a folder in which the results would replace a file of the user's. */
export function checkResultsFolder(folder: string, withTables: boolean): void {
  for (const name of Object.values(RESULT_FILES)) forgetInput(join(folder, name));
  checkOwnFiles(folder, [...Object.values(RESULT_FILES), ...(withTables ? Object.values(TABLE_FILES) : [])]);
}

/** Puts a view's draft in its place; with no draft, takes the earlier file away. Returns whether it deleted one. */
async function replace(
  folder: string,
  view: View,
  draft: Draft | undefined,
  latex: LatexOptions | undefined,
  warn: Warn,
): Promise<boolean> {
  const path = join(folder, view.name);
  const outdated = looksOurs(path) && (!draft || digestFile(draft.path) !== digestFile(path));
  const untouched = outdated && (await isUntouched(folder, view, latex));
  if (outdated && !untouched) setAside(folder, view.name, warn);
  if (draft) draft.commit();
  else if (untouched) unlessGone(path, () => unlinkSync(path));
  return untouched && !draft;
}

/**
 * Writes the results of the stored jobs, and counts their rows. With `tables` it writes those too, and without, it leaves
 * no earlier table beside new results.
 */
export async function writeResults(
  plan: SweepPlan,
  folder: string,
  tables: LatexOptions | undefined,
  warn: Warn,
): Promise<Record<Outcome, number>> {
  checkResultsFolder(folder, tables !== undefined);
  const { lines, counts } = studyLines(plan, folder);
  const studyPath = join(folder, RESULT_FILES.study);
  const study = new Draft(studyPath, lines);
  const drafts = new Map<View, Draft>();
  try {
    // All are whole before any is put in place, so that a full disk leaves the earlier set.
    for (const view of tables ? [CSV, ...TABLES] : [CSV])
      drafts.set(view, new Draft(join(folder, view.name), await view.make(readStudy(study.path), tables)));
    const changed = digestFile(study.path) !== digestFile(studyPath);
    const removed: string[] = [];
    // results.csv comes first, since a spreadsheet may hold it open, and then nothing has changed.
    for (const view of changed ? [CSV, ...TABLES] : drafts.keys())
      if (await replace(folder, view, drafts.get(view), tables, warn)) removed.push(view.name);
    study.commit();
    if (removed.length > 0)
      warn(
        `${folder}: removed ${removed.join(', ')}, which showed the earlier results. For new ones, run bandshare table.`,
      );
  } finally {
    for (const draft of [study, ...drafts.values()]) draft.discard();
  }
  return counts;
}
