import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  type Stats,
  statSync,
  unlinkSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import { unlessThrown } from '../input-error.js';
import { writeBytes } from '../process/blocking-lines.js';
import { clearingOnSignal, removeAtEnd } from '../process/leftovers.js';
import { clearAbandoned, isMarked, ownerMark } from './abandoned.js';
import { canonicalPath, checkFolderWritable, checkWritable, descriptorOf, isStream, targetOf } from './destination.js';
import { explainWriteError } from './write-advice.js';

export type Content = string | Uint8Array | Iterable<string>;

/** Leaves room in a name of 255 bytes for the draft's own part. */
const LONGEST_STEM = 50;
/** How the drafts of releases up to 0.2.0 end. */
const UNMARKED = /\.[\da-f]{12}\.part$/;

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

/** Only root may keep another's ownership, and some file systems have no modes. */
function copyPermissions(descriptor: number, { uid, gid, mode }: Stats): void {
  unlessThrown(() => fchownSync(descriptor, -1, gid));
  unlessThrown(() => fchownSync(descriptor, uid, -1));
  unlessThrown(() => fchmodSync(descriptor, mode & 0o7777));
}

/** Runs a step in writing `path`, and turns an error of the system's into a message with advice. */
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

/** A temporary file beside the target, with its permissions. `commit` renames it over the target. */
export class Draft {
  readonly path: string;
  private readonly target: string;
  private readonly forget: () => void;
  private file: number | undefined;

  /** Without `content` it stays open, for `fill`. */
  constructor(
    private readonly destination: string,
    content?: Content,
  ) {
    checkWritable(destination);
    this.target = canonicalPath(destination);
    const folder = dirname(this.target);
    const stem = basename(this.target).slice(0, LONGEST_STEM);
    this.path = join(folder, `.${stem}.${ownerMark()}.part`);
    clearAbandoned(folder, (name) =>
      UNMARKED.test(name) ? name.startsWith(`.${stem}`) : /^\..*\.part$/s.test(name) && isMarked(name),
    );
    this.forget = removeAtEnd(this.path);
    this.attempt(() => {
      const file = this.open();
      if (content === undefined) return;
      writeContent(file, content);
      fsyncSync(file);
      this.close();
    });
  }

  private attempt(step: () => void): void {
    try {
      writing(this.destination, step);
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  private open(): number {
    mkdirSync(dirname(this.path), { recursive: true });
    const existing = statSync(this.target, { throwIfNoEntry: false });
    this.file = openSync(this.path, 'wx', existing ? 0o600 : 0o666);
    if (existing) copyPermissions(this.file, existing);
    return this.file;
  }

  private close(): void {
    const { file } = this;
    this.file = undefined;
    if (file !== undefined) closeSync(file);
  }

  /** Lets the event loop turn after each chunk. */
  async fill(chunks: Iterable<string>): Promise<void> {
    const file = this.file as number;
    try {
      for (const chunk of chunks) {
        writeContent(file, chunk);
        await setImmediate();
      }
      await promisify(fsync)(file);
      this.close();
    } catch (error) {
      this.discard();
      throw explainWriteError(this.destination, dirname(this.destination), error);
    }
  }

  commit(): void {
    this.attempt(() => renameSync(this.path, this.target));
    this.forget();
  }

  /** Never throws, so that it cannot hide why the write stopped. */
  discard(): void {
    unlessThrown(() => this.close());
    unlessThrown(() => unlinkSync(this.path));
    this.forget();
  }
}

/**
 * After a crash or a full disk, `path` holds either its old content or all of the new. A file that this process has read
 * is refused. A device, a pipe or one of the process's own outputs is written to, and not replaced.
 */
export function writeFileAtomically(path: string, content: Content): void {
  writing(path, () => {
    if (!isStream(path)) return new Draft(path, content).commit();
    checkWritable(path);
    const descriptor = descriptorOf(targetOf(path));
    const file = descriptor ?? openSync(path, 'w');
    try {
      writeContent(file, content);
    } finally {
      if (descriptor === undefined) closeSync(file);
    }
  });
}

function* startingWith(first: string, rest: Iterable<string>): Generator<string> {
  yield first;
  yield* rest;
}

/** As `writeFileAtomically`, for a file that may take long. A command that is stopped meanwhile removes the draft first. */
export async function writeLongFile(path: string, text: string | Iterable<string>): Promise<void> {
  if (writing(path, () => isStream(path))) return writeFileAtomically(path, text);
  const chunks = inChunks(typeof text === 'string' ? [text] : text);
  // The first chunk often takes most of the work, which a signal should not have to wait for.
  const first = chunks.next().value as string;
  await clearingOnSignal(async () => {
    const draft = new Draft(path);
    await draft.fill(startingWith(first, chunks));
    draft.commit();
  });
}
