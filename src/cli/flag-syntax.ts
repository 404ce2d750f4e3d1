// Readers of a flag's text. A flag that may be repeated is also given its earlier value.
import { InvalidArgumentError } from 'commander';
import type { Syntax } from '../library/option-spec.js';
import type { Shard } from '../sweep/jobs.js';
import type { Where } from '../traces/trace.js';
import { parseRateUnit } from '../traces/units.js';

function number(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError('Give a number, with a decimal point and no commas.');
  return Number(text);
}

function positive(text: string): number {
  if (!(number(text) > 0)) throw new InvalidArgumentError('Give a number above 0.');
  return Number(text);
}

function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

function names(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(',').map((name) => name.trim())];
}

function shares(text: string): number[] {
  return text.split(',').map((part) => {
    const [, figure, percent] = /^\s*([^%\s]+)\s*(%?)\s*$/.exec(part) ?? [];
    if (!Number.isFinite(Number(figure)))
      throw new InvalidArgumentError('Give shares or percentages with commas between, such as 0.01,0.05 or 1%,5%.');
    return percent ? Number((Number(figure) / 100).toPrecision(15)) : Number(figure);
  });
}

const MOST_SEEDS = 10_000;

function seedList(text: string): number[] {
  const range = /^(?:(\d+)(?:-|\.\.))?(\d+)$/.exec(text.trim());
  const [first, last] = [Number(range?.[1] ?? 1), Number(range?.[2])];
  const seeds = range
    ? Array.from({ length: Math.max(0, Math.min(last - first + 1, MOST_SEEDS + 1)) }, (_, index) => first + index)
    : text.split(',').map((part) => (part.trim() ? Number(part) : Number.NaN));
  if (
    seeds.length > 0 &&
    seeds.length <= MOST_SEEDS &&
    seeds.every(Number.isSafeInteger) &&
    new Set(seeds).size === seeds.length
  )
    return seeds;
  throw new InvalidArgumentError(
    'Give a count of at most 10,000 (5), a range (11-20) or different whole numbers (1,4,9).',
  );
}

function shard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (!(count >= 1 && index <= count)) throw new InvalidArgumentError('Give I/N with I from 1 to N, such as 2/8.');
  return { index, count };
}

function columnAndValue(text: string, example: string): [column: string, value: string] {
  const [, column, value] = /^([^=]+)=(.*)$/s.exec(text)?.map((part) => part.trim()) ?? [];
  if (!column) throw new InvalidArgumentError(`Give COLUMN=VALUE, such as ${example}.`);
  return [column, value];
}

function addCondition(text: string, earlier: Where = {}): Where {
  const [column, value] = columnAndValue(text, 'session_id=A');
  if (Object.hasOwn(earlier, column) && earlier[column] !== value)
    throw new InvalidArgumentError(`A row has one value of ${column}, so none would be kept. Give one.`);
  return { ...earlier, [column]: value };
}

function addMark(text: string, earlier: Record<string, string[]> = {}): Record<string, string[]> {
  const [column, value] = columnAndValue(text, 'state=NO_SERVICE');
  return { ...earlier, [column]: [...(Object.hasOwn(earlier, column) ? earlier[column] : []), value] };
}

export const READERS = {
  number,
  positive,
  numberOrFree: (text: string): number | 'free' => (text === 'free' ? text : number(text)),
  repeated,
  names,
  columns: (text: string, earlier?: readonly string[]): string[] => names(text.toLowerCase(), earlier),
  shares,
  seeds: seedList,
  shard,
  rateUnit: parseRateUnit,
  conditions: addCondition,
  marks: addMark,
} satisfies Record<Syntax, (text: string, earlier: never) => unknown>;
