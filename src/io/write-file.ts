import { randomBytes } from 'node:crypto';
import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from './input-error.js';

type Content = string | Uint8Array | Iterable<string>;

const MENDS: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full. Free some space and run again',
  EDQUOT: 'the disk quota is used up. Free some space and run again',
  EFBIG: 'the file is larger than the system allows. Raise the limit and run again',
  EACCES: 'permission is denied. Choose another place',
  EROFS: 'the file system is read-only. Choose another place',
  EISDIR: 'it is a folder. Give a file name',
  ENOTDIR: 'part of the path is a file, not a folder. Choose another place',
  EEXIST: 'part of the path is a file, not a folder. Choose another place',
};

function explained(path: string, error: unknown): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (code === undefined || syscall === undefined) return error;
  return new InputError(`${path}: cannot be written: ${MENDS[code] ?? `${code}. Choose another place`}.`);
}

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

function writeAll(path: string, content: Content, durable: boolean): void {
  const file = openSync(path, 'w');
  try {
    const whole = typeof content === 'string' || content instanceof Uint8Array;
    for (const chunk of whole ? [content] : inChunks(content)) writeFileSync(file, chunk);
    if (durable) fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw explained(path, error);
  }
}

/** After a crash or a full disk, `path` holds either its old content or all of the new. */
export function writeFileAtomically(path: string, content: Content): void {
  makeFolder(dirname(path));
  let draft: string | undefined;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A device or pipe must be written to, not replaced.
    if (existing && !existing.isFile()) {
      writeAll(path, content, false);
      return;
    }
    const target = existing ? realpathSync(path) : path;
    draft = join(dirname(target), `.${basename(target)}.${randomBytes(6).toString('hex')}.part`);
    writeAll(draft, content, true);
    renameSync(draft, target);
  } catch (error) {
    if (draft) rmSync(draft, { force: true });
    throw explained(path, error);
  }
}
