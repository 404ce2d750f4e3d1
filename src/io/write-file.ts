import { randomBytes } from 'node:crypto';
import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  type Stats,
  statSync,
  unlinkSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { writeBytes } from './blocking-lines.js';
import { checkFolderWritable, checkWritable, descriptorOf, targetOf } from './destination.js';
import { explainWriteError } from './write-advice.js';

export type Content = string | Uint8Array | Iterable<string>;

/** Leaves room in a name of 255 bytes for the draft's own part. */
const LONGEST_STEM = 50;

/** Joins many small pieces into few large ones, to save system calls. */
export function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = '';
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < 65_536) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

function writeContent(descriptor: number, content: Content): void {
  const whole = typeof content === 'string' || content instanceof Uint8Array;
  for (const chunk of whole ? [content] : inChunks(content))
    if (!writeBytes(descriptor, typeof chunk === 'string' ? Buffer.from(chunk) : chunk)) return;
}

function withFile(descriptor: number, use: (descriptor: number) => void): void {
  try {
    use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** For a step whose failure must not stop the write, or hide why it stopped. */
export function ifAllowed(step: () => void): void {
  try {
    step();
  } catch {}
}

/** Only root may keep another's ownership, and some file systems have no modes. */
function copyPermissions(descriptor: number, { uid, gid, mode }: Stats): void {
  ifAllowed(() => fchownSync(descriptor, -1, gid));
  ifAllowed(() => fchownSync(descriptor, uid, -1));
  ifAllowed(() => fchmodSync(descriptor, mode & 0o7777));
}

/** Runs a step in writing `path`, and words the system's refusal of it. */
export function writing<Result>(path: string, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw explainWriteError(path, dirname(path), error);
  }
}

export function makeFolder(path: string): void {
  checkFolderWritable(path);
  writing(path, () => mkdirSync(path, { recursive: true }));
}

/** The whole new content of a plain file, beside it and with its permissions, until it is put in its place. */
export class Draft {
  readonly path: string;
  private readonly target: string;

  constructor(
    private readonly destination: string,
    content: Content,
  ) {
    checkWritable(destination);
    this.target = targetOf(destination);
    const stem = basename(this.target).slice(0, LONGEST_STEM);
    this.path = join(dirname(this.target), `.${stem}.${randomBytes(6).toString('hex')}.part`);
    try {
      writing(destination, () => this.write(content));
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  private write(content: Content): void {
    mkdirSync(dirname(this.path), { recursive: true });
    const existing = statSync(this.target, { throwIfNoEntry: false });
    withFile(openSync(this.path, 'wx', existing ? 0o600 : 0o666), (file) => {
      if (existing) copyPermissions(file, existing);
      writeContent(file, content);
      fsyncSync(file);
    });
  }

  commit(): void {
    try {
      writing(this.destination, () => renameSync(this.path, this.target));
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  discard(): void {
    ifAllowed(() => unlinkSync(this.path));
  }
}

/**
 * After a crash or a full disk, `path` holds either its old content or all of the new. A file that this process has read
 * is refused. A device, a pipe or one of the process's own outputs is written to, and not replaced.
 */
export function writeFileAtomically(path: string, content: Content): void {
  writing(path, () => {
    const target = targetOf(path);
    const descriptor = descriptorOf(target);
    if (descriptor === undefined && (statSync(target, { throwIfNoEntry: false })?.isFile() ?? true))
      return new Draft(path, content).commit();
    checkWritable(path);
    if (descriptor === undefined) withFile(openSync(path, 'w'), (file) => writeContent(file, content));
    else writeContent(descriptor, content);
  });
}
