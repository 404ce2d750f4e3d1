import { fileURLToPath } from 'node:url';
import { isRecord } from '../io/documents/document.js';
import { type OptionKinds, tolerantOptions, warnOfCall } from '../io/documents/earlier-calls.js';
import { type ArgumentKind, checkArguments } from '../io/documents/option-check.js';
import { InputError, oneOf, quote } from '../io/input-error.js';
import { CAN_REQUIRE_MODULES, preloadModules } from '../io/late-import.js';
import { policiesSchema } from '../scenario/schema/policies.js';

/** Returns one argument as the function `caller` is to have it, or throws an InputError. `words` are all its arguments. */
export type Check = (caller: string, given: unknown, words: readonly unknown[]) => unknown;
type Kinds = Readonly<Record<string, ArgumentKind>>;

function shape(wanted: string, accepts: (given: unknown) => boolean): Check {
  return (caller, given) => {
    if (accepts(given)) return given;
    throw new InputError(`${caller}: give ${wanted}${given instanceof Promise ? ', and await it first' : ''}.`);
  };
}

export const anything: Check = (_, given) => given;

const text = shape('a path as text', (given) => typeof given === 'string');

export const path: Check = (caller, given, words) => {
  if (given instanceof URL && given.protocol === 'file:') return fileURLToPath(given);
  return Buffer.isBuffer(given) ? String(given) : text(caller, given, words);
};

function hasAllSettings({ policies }: Record<string, unknown>): boolean {
  return isRecord(policies) && isRecord(policies.custom);
}

function hasFilledCells({ cells }: Record<string, unknown>): boolean {
  return (cells as unknown[]).every((cell) => isRecord(cell) && isRecord(cell.channel) && isRecord(cell.arrivals));
}

const loaded = shape(
  'a scenario as loadScenario returns it',
  (given) =>
    isRecord(given) &&
    [given.cells, given.operators, given.regions].every(Array.isArray) &&
    (hasAllSettings(given) || (isRecord(given.guarantee) && hasFilledCells(given))),
);

export const scenario: Check = (caller, given, words) => {
  const whole = loaded(caller, given, words) as { policies?: object };
  if (hasAllSettings(whole)) return whole;
  warnOfCall(
    `${caller}: the scenario's policies`,
    'are incomplete, so the defaults fill them. Change a setting with the option set of loadScenario.',
    words.at(-1),
  );
  return { ...whole, policies: { ...policiesSchema.parse({}), ...whole.policies, custom: {} } };
};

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
  return (_, given) => oneOf('format', given as string, known);
}

/** A number is the place that `map` passes along, as in `scenarios.map(simulate)`. */
function isAbsent(options: unknown): boolean {
  return options === undefined || Number.isInteger(options);
}

export function optional(kinds: Kinds): Check {
  return (caller, given) => {
    if (!isAbsent(given)) checkArguments(caller, given, kinds);
    return given;
  };
}

/** For the options of a function that the first release had. */
export function tolerant(kinds: OptionKinds): Check {
  return (caller, given) => {
    if (isRecord(given)) return tolerantOptions(caller, given, kinds);
    if (!isAbsent(given))
      warnOfCall(
        `${caller}: the last argument`,
        `is ${quote(given)}, which is ignored. Give an object with keys from: ${Object.keys(kinds).join(', ')}.`,
      );
    return undefined;
  };
}

export function required(check: Check, key: string): Check {
  return (caller, given, words) => {
    const options = check(caller, given, words);
    if (isRecord(options) && options[key] !== undefined) return options;
    throw new InputError(`${caller}: ${key} is missing. Give it among the options.`);
  };
}

/** A dry run needs no folder, as on the command line. */
export function withFolder(check: Check): Check {
  return (caller, given, words) =>
    required(check, 'out')(
      caller,
      isRecord(given) && given.dryRun ? { ...given, out: given.out ?? '.' } : given,
      words,
    );
}

/** Warns of the options `keys` unless `apply` holds of the call. `mend` completes "It has no effect without". */
export function onlyWhen(
  check: Check,
  keys: readonly string[],
  apply: (words: readonly unknown[]) => boolean,
  mend: string,
): Check {
  return (caller, given, words) => {
    const options = check(caller, given, words);
    const idle = isRecord(options) && !apply(words) ? keys.filter((key) => options[key] !== undefined) : [];
    for (const key of idle) warnOfCall(`${caller}: ${key}`, `has no effect without ${mend}.`, options);
    return options;
  };
}

/** The function, with its arguments checked in turn. */
export function checked<Words extends unknown[], Result>(
  action: (...words: Words) => Result,
  ...checks: readonly Check[]
): (...words: Words) => Result {
  return (...words) => {
    const taken = checks.map((check, place) => check(action.name, words[place], words));
    return action(...([...taken, ...words.slice(checks.length)] as Words));
  };
}

/** As `checked`, but a fault rejects the promise. */
export function checkedAsync<Words extends unknown[], Result>(
  action: (...words: Words) => Promise<Result>,
  ...checks: readonly Check[]
): (...words: Words) => Promise<Result> {
  const call = checked(action, ...checks);
  return async (...words) => {
    if (!CAN_REQUIRE_MODULES) await preloadModules();
    return call(...words);
  };
}
