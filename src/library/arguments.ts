import { isRecord } from '../io/document.js';
import { InputError, oneOf } from '../io/input-error.js';
import { type ArgumentKind, checkArguments } from '../io/option-check.js';

/** Throws an InputError if one argument of the function `caller` will not do. */
type Check = (caller: string, given: unknown) => void;
type Kinds = Readonly<Record<string, ArgumentKind>>;

function shape(wanted: string, accepts: (given: unknown) => boolean): Check {
  return (caller, given) => {
    if (accepts(given)) return;
    throw new InputError(`${caller}: give ${wanted}${given instanceof Promise ? ', and await it first' : ''}.`);
  };
}

export const anything: Check = () => {};

export const path = shape('a path as text', (given) => typeof given === 'string');

export const scenario = shape(
  'a scenario as loadScenario returns it',
  (given) =>
    isRecord(given) &&
    [given.cells, given.operators, given.regions].every(Array.isArray) &&
    isRecord(given.policies) &&
    isRecord(given.policies.custom),
);

export const study = shape(
  'a study from openStudy or studyOf',
  (given) => isRecord(given) && Symbol.iterator in Object(given.runs),
);

export const comparisons = shape(
  'a list of one or more results of compare',
  (given) => Array.isArray(given) && given.length > 0 && given.every((each) => Array.isArray(each?.rows)),
);

/** What the function `maker` returns, which has a list under `key`. */
export function resultOf(maker: string, key: string): Check {
  return shape(`what ${maker} returns`, (given) => isRecord(given) && Array.isArray(given[key]));
}

export function format(known: readonly string[]): Check {
  return (_, given) => void oneOf('format', given as string, known);
}

export function optional(kinds: Kinds): Check {
  // A number is the place that `map` passes along, as in `scenarios.map(simulate)`.
  return (caller, given) =>
    void (given === undefined || Number.isInteger(given) || checkArguments(caller, given, kinds));
}

export function required(kinds: Kinds, key: string): Check {
  return (caller, given) => {
    checkArguments(caller, given, kinds);
    if (Reflect.get(given as object, key) === undefined)
      throw new InputError(`${caller}: ${key} is missing. Give it among the options.`);
  };
}

/** The function, with its arguments checked in turn. */
export function checked<Words extends unknown[], Result>(
  action: (...words: Words) => Result,
  ...checks: readonly Check[]
): (...words: Words) => Result {
  return (...words) => {
    for (const [place, check] of checks.entries()) check(action.name, words[place]);
    return action(...words);
  };
}

/** As `checked`, but a fault rejects the promise. */
export function checkedAsync<Words extends unknown[], Result>(
  action: (...words: Words) => Promise<Result>,
  ...checks: readonly Check[]
): (...words: Words) => Promise<Result> {
  const call = checked(action, ...checks);
  return async (...words) => call(...words);
}
