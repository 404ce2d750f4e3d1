import { isRecord, type KeyPath, type SourceDocument } from '../io/documents/document.js';
import { faultAt } from '../io/documents/schema-check.js';
import { keysOf } from '../scenario/loading/overrides.js';
import type { CheckedSweep } from './schema.js';

/** A path that the sweep varies, and its place in the sweep file. */
export interface Varied {
  readonly path: string;
  readonly values: readonly unknown[];
  readonly place: KeyPath;
}

/** Paths whose values advance together. */
export type Axis = readonly Varied[];

/** One spelling for each key: `cells[0]` and `cells.00` are both `cells.0`. */
function canonicalKeys(path: string): string[] {
  return keysOf(path).map((key) => key.replace(/^0+(?=\d+$)/, ''));
}

function holds(value: unknown, [key, ...rest]: readonly string[]): boolean {
  if (key === undefined) return value !== undefined;
  if (Array.isArray(value))
    return value.some((entry, index) => (key === '*' || key === String(index)) && holds(entry, rest));
  return isRecord(value) && Object.hasOwn(value, key) && holds(value[key], rest);
}

/** Whether setting `later` changes something that `earlier` has set. It may add a key that `earlier` leaves out. */
function overwrites(later: Varied, earlier: Varied): boolean {
  const [theirs, ours] = [canonicalKeys(earlier.path), canonicalKeys(later.path)];
  const meet = ours.slice(0, theirs.length).every((key, depth) => [key, '*'].includes(theirs[depth]) || key === '*');
  return meet && earlier.values.some((value) => holds(value, ours.slice(theirs.length)));
}

function checkVaried(varied: readonly Varied[], document: SourceDocument): void {
  for (const [at, each] of varied.entries()) {
    const { path, place } = each;
    if (path === 'seed') throw faultAt(document, place, 'is not varied here. List the seeds under seeds.');
    if (varied.findIndex((other) => other.path === path) < at)
      throw faultAt(document, place, 'is varied twice. Remove one.');
    const earlier = varied.slice(0, at).find((other) => overwrites(each, other));
    if (earlier)
      throw faultAt(
        document,
        place,
        `overlaps ${earlier.path} and would override it, so rows would be labelled with values that they did not run. Vary each value by one path only; what holds at every point belongs under set.`,
      );
  }
}

/** The sweep's axes, in the order in which their values are set. */
export function axesOf({ vary, tie }: CheckedSweep, document: SourceDocument): Axis[] {
  const crossed = Object.entries(vary).map(([path, values]) => [{ path, values, place: ['vary', path] }]);
  const tied = [tie].flat().map((group, index) =>
    Object.entries(group).map(([path, values]) => ({
      path,
      values,
      place: Array.isArray(tie) ? ['tie', index, path] : ['tie', path],
    })),
  );
  const axes: Axis[] = [...crossed, ...tied].filter((axis) => axis.length > 0);
  checkVaried(axes.flat(), document);
  for (const [first, ...others] of axes) {
    const uneven = others.find(({ values }) => values.length !== first.values.length);
    if (uneven)
      throw faultAt(
        document,
        uneven.place,
        `has ${uneven.values.length} values but is tied to ${first.path}, which has ${first.values.length}. Give them equally many.`,
      );
  }
  return axes;
}

export function gridSizeOf(axes: readonly Axis[]): number {
  return axes.reduce((size, [{ values }]) => size * values.length, 1);
}

/** The value of every varied path at a point. The last axis turns fastest. */
export function valuesAt(axes: readonly Axis[], index: number): unknown[] {
  let stride = gridSizeOf(axes);
  return axes.flatMap((axis) => {
    stride /= axis[0].values.length;
    const step = Math.floor(index / stride) % axis[0].values.length;
    return axis.map(({ values }) => values[step]);
  });
}
