// A temporary file's name identifies the process that made it, so that a later process can tell if it was abandoned.

import { randomBytes } from 'node:crypto';
import { lstatSync, readdirSync, readlinkSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { unlessThrown } from '../input-error.js';
import { sha256 } from '../sha256.js';

const MARK = /bandshare-([\da-f]{8})-(\d+)-[\da-f]{8}(?:\.part)?$/;
const HOUR_MS = 3_600_000;

let machine: string | undefined;

function machineMark(): string {
  // Containers may share a host's name and still number their processes apart.
  machine ??= sha256(`${hostname()} ${unlessThrown(() => readlinkSync('/proc/self/ns/pid')) ?? ''}`).slice(0, 8);
  return machine;
}

/** A name that identifies this machine and process, and is different at each call. */
export function ownerMark(): string {
  return `bandshare-${machineMark()}-${process.pid}-${randomBytes(4).toString('hex')}`;
}

export function isMarked(name: string): boolean {
  return MARK.test(name);
}

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

function isAbandoned(path: string): boolean {
  const [, owner, pid] = MARK.exec(path) ?? [];
  if (owner === machineMark()) return hasEnded(Number(pid));
  // Another machine's process cannot be asked. A file in use keeps changing, but a folder need not.
  const stats = lstatSync(path);
  return stats.mtimeMs < Date.now() - (stats.isDirectory() ? 24 : 1) * HOUR_MS;
}

/** Removes the temporaries in `folder` whose makers were killed outright. What cannot be removed stays. */
export function clearAbandoned(folder: string, isTemporary: (name: string) => boolean): void {
  const names = unlessThrown(() => readdirSync(folder)) ?? [];
  // Removal fails if it is another user's, or if another process was there first.
  for (const path of names.filter(isTemporary).map((name) => join(folder, name)))
    unlessThrown(() => isAbandoned(path) && rmSync(path, { recursive: true }));
}
