import { existsSync, realpathSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { digestPath, digestPresence, digestStatus, digestText, VOLATILE } from './digest.js';
import type { ReadKind, ReadListener } from './notes.js';

type Read = readonly [kind: ReadKind, name: string, digest: string];

/** All that a policy was seen to read. Paths are relative to its folder, so that a sweep can move with its files. */
export interface Reads {
  readonly folder: string;
  readonly entries: readonly Read[];
  /** Why the list may be incomplete. It completes "it ...". */
  readonly unknowable?: string;
}

/** The kinds of read that still hold when the user's files are moved. The others depend on the machine or shell. */
const OF_FILES: readonly ReadKind[] = ['content', 'presence'];

const isPath = (kind: ReadKind): boolean => kind !== 'variable' && kind !== 'variables' && kind !== 'working folder';

/** Where the policy's own imports start from, which for a link is beside its target. */
export function folderOf(file: string): string {
  return dirname(existsSync(file) ? realpathSync(file) : file);
}

function digestOf(kind: ReadKind, name: string, folder: string, environment: NodeJS.ProcessEnv): string {
  switch (kind) {
    case 'content':
      return digestPath(name);
    case 'presence':
      return digestPresence(name);
    case 'status':
      return digestStatus(name);
    case 'variable':
      return digestText(Object.hasOwn(environment, name) ? environment[name] : undefined);
    case 'variables':
      return digestText(JSON.stringify(Object.keys(environment).sort()));
    case 'working folder':
      return digestText(relative(folder, process.cwd()));
  }
}

/**
 * Keeps all that one policy file has read in this thread. It is never emptied: a module may hold on to what it read for
 * one job, and use it in the next.
 */
export class ReadRecorder implements ReadListener {
  private readonly seen = new Map<string, Read>();
  private readonly environment = { ...process.env };
  private reason: string | undefined;

  constructor(private readonly folder: string) {}

  read(kind: ReadKind, name: string, known?: string): void {
    const key = `${kind}:${name}`;
    if (this.seen.has(key)) return;
    const digest = known ?? digestOf(kind, name, this.folder, this.environment);
    if (digest === VOLATILE) this.unknowable(`read ${name}, which is no ordinary file`);
    this.seen.set(key, [kind, name, digest]);
  }

  unknowable(reason: string): void {
    this.reason ??= reason;
  }

  /** The reads so far. A file that has changed since it was first read makes them unknowable. */
  reads(): Reads {
    const { folder, environment } = this;
    const entries = [...this.seen.values()].flatMap(([kind, name, digest]): Read[] => {
      if (digestOf(kind, name, folder, environment) === digest)
        return [[kind, isPath(kind) ? relative(folder, name).replaceAll(sep, '/') : name, digest]];
      this.unknowable(`read ${name}, which changed while it ran`);
      return [];
    });
    return { folder, entries, unknowable: this.reason };
  }
}

/** Compares recorded reads with what is there now, looking at each thing once however many jobs read it. */
export class ReadChecker {
  private readonly digests = new Map<string, string>();

  private holds([kind, name, digest]: Read, folder: string): boolean {
    const key = JSON.stringify([kind, name, folder]);
    if (!this.digests.has(key))
      this.digests.set(key, digestOf(kind, isPath(kind) ? resolve(folder, name) : name, folder, process.env));
    return this.digests.get(key) === digest;
  }

  /** Whether the files that were read are as they were, for the policy that is now in `folder`. */
  filesUnchanged({ entries }: Reads, folder: string): boolean {
    return entries.every((read) => !OF_FILES.includes(read[0]) || this.holds(read, folder));
  }

  /** Whether the policy would read just the same if it ran here and now. */
  wouldRepeat(reads: Reads, folder: string): boolean {
    // A policy that was copied here may name a file by its absolute path, and so still read the one that it left behind.
    const leftBehindHolds = (read: Read): boolean =>
      !isPath(read[0]) || !existsSync(resolve(reads.folder, read[1])) || this.holds(read, reads.folder);
    return (
      reads.unknowable === undefined &&
      reads.entries.every((read) => this.holds(read, folder) && (folder === reads.folder || leftBehindHolds(read)))
    );
  }
}
