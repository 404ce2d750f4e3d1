// The files beside a sweep's jobs. They are all of one sweep, and replacing them loses nothing that a user wrote.
import { createHash } from 'node:crypto';
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  statSync,
  truncateSync,
  unlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import type { Study } from '../experiments/study/study.js';
import type { Outcome } from '../experiments/study/summary.js';
import { isInputError } from '../io/input-error.js';
import { forgetInput } from '../io/inputs.js';
import { checkOwnFiles, looksOurs } from '../io/own-files.js';
import type { Warn } from '../io/read-text.js';
import { Draft, writeFileAtomically, writing } from '../io/write-file.js';
import { resultsCsv } from '../report/csv.js';
import type { SweepPlan } from './plan.js';
import { RESULT_FILES, TABLE_FILES } from './result-files.js';
import { readStudy, studyLines } from './stored-study.js';

const KEPT_FOLDER = 'earlier';
const TABLES = Object.entries(TABLE_FILES) as [keyof typeof TABLE_FILES, string][];

type Remake = (study: Study) => Iterable<string> | Promise<string>;

function digestFile(path: string): string | undefined {
  if (!existsSync(path) || !statSync(path).isFile()) return undefined;
  const [hash, buffer, file] = [createHash('sha256'), Buffer.alloc(65_536), openSync(path, 'r')];
  for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer))
    hash.update(buffer.subarray(0, size));
  closeSync(file);
  return hash.digest('hex');
}

function digestText(text: string | Iterable<string>): string {
  const hash = createHash('sha256');
  for (const piece of typeof text === 'string' ? [text] : text) hash.update(piece);
  return hash.digest('hex');
}

async function tableOf(study: Study, format: keyof typeof TABLE_FILES): Promise<string> {
  return (await import('../report/study-formats.js')).formatStudy(study, format);
}

/** Whether the file is just what the folder's results give, so that nobody has edited it. */
async function isUntouched(folder: string, name: string, remake: Remake): Promise<boolean> {
  try {
    const study = readStudy(join(folder, RESULT_FILES.study));
    return digestText(await remake(study)) === digestFile(join(folder, name));
  } catch (error) {
    if (isInputError(error)) return false;
    throw error;
  }
}

/** Another shard may be gathering too, and have been there first. */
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

interface Table {
  readonly name: string;
  readonly untouched: boolean;
}

/** The tables of ours that lie in the folder. */
async function tablesIn(folder: string): Promise<Table[]> {
  const tables: Table[] = [];
  for (const [format, name] of TABLES) {
    if (!existsSync(join(folder, name))) continue;
    const untouched = await isUntouched(folder, name, (study) => tableOf(study, format));
    if (untouched || looksOurs(join(folder, name))) tables.push({ name, untouched });
  }
  return tables;
}

/** Those that are to be `remade` are only emptied, so that they keep their permissions. */
function clearTables(folder: string, tables: readonly Table[], remade: boolean, warn: Warn): void {
  for (const { name, untouched } of tables) {
    const path = join(folder, name);
    if (!untouched) setAside(folder, name, warn);
    else unlessGone(path, () => (remade ? truncateSync(path) : unlinkSync(path)));
  }
  const removed = tables.filter(({ untouched }) => untouched).map(({ name }) => name);
  if (removed.length > 0 && !remade)
    warn(
      `${folder}: removed ${removed.join(', ')}, which showed the earlier results. For new ones, run bandshare table.`,
    );
}

/** Refuses, before any job is run, a folder in which the results would replace a file of the user's. */
export function checkResultsFolder(folder: string, withTables: boolean): void {
  for (const name of Object.values(RESULT_FILES)) forgetInput(join(folder, name));
  checkOwnFiles(folder, [...Object.values(RESULT_FILES), ...(withTables ? Object.values(TABLE_FILES) : [])]);
}

async function writeTables(folder: string, warn: Warn): Promise<void> {
  for (const [format, name] of TABLES) {
    const [path, table] = [join(folder, name), await tableOf(readStudy(join(folder, RESULT_FILES.study)), format)];
    if (looksOurs(path) && digestFile(path) !== digestText(table)) setAside(folder, name, warn);
    writeFileAtomically(path, table);
  }
}

/** Writes the results of the stored jobs, and counts their rows. No earlier table is left beside them. */
export async function writeResults(
  plan: SweepPlan,
  folder: string,
  withTables: boolean,
  warn: Warn,
): Promise<Record<Outcome, number>> {
  checkResultsFolder(folder, withTables);
  const [studyPath, csvPath] = [join(folder, RESULT_FILES.study), join(folder, RESULT_FILES.csv)];
  const { lines, counts } = studyLines(plan, folder);
  const drafts: Draft[] = [];
  try {
    // Both are whole before either is put in place, so that a full disk leaves the earlier pair.
    const study = new Draft(studyPath, lines);
    drafts.push(study);
    const csv = new Draft(csvPath, resultsCsv(readStudy(study.path)));
    drafts.push(csv);
    const csvChanges = looksOurs(csvPath) && digestFile(csvPath) !== digestFile(csv.path);
    if (csvChanges && !(await isUntouched(folder, RESULT_FILES.csv, resultsCsv)))
      setAside(folder, RESULT_FILES.csv, warn);
    const outdated = digestFile(study.path) === digestFile(studyPath) ? [] : await tablesIn(folder);
    // First the file that a spreadsheet may hold open, so that a refusal changes nothing.
    csv.commit();
    clearTables(folder, outdated, withTables, warn);
    study.commit();
  } finally {
    for (const draft of drafts) draft.discard();
  }
  if (withTables) await writeTables(folder, warn);
  return counts;
}
