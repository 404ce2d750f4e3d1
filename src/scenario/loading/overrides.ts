import { isRecord, type KeyPath, parseSource, type SourceDocument } from '../../io/documents/document.js';
import { InputError, quote } from '../../io/input-error.js';
import { LIMITS } from '../../io/limits.js';

/** A value to put at a dotted path, in which `*` stands for every entry of a list. */
export interface Override {
  readonly path: string;
  readonly value: unknown;
  /** What to name in a message, such as `--seed`. */
  readonly origin: string;
}

export interface OverriddenDocument extends SourceDocument {
  /** By key of `defaults`: the entries of `cells` that were given a copy of it, for an override to change. */
  readonly copiedDefaults: ReadonlyMap<PropertyKey, ReadonlySet<PropertyKey>>;
}

type Copies = Map<PropertyKey, Set<PropertyKey>>;

/** Reads the `path.to.key=value` of `--set`. */
export function parseAssignment(assignment: string): [path: string, value: unknown] {
  const equals = assignment.indexOf('=');
  if (equals < 1)
    throw new InputError(
      `--set ${quote(assignment)}: write it as path.to.key=value, such as cells.0.arrivals.rate=0.2.`,
    );
  const path = assignment.slice(0, equals).trim();
  const text = assignment.slice(equals + 1);
  return [path, path === 'name' && !/^["']/.test(text) ? text : parseSource(text, `--set ${path}`).data];
}

export function keysOf(path: string): string[] {
  return path.replace(/\[(\d+|\*)\]/g, '.$1').split('.');
}

/** Copies along the path, since YAML aliases and built-in scenarios share their objects. */
function withValue(data: unknown, keys: readonly string[], override: Override): unknown {
  if (keys.length === 0) return override.value;
  const [key, ...rest] = keys;
  const fault = (message: string): InputError => new InputError(`${override.origin}: ${override.path}: ${message}`);
  if (keys.length > LIMITS.nesting || key === '' || key === '__proto__')
    throw fault('is not a path to a key. Write it as cells.0.arrivals.rate.');
  if (Array.isArray(data)) {
    if (key !== '*' && !(/^\d+$/.test(key) && Number(key) < data.length)) {
      throw fault(`the list has no entry ${quote(key)}. Give a number from 0 to ${data.length - 1}, or * for all.`);
    }
    return data.map((entry, index) =>
      key === '*' || index === Number(key) ? withValue(entry, rest, override) : entry,
    );
  }
  if (data !== undefined && data !== null && !isRecord(data))
    throw fault(`${quote(data)} has no key ${quote(key)}. Set the whole value instead.`);
  return { ...data, [key]: withValue(data && Object.hasOwn(data, key) ? data[key] : undefined, rest, override) };
}

/**
 * An override that reaches inside a key which a cell takes from `defaults` changes a copy of it, as it would in the
 * long form. This gives the cells their copies, and notes each in `copied`.
 */
function withCopiedDefaults(data: unknown, [top, entry, key, inner]: readonly string[], copied: Copies): unknown {
  if (top !== 'cells' || inner === undefined || !isRecord(data)) return data;
  const { cells, defaults } = data;
  if (!Array.isArray(cells) || !isRecord(defaults) || !Object.hasOwn(defaults, key)) return data;
  const withCopies = cells.map((cell, index) => {
    if ((entry !== '*' && Number(entry) !== index) || !isRecord(cell) || cell[key] !== undefined) return cell;
    copied.set(key, (copied.get(key) ?? new Set()).add(index));
    return { ...cell, [key]: defaults[key] };
  });
  return { ...data, cells: withCopies };
}

/** The document with the overrides applied. A message about an overridden value then names the override. */
export function applyOverrides(document: SourceDocument, overrides: readonly Override[]): OverriddenDocument {
  const copied: Copies = new Map();
  if (!isRecord(document.data)) return { ...document, copiedDefaults: copied };
  const isOfDefaults = ({ path }: Override): number => Number(keysOf(path)[0] === 'defaults');
  // Those of `defaults` go first, so that a cell's copy has them whatever the order in which they were given.
  const data = overrides
    .toSorted((a, b) => isOfDefaults(b) - isOfDefaults(a))
    .reduce<unknown>((changed, each) => {
      const keys = keysOf(each.path);
      return withValue(withCopiedDefaults(changed, keys, copied), keys, each);
    }, document.data);
  const touches = (override: Override, path: KeyPath): boolean =>
    path.length > 0 &&
    keysOf(override.path).every((key, depth) =>
      depth >= path.length ? path.length > 2 || path[0] !== 'cells' : key === '*' || key === String(path[depth]),
    );
  const place = (path: KeyPath): string => {
    const override = overrides.findLast((each) => touches(each, path));
    if (override) return `${document.place([])} with ${override.origin}: ${path.map(String).join('.')}`;
    const isCopy = path[0] === 'cells' && copied.get(path[2])?.has(path[1]);
    return isCopy ? place(['defaults', ...path.slice(2)]) : document.place(path);
  };
  return { data, place, copiedDefaults: copied };
}
