import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Row } from '../experiments/rows/rows.js';
import { isLapse, type Lapse } from '../experiments/study/study.js';
import { folderOf, ReadChecker, type Reads } from '../hosts/reads/record.js';
import { writeFileAtomically } from '../io/files/write-file.js';
import { unlessThrown } from '../io/input-error.js';
import type { Machine } from '../io/process/machine.js';
import { sha256 } from '../io/sha256.js';
import type { Job } from './jobs.js';

export interface StoredJob {
  readonly row: Row | Lapse;
  readonly machine: Machine;
  /** The limit that it ran under, in seconds. */
  readonly timeLimit?: number;
  /** What a user's policy read. The jobs of 0.1.0 do not record it. */
  readonly reads?: Reads;
}

function checksumOf(key: string, job: StoredJob): string {
  return sha256(key + JSON.stringify(job)).slice(0, 32);
}

/** A file for each finished job, named by its key. Writers need no lock, and folders merge by copying. */
export class JobStore {
  private readonly checker = new ReadChecker();

  constructor(private readonly folder: string) {}

  private pathOf(key: string): string {
    return join(this.folder, 'jobs', key.slice(0, 2), `${key}.json`);
  }

  isEmpty(): boolean {
    const jobs = join(this.folder, 'jobs');
    return !existsSync(jobs) || readdirSync(jobs).length === 0;
  }

  /** Nothing if the file is missing, cut short, altered or another job's. */
  read(key: string): StoredJob | undefined {
    return unlessThrown(() => {
      const { version, checksum, job } = JSON.parse(readFileSync(this.pathOf(key), 'utf8'));
      return version === 1 && checksum === checksumOf(key, job) ? job : undefined;
    });
  }

  /** As `read`, but nothing either if a file that the job's policy read has changed since. */
  readCurrent({ key, file }: Job): StoredJob | undefined {
    const stored = this.read(key);
    const changed = stored?.reads && file !== undefined && !this.checker.filesUnchanged(stored.reads, folderOf(file));
    return changed ? undefined : stored;
  }

  /** Whether the stored job is known to have read all that running it now would read. */
  wouldRepeat({ row, reads }: StoredJob, { file }: Job): boolean {
    if (file === undefined) return true;
    return !isLapse(row) && reads !== undefined && this.checker.wouldRepeat(reads, folderOf(file));
  }

  write(key: string, job: StoredJob): void {
    writeFileAtomically(this.pathOf(key), `${JSON.stringify({ version: 1, checksum: checksumOf(key, job), job })}\n`);
  }
}
