import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Row } from '../experiments/rows/rows.js';
import type { Lapse } from '../experiments/study/study.js';
import type { Machine } from '../io/machine.js';
import { writeFileAtomically } from '../io/write-file.js';

export interface StoredJob {
  readonly row: Row | Lapse;
  readonly machine: Machine;
  /** The limit that it ran under, in seconds. */
  readonly timeLimit?: number;
}

function checksumOf(key: string, job: StoredJob): string {
  return createHash('sha256').update(key).update(JSON.stringify(job)).digest('hex').slice(0, 32);
}

/** A file for each finished job, named by its key. Writers need no lock, and folders merge by copying. */
export class JobStore {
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
    try {
      const { version, checksum, job } = JSON.parse(readFileSync(this.pathOf(key), 'utf8'));
      return version === 1 && checksum === checksumOf(key, job) ? job : undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, job: StoredJob): void {
    writeFileAtomically(this.pathOf(key), `${JSON.stringify({ version: 1, checksum: checksumOf(key, job), job })}\n`);
  }
}
