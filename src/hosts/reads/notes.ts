import { isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/**
 * `content` is a file's bytes, a folder's list of names, or the absence of either. `status` is its size and times.
 * `variable` is one of the environment's, and `variables` the list of their names.
 */
export type ReadKind = 'content' | 'presence' | 'status' | 'variable' | 'variables' | 'working folder';

/** Told of everything outside the scenario on which a policy's result may depend. */
export interface ReadListener {
  /** A path is absolute. */
  read(kind: ReadKind, name: string): void;
  unknowable(reason: string): void;
}

const OWN_CODE = fileURLToPath(new URL('../..', import.meta.url));

/** Our own files are covered by the package's version. */
export function isOwnFile(path: string): boolean {
  return path.startsWith(OWN_CODE);
}

let listener: ReadListener | undefined;

/** Runs `action` with `next` listening in place of whoever was. */
export function listening<Result>(next: ReadListener | undefined, action: () => Result): Result {
  const previous = setListener(next);
  try {
    return action();
  } finally {
    listener = previous;
  }
}

/** Returns the listener that it replaces. */
export function setListener(next: ReadListener | undefined): ReadListener | undefined {
  const previous = listener;
  listener = next;
  return previous;
}

/** Runs `action` without recording what it reads, or the processes and threads that it starts. */
export function unwatched<Result>(action: () => Result): Result {
  return listening(undefined, action);
}

/** As `unwatched`, for work that is awaited. */
export async function unwatchedUntil<Result>(work: () => Promise<Result>): Promise<Result> {
  const previous = setListener(undefined);
  try {
    return await work();
  } finally {
    listener = previous;
  }
}

function tell(action: (listener: ReadListener) => void): void {
  const told = listener;
  if (told) unwatched(() => action(told));
}

/** Records that the policy read or listed this path, or found it missing. Call it by the end of `onClose`. */
export function notePathRead(path: string, kind: ReadKind = 'content'): void {
  if (!isAbsolute(path)) noteRead('working folder', '');
  tell((told) => isOwnFile(resolve(path)) || told.read(kind, resolve(path)));
}

export function noteRead(kind: ReadKind, name: string): void {
  tell((told) => told.read(kind, name));
}

/** Records that the policy's reads cannot be known, so its job is never reused. `reason` completes "it ...". */
export function noteUnknowableRead(reason: string): void {
  tell((told) => told.unknowable(reason));
}
