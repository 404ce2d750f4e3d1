// What this process has read, and what it is going to write, so that no file is ever both.
import { type BigIntStats, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, unlessThrown } from '../input-error.js';

/** Absolute paths by identity. */
const inputs = new Map<string, string>();
/** Paths as the user wrote them, by identity. */
const expectedOutputs = new Map<string, string>();
/** The identities of files that the user asked to have read and then replaced. */
const updated = new Set<string>();

export function identityIn({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

/** The same for every name of a file, links included; nothing for what is missing or is no plain file. */
function identityOf(path: string): string | undefined {
  const stats = unlessThrown(() => statSync(path, { bigint: true, throwIfNoEntry: false }));
  if (!stats?.isFile()) return undefined;
  // Some network drives number no files.
  return stats.ino === 0n ? resolve(path) : identityIn(stats);
}

function clash(output: string): InputError {
  return new InputError(
    `${output}: is an input of this command, and would be overwritten. Choose another name for the output.`,
  );
}

/** Remembers a file that this process reads. If it is an expected output, the refusal comes now, before any long run. */
export function noteInput(path: string): void {
  const identity = identityOf(path);
  if (identity === undefined || updated.has(identity)) return;
  inputs.set(identity, resolve(path));
  const output = expectedOutputs.get(identity);
  if (output !== undefined) throw clash(output);
}

/** For a file of our own that is read in order to be brought up to date. */
export function forgetInput(path: string): void {
  inputs.delete(identityOf(path) ?? '');
}

/** If both paths name one file, lets it be read and then replaced, and says so. */
export function allowUpdate(input: string, output: string): boolean {
  const identity = identityOf(input);
  if (identity === undefined || identity !== identityOf(output)) return false;
  updated.add(identity);
  return true;
}

export function checkNotInput(output: string): void {
  const identity = inputs.size > 0 ? identityOf(output) : undefined;
  const input = identity && inputs.get(identity);
  // The inode of a deleted input may have been reused for a new file.
  if (input && identityOf(input) === identity) throw clash(output);
}

/** Registers a file that the process will write, so that reading it is refused at once. */
export function expectOutput(path: string): void {
  checkNotInput(path);
  const identity = identityOf(path);
  if (identity !== undefined) expectedOutputs.set(identity, path);
}

/** Whether any expected output is already there. If none is, there is nothing to overwrite. */
export function anyOutputExists(): boolean {
  return expectedOutputs.size > 0;
}

export function isExpectedOutput(path: string): boolean {
  return expectedOutputs.has(identityOf(path) ?? '');
}
