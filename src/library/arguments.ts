import { fileURLToPath } from 'node:url';
import { isRecord } from '../io/documents/document.js';
import { type OptionKinds, spare, spareChoice, tolerantOptions, warnOfCall } from '../io/documents/earlier-calls.js';
import { type ArgumentKind, checkArguments } from '../io/documents/option-check.js';
import { InputError, oneOf, quote } from '../io/input-error.js';
import { CAN_REQUIRE_MODULES, preloadModules } from '../io/late-import.js';
import { policiesSchema } from '../scenario/schema/policies.js';
import type { OptionSpec, OptionSpecs } from './option-spec.js';
import { checkLimits, isWithin } from './options.js';

/** Checks one argument of the function `caller`, and returns the value to pass on. `args` are all of the call's arguments. */
export type Check = (caller: string, given: unknown, args: readonly unknown[]) => unknown;

function shape(wanted: string, accepts: (given: unknown) => boolean): Check {
  return (caller, given) => {
    if (accepts(given)) return given;
    throw new InputError(`${caller}: give ${wanted}${given instanceof Promise ? ', and await it first' : ''}.`);
  };
}

export const anything: Check = (_, given) => given;

const text = shape('a path as text', (given) => typeof given === 'string');

export const path: Check = (caller, given, args) => {
  if (given instanceof URL && given.protocol === 'file:') return fileURLToPath(given);
  return Buffer.isBuffer(given) ? String(given) : text(caller, given, args);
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

export const scenario: Check = (caller, given, args) => {
  const whole = loaded(caller, given, args) as { policies?: object };
  if (hasAllSettings(whole)) return whole;
  warnOfCall(
    `${caller}: the scenario's policies`,
    'are incomplete, so the defaults fill them. Change a setting with the option set of loadScenario.',
    args.at(-1),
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

/** A whole number counts as no options, since `scenarios.map(simulate)` passes an index there. */
function isAbsent(options: unknown): boolean {
  return options === undefined || Number.isInteger(options);
}

/** Something for each option that the library takes, leaving out those of the command alone. */
function byOption<Value>(
  specs: OptionSpecs,
  make: (kind: ArgumentKind, spec: OptionSpec) => Value,
): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(specs).flatMap(([name, spec]) => (spec.kind ? [[name, make(spec.kind, spec)]] : [])),
  );
}

/** Options that may be left out, and are refused if they are wrong. */
export function optional(specs: OptionSpecs): Check {
  const kinds = byOption(specs, (kind) => kind);
  return (caller, given) => {
    if (isAbsent(given)) return given;
    checkArguments(caller, given, kinds);
    const options = given as Record<string, unknown>;
    checkLimits(specs, options);
    // Inherited options are copied in, so that they survive being spread.
    return { ...options, ...Object.fromEntries(Object.keys(kinds).map((name) => [name, options[name]])) };
  };
}

function tolerantKind(kind: ArgumentKind, { spare: isSpare, limits }: OptionSpec): OptionKinds[string] {
  if (!isSpare) return kind;
  if (!limits) return spare(kind);
  return 'wanted' in limits
    ? { wanted: limits.wanted, accepts: (value) => isWithin(limits, value) }
    : spareChoice(limits);
}

/** For a function of the first release, which warns of the wrong options that it once accepted. */
export function tolerant(specs: OptionSpecs): Check {
  const kinds = byOption(specs, tolerantKind);
  return (caller, given) => {
    if (isRecord(given)) {
      const options = tolerantOptions(caller, given, kinds);
      checkLimits(specs, options);
      return options;
    }
    if (!isAbsent(given))
      warnOfCall(
        `${caller}: the last argument`,
        `is ${quote(given)}, which is ignored. Give an object with keys from: ${Object.keys(kinds).join(', ')}.`,
      );
    return undefined;
  };
}

export function required(check: Check, key: string): Check {
  return (caller, given, args) => {
    const options = check(caller, given, args);
    if (isRecord(options) && options[key] !== undefined) return options;
    throw new InputError(`${caller}: ${key} is missing. Give it among the options.`);
  };
}

/** A dry run needs no folder, as on the command line. */
export function withFolder(check: Check): Check {
  return (caller, given, args) =>
    required(check, 'out')(caller, isRecord(given) && given.dryRun ? { ...given, out: given.out ?? '.' } : given, args);
}

/** Warns of the options `keys` unless `apply` holds of the call. `mend` completes "It has no effect without". */
export function onlyWhen(
  check: Check,
  keys: readonly string[],
  apply: (args: readonly unknown[]) => boolean,
  mend: string,
): Check {
  return (caller, given, args) => {
    const options = check(caller, given, args);
    const idle = isRecord(options) && !apply(args) ? keys.filter((key) => options[key] !== undefined) : [];
    for (const key of idle) warnOfCall(`${caller}: ${key}`, `has no effect without ${mend}.`, options);
    return options;
  };
}

/** The function, with its arguments checked in turn. */
export function checked<Args extends unknown[], Result>(
  action: (...args: Args) => Result,
  ...checks: readonly Check[]
): (...args: Args) => Result {
  return (...args) => {
    const taken = checks.map((check, place) => check(action.name, args[place], args));
    return action(...([...taken, ...args.slice(checks.length)] as Args));
  };
}

/** As `checked`, but a fault rejects the promise. */
export function checkedAsync<Args extends unknown[], Result>(
  action: (...args: Args) => Promise<Result>,
  ...checks: readonly Check[]
): (...args: Args) => Promise<Result> {
  const call = checked(action, ...checks);
  return async (...args) => {
    if (!CAN_REQUIRE_MODULES) await preloadModules();
    return call(...args);
  };
}
