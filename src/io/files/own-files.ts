// A folder that we write into may hold the user's files under the names that we would use. Ours are known by their content.

import { existsSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { InputError, unlessThrown } from '../input-error.js';
import { checkWritable } from './destination.js';
import { checkDistinct } from './distinct-outputs.js';
import { firstBytes } from './read-text.js';
import { writeFileAtomically } from './write-file.js';

/** What a sweep writes into its folder, beside its jobs. */
export const RESULT_FILES = { study: 'results.jsonl', csv: 'results.csv' } as const;

/** What `--tables` adds, by format. */
export const TABLE_FILES = { markdown: 'table.md', latex: 'table.tex', csv: 'table.csv', html: 'report.html' } as const;

const OPENING_BYTES = 65_536;

/** How every release has begun each kind of file. */
const OPENINGS: Readonly<Record<string, RegExp>> = {
  '.svg': /^(?:<\?xml[^>]*>\s*)?<svg xmlns="[^>]*class="marks"/,
  '.pdf': /^%PDF-.*\n\(bandshare\)\n/s,
  '.html': /^<!doctype html>\n<html lang="en">\n<head><meta charset="utf-8"><meta name="viewport"/,
  '.md': /^[^\n]*\b(?:seeds?|bandshare)\b[^\n]*\n\n\|/,
  '.tex': /^% Needs \\usepackage/,
  '.csv': /^\uFEFF?scenario,(?:.*,)?name,kind,(?:status,guarantee,infeasibleGuarantee|baseline,metric,mean),/,
  '.sh': /^#!\/bin\/sh\n(?:#SBATCH --job-name=bandshare|# Submits bandshare's)/,
  '.jsonl': /^\uFEFF?\{"point":\d/,
};

/** The start of a plain file; nothing if there is none there, or it is empty, so that nothing could be lost. */
function openingOf(path: string): string | undefined {
  if (!existsSync(path) || !statSync(path).isFile()) return undefined;
  const opening = unlessThrown(() => Buffer.from(firstBytes(path, OPENING_BYTES)).toString()) ?? 'unreadable';
  return opening.replaceAll('\r\n', '\n') || undefined;
}

/** Whether there is a file at `path` that begins as ours of its ending do. */
export function looksOurs(path: string): boolean {
  return OPENINGS[extname(path)]?.test(openingOf(path) ?? '') ?? false;
}

function headerOf(text: string): string[] {
  return text.split('\n', 1)[0].split(',');
}

/** A chart's PNG, PDF and CSV have no mark of ours, so they count as ours if the SVG beside them is. */
function belongsToChart(path: string, opening: string, content?: string | Uint8Array): boolean {
  const ending = extname(path);
  if (!looksOurs(`${path.slice(0, -ending.length)}.svg`)) return false;
  if (ending === '.png') return opening.startsWith('PNG', 1);
  if (ending === '.pdf') return opening.startsWith('%PDF');
  if (ending !== '.csv') return false;
  return typeof content !== 'string' || headerOf(opening).some((column) => headerOf(content).includes(column));
}

function checkOwnFile(path: string, content?: string | Uint8Array): void {
  checkWritable(path);
  const opening = openingOf(path);
  if (opening === undefined || looksOurs(path) || belongsToChart(path, opening, content)) return;
  const fresh = content === undefined ? '' : Buffer.from(content).toString('utf8', 0, OPENING_BYTES);
  if (opening === fresh || (path.endsWith('.csv') && String(headerOf(opening)) === String(headerOf(fresh)))) return;
  throw new InputError(
    `${path}: was not written by bandshare, and would be overwritten. Move it, or choose another folder.`,
  );
}

/** Refuses names that lead to the same file, as when one is a link to another. */
function checkNamesApart(folder: string, names: readonly string[]): void {
  checkDistinct(names.map((name) => ({ writer: name, path: join(folder, name) })));
}

/** Refuses if writing these names in `folder` would replace a file of the user's or each other, or fail. Call it before a long run. */
export function checkOwnFiles(folder: string, names: readonly string[]): void {
  checkNamesApart(folder, names);
  for (const name of names) checkOwnFile(join(folder, name));
}

/** Writes files by name into a folder; or none of them, if one would replace a file of the user's. */
export function writeOwnFiles(folder: string, files: Readonly<Record<string, string | Uint8Array>>): void {
  checkNamesApart(folder, Object.keys(files));
  const entries = Object.entries(files).map(([name, content]) => [join(folder, name), content] as const);
  for (const [path, content] of entries) checkOwnFile(path, content);
  // The SVG first, since a chart's other files are known by it.
  entries.sort(([a], [b]) => Number(b.endsWith('.svg')) - Number(a.endsWith('.svg')));
  for (const [path, content] of entries) writeFileAtomically(path, content);
}
