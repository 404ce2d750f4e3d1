// The functions of the first release checked little, so a call that worked then is warned of and not refused.

import { quote } from '../input-error.js';
import { isRecord } from './document.js';
import { type ArgumentKind, checkArguments, intendedKey, KINDS } from './option-check.js';

/** An option whose bad value is ignored with a warning, because the first release ignored it too. */
export interface SpareOption {
  readonly wanted: string;
  accepts(value: unknown): boolean;
}

export type OptionKinds = Readonly<Record<string, ArgumentKind | SpareOption>>;

export function spare(kind: ArgumentKind): SpareOption {
  const [wanted, accepts] = KINDS[kind];
  return { wanted, accepts };
}

export function spareChoice(known: readonly string[]): SpareOption {
  return { wanted: `one of ${known.join(', ')}`, accepts: (value) => known.includes(value as string) };
}

const told = new Set<string>();

/** Tells the call's own `onWarning`. Without one, Node prints the warning, once for each `topic`, so that a loop stays quiet. */
export function warnOfCall(topic: string, rest: string, options?: unknown): void {
  const onWarning = isRecord(options) ? options.onWarning : undefined;
  const message = `${topic} ${rest}`.trimEnd();
  if (typeof onWarning === 'function') onWarning(message);
  else if (!told.has(topic)) {
    told.add(topic);
    process.emitWarning(message, 'BandshareWarning');
  }
}

/** `[value]` converted to `kind` as the first release did, `[undefined]` to ignore it, or undefined to refuse it. */
function coerced(value: unknown, kind: ArgumentKind): [unknown] | undefined {
  if (kind === 'flag') return [Boolean(value)];
  if (kind === 'number' && typeof value === 'string' && value.trim() !== '' && !Number.isNaN(Number(value)))
    return [Number(value)];
  if (kind === 'list' && typeof value === 'object' && Symbol.iterator in Object(value))
    return [[...(value as Iterable<unknown>)]];
  const isEmpty = !value || (Array.isArray(value) && value.length === 0);
  return isEmpty || kind === 'function' ? [undefined] : undefined;
}

/** As `checkArguments`, but what the first release could use is warned of. Returns the options as that release took them. */
export function tolerantOptions<Options>(caller: string, given: Options, kinds: OptionKinds): Options {
  if (!isRecord(given)) checkArguments(caller, given, { [Object.keys(kinds)[0]]: 'any' });
  const options = given as Record<string, unknown>;
  let changes: Record<string, unknown> | undefined;
  for (const key in options) {
    const value = options[key];
    if (value === undefined) continue;
    if (!Object.hasOwn(kinds, key)) {
      const meant = value === null ? undefined : intendedKey(key, options, kinds);
      if (meant)
        warnOfCall(`${caller}: ${key}`, `is not a key that it reads, and is ignored. Did you mean "${meant}"?`, given);
      continue;
    }
    const kind = kinds[key];
    if (typeof kind === 'string' ? value === null || KINDS[kind][1](value) : kind.accepts(value)) continue;
    const taken = typeof kind === 'string' ? coerced(value, kind) : [undefined];
    if (!taken) checkArguments(caller, { [key]: value }, { [key]: kind as ArgumentKind });
    changes = { ...changes, [key]: taken?.[0] };
    if (value === null) continue;
    const fate = changes[key] === undefined ? 'ignored' : `taken as ${quote(changes[key])}`;
    const { wanted } = typeof kind === 'string' ? spare(kind) : kind;
    warnOfCall(`${caller}: ${key}`, `is ${quote(value)}, which is ${fate}. Give ${wanted}.`, given);
  }
  // The original is the copy's prototype, so inherited and non-enumerable options can still be read.
  return changes ? Object.setPrototypeOf({ ...given, ...changes }, given as object) : given;
}
