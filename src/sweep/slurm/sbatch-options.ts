import type { Warn } from '../../io/files/read-text.js';
import { quote } from '../../io/input-error.js';

/** One option of sbatch's, with its value if that is a word of its own. */
export type SbatchOption = readonly string[];

/** The options that apply only to the array: by long name, the short letter and the shortest prefix that sbatch accepts. */
const OWN_TO_ARRAY = {
  array: ['a', 2],
  dependency: ['d', 3],
  output: ['o', 2],
  error: ['e', 2],
} as const;

function isOption([word]: SbatchOption, name: keyof typeof OWN_TO_ARRAY): boolean {
  const [letter, least] = OWN_TO_ARRAY[name];
  const [, long] = /^--([^=]*)/.exec(word) ?? [];
  return long === undefined ? word.startsWith(`-${letter}`) : long.length >= least && name.startsWith(long);
}

/** Groups words into options. A value may follow its option after `=`, after a space, or as the next word. */
function optionsIn(words: readonly string[], warn: Warn): SbatchOption[] {
  const options: string[][] = [];
  for (const given of words) {
    // A line break would end the option's line in the script, and make a command of the rest.
    const word = String(given).replace(/[\n\r\0]+/g, ' ');
    if (word !== String(given))
      warn(`--sbatch: ${quote(given)} holds a line break, which is taken as a space. Remove it.`);
    const last = options.at(-1);
    if (word.startsWith('-')) options.push(/^(-\w|--[\w-]+) +(.*)$/.exec(word)?.slice(1) ?? [word]);
    else if (last?.length === 1 && /^--?[\w-]+$/.test(last[0])) last.push(word);
    else {
      warn(
        `--sbatch: ${quote(word)} is not an option, so sbatch may refuse it. Write it as --sbatch=--partition=short.`,
      );
      options.push([word]);
    }
  }
  return options;
}

/** The tasks that a user's own `--array` asks for. `%4` alone means all, four at a time. */
function checkedArray(option: SbatchOption, shards: number, warn: Warn): string {
  const text = option[1] ?? option[0].replace(/^(?:--\w+=?|-a)/, '');
  if (/^%\d+$/.test(text)) return `1-${shards}${text}`;
  const covered = new Set<number>();
  let strays = false;
  for (const part of text.replace(/%\d+$/, '').split(',')) {
    const [, first, last = first, step = '1'] = /^(\d+)(?:-(\d+)(?::([1-9]\d*))?)?$/.exec(part) ?? [];
    strays ||= !(Number(last) <= shards && Number(first) <= Number(last));
    for (let task = Number(first); task <= Math.min(Number(last), shards); task += Number(step))
      covered.add(task % shards);
  }
  if (strays)
    warn(
      `--sbatch: --array=${text} names tasks that are not shards from 1 to ${shards}, and those will fail. To run at most 4 at a time, give --sbatch=--array=1-${shards}%4.`,
    );
  if (covered.size < shards)
    warn(
      `--sbatch: --array=${text} runs ${covered.size} of the ${shards} shards. Jobs that are not stored will be missing.`,
    );
  return text;
}

/** Divides a user's options between the array and the gather step. `tasks` is the value of the array's `--array`. */
export function divideOptions(
  words: readonly string[],
  shards: number,
  warn: Warn,
): { tasks: string; array: SbatchOption[]; gather: SbatchOption[] } {
  const options = optionsIn(words, warn);
  const chosen = options.findLast((option) => isOption(option, 'array'));
  const tasks = chosen ? checkedArray(chosen, shards, warn) : `1-${shards}`;
  const names = Object.keys(OWN_TO_ARRAY) as (keyof typeof OWN_TO_ARRAY)[];
  return {
    tasks,
    array: [...options.filter((option) => !isOption(option, 'array')), ...(chosen ? [[`--array=${tasks}`]] : [])],
    gather: options.filter((option) => !names.some((name) => isOption(option, name))),
  };
}
