import { closest, distance } from 'fastest-levenshtein';

/** A fault in what the user gave us. Its message names the file, the place and the mend. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** By name, so that it still holds for an error that crossed from a worker thread. */
export function isInputError(error: unknown): error is InputError {
  return error instanceof Error && error.name === 'InputError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** What `step` returns, or undefined if it throws. */
export function unlessThrown<Result>(step: () => Result): Result | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

/** What `step` returns, or undefined if it refuses its input. Any other error is thrown on. */
export function unlessInputError<Result>(step: () => Result): Result | undefined {
  try {
    return step();
  } catch (error) {
    if (isInputError(error)) return undefined;
    throw error;
  }
}

/** A value as it should appear in a message: quoted, on one line and short. */
export function quote(value: unknown): string {
  const text =
    typeof value === 'number' || typeof value === 'bigint' ? String(value) : (JSON.stringify(value) ?? 'nothing');
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

/** The mend for a name that is not among `known`. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return 'Remove it.';
  const typed = name.trim().toLowerCase().slice(0, 100);
  const lowered = known.map((candidate) => candidate.toLowerCase());
  const nearest =
    lowered.find((candidate) => typed.length > 2 && candidate.startsWith(typed)) ?? closest(typed, lowered);
  const guess = `Did you mean "${known[lowered.indexOf(nearest)]}"?`;
  const choices = `Choose from: ${known.slice(0, 20).join(', ')}.`;
  if (distance(typed, nearest) <= Math.max(1, nearest.length / 3)) return guess;
  return nearest.startsWith(typed) ? `${guess} ${choices}` : choices;
}

/** Returns `name` if it is one of `known`; `what` says what kind of name it is. */
export function oneOf<Name extends string>(what: string, name: string, known: readonly Name[]): Name {
  if (known.includes(name as Name)) return name as Name;
  throw new InputError(`Unknown ${what} ${quote(name)}. ${suggest(String(name), known)}`);
}

/** Users' text on one line, without the control characters that could move a cursor or end a row. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ');
}
