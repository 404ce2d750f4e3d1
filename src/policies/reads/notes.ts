import { resolve } from 'node:path';

/** Told of everything outside the scenario on which a policy's result may depend. */
export interface ReadListener {
  /** A file's content, a folder's list of names, or the absence of either. The path is absolute. */
  path(path: string): void;
  environment(name: string): void;
  unknowable(reason: string): void;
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

/** Runs our own code amid a policy's: what it reads, and the processes and threads that it starts, do not count. */
export function unwatched<Result>(action: () => Result): Result {
  return listening(undefined, action);
}

function tell(action: (listener: ReadListener) => void): void {
  const told = listener;
  if (told) unwatched(() => action(told));
}

/** Says that the policy read this file, listed this folder, or looked for either in vain. Call it by the end of `onClose`. */
export function notePathRead(path: string): void {
  tell((told) => told.path(resolve(path)));
}

export function noteEnvironmentRead(name: string): void {
  tell((told) => told.environment(name));
}

/** Says that what the policy read cannot be known, so that its job is never reused. The reason follows "it". */
export function noteUnknowableRead(reason: string): void {
  tell((told) => told.unknowable(reason));
}
