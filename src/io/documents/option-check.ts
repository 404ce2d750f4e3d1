import { distance } from 'fastest-levenshtein';
import { InputError, quote } from '../input-error.js';
import { isRecord } from './document.js';

const isNumbers = (value: unknown): boolean =>
  typeof value === 'object' && typeof (value as ArrayLike<number>).length === 'number';

export const KINDS = {
  number: ['a number', (value: unknown): boolean => typeof value === 'number'],
  text: ['text', (value: unknown): boolean => typeof value === 'string'],
  flag: ['true or false', (value: unknown): boolean => ['boolean', 'number'].includes(typeof value)],
  list: ['a list', Array.isArray],
  numbers: ['a list of numbers', isNumbers],
  object: ['an object', isRecord],
  function: ['a function', (value: unknown): boolean => typeof value === 'function'],
  any: ['anything', (): boolean => true],
} as const;

export type ArgumentKind = keyof typeof KINDS;

/** Whether `typed` is `key` but for its case, its separators, its plural, or one slip in a word long enough to tell. */
function isMisspelling(typed: string, key: string): boolean {
  const [first, second] = [typed, key].map((word) => word.toLowerCase().replace(/[-_]/g, ''));
  const singular = (word: string): string => word.replace(/ies$/, 'y').replace(/(?<=..)s$/, '');
  if (singular(first) === singular(second)) return true;
  if (Math.min(first.length, second.length) < 4 || /\d$/.test(first)) return false;
  const sorted = (word: string): string => [...word].sort().join('');
  const slips = distance(first, second);
  // Among short words a changed letter makes another word, such as speed for seed, but two swapped letters do not.
  return (slips === 1 && second.length > 4) || (slips === 2 && sorted(first) === sorted(second));
}

/** The known key that `key` plainly stands for, if that one is absent. */
export function intendedKey(key: string, given: Readonly<Record<string, unknown>>, kinds: object): string | undefined {
  return Object.keys(kinds).find((known) => given[known] === undefined && isMisspelling(key, known));
}

/**
 * Checks the object that a library function was given. A key is refused only if it plainly stands for a known one that
 * is absent, since callers pass objects that hold more than the function needs.
 */
export function checkArguments(caller: string, given: unknown, kinds: Readonly<Record<string, ArgumentKind>>): void {
  if (!isRecord(given))
    throw new InputError(
      `${caller}: ${quote(given)} will not do. Give an object, such as { ${Object.keys(kinds)[0]} }.`,
    );
  for (const key in given) {
    const value = given[key];
    if (value === undefined || value === null) continue;
    if (Object.hasOwn(kinds, key)) {
      const [wanted, accepts] = KINDS[kinds[key]];
      if (!accepts(value)) throw new InputError(`${caller}: ${key} is ${quote(value)}. Give ${wanted}.`);
      continue;
    }
    const meant = intendedKey(key, given, kinds);
    if (meant) throw new InputError(`${caller}: ${key} is not a key that it reads. Did you mean "${meant}"?`);
  }
}
