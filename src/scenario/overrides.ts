import { isRecord, type KeyPath, parseSource, type SourceDocument } from '../io/document.js';
import { InputError, quote } from '../io/input-error.js';
import { LIMITS } from '../io/limits.js';

/** A value to put at a dotted path, in which `*` stands for every entry of a list. */
export interface Override {
  readonly path: string;
  readonly value: unknown;
  /** What to name in a message, such as `--seed`. */
  readonly origin: string;
}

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

function keysOf(path: string): string[] {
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

/** The document with the overrides applied. A fault in an overridden value is then laid at the override's door. */
export function applyOverrides(document: SourceDocument, overrides: readonly Override[]): SourceDocument {
  if (!isRecord(document.data)) return document;
  const data = overrides.reduce<unknown>((changed, each) => withValue(changed, keysOf(each.path), each), document.data);
  const touches = (override: Override, path: KeyPath): boolean =>
    path.length > 0 &&
    keysOf(override.path).every((key, depth) =>
      depth >= path.length ? path.length > 2 || path[0] !== 'cells' : key === '*' || key === String(path[depth]),
    );
  return {
    data,
    place(path) {
      const override = overrides.findLast((each) => touches(each, path));
      return override
        ? `${document.place([])} with ${override.origin}: ${path.map(String).join('.')}`
        : document.place(path);
    },
  };
}
