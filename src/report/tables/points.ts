import type { StudyHeader } from '../../experiments/study/study.js';
import type { PointSummary } from '../../experiments/study/summary.js';
import type { Guarantee } from '../../model/guarantee.js';
import { valueText } from '../number-text.js';

/** Such as `paper, periods = 400`. Of tied paths that have the same value, only the first is named. */
export function pointLabel(
  { parameters, axes }: StudyHeader,
  { scenario, values }: Pick<PointSummary, 'scenario' | 'values'>,
): string {
  const textOf = (path: string): string => valueText(values[parameters.indexOf(path)]);
  const named = axes.flatMap((axis) =>
    axis.filter((path, place) => axis.findIndex((other) => textOf(other) === textOf(path)) === place),
  );
  return [scenario, ...named.map((path) => `${path} = ${textOf(path)}`)].join(', ');
}

/** The missRate at each point. A study keeps each scenario at its first point, and then the values that were varied. */
export function missRatesOf(
  { scenarios, parameters }: StudyHeader,
  points: readonly PointSummary[],
): (number | undefined)[] {
  return points.map(({ values }, place) => {
    const varied = (path: string): unknown => values[parameters.indexOf(path)];
    const first: { guarantee?: Guarantee } = scenarios[Math.floor((place * scenarios.length) / points.length)] ?? {};
    const guarantee = (varied('guarantee') as Partial<Guarantee> | undefined) ?? first.guarantee;
    const missRate = varied('guarantee.missRate') ?? guarantee?.missRate;
    return typeof missRate === 'number' ? missRate : undefined;
  });
}

/** Rows that stand under one heading: that of `point`, with only these axes named. */
export interface PointGroup<Item> {
  readonly point: PointSummary;
  readonly axes: StudyHeader['axes'];
  readonly items: Item[];
}

const setsPolicies = (axis: readonly string[]): boolean => axis.every((path) => /^policies(?:\.|$)/.test(path));

/** Without timings, which differ even when nothing else does. */
const figuresOf = (item: unknown): string =>
  JSON.stringify(item, (key, value) => (key === 'seconds' ? undefined : value));

/**
 * Puts each row of each point under a heading, and only once. Where an axis varies a policy's settings,
 * other rows are not repeated for each of its values, unless their figures change with it.
 */
export function groupRows<Item>(
  { axes, parameters, scenarios }: StudyHeader,
  points: readonly PointSummary[],
  itemsOf: (point: PointSummary) => readonly Item[],
  policiesOf: (item: Item) => readonly string[],
): PointGroup<Item>[] {
  const perScenario = points.length / Math.max(1, scenarios.length);
  const keyOf = (place: number, kept: StudyHeader['axes']): string =>
    JSON.stringify([
      Math.floor(place / perScenario),
      points[place].scenario,
      kept.flat().map((path) => [path, points[place].values[parameters.indexOf(path)]]),
    ]);
  const settings = axes.filter(setsPolicies);
  if (settings.length === 0) return points.map((point) => ({ point, axes, items: [...itemsOf(point)] }));
  const figures = points.map((point) => itemsOf(point).map(figuresOf));
  const rows = itemsOf(points[0]);
  const movedBy = settings.map((axis) => {
    const others = axes.filter((other) => other !== axis);
    const firsts = new Map<string, string[]>();
    const moved = rows.map((item) =>
      policiesOf(item).some((name) => axis.some((path) => `${path}.`.startsWith(`policies.${name}.`))),
    );
    for (const [place, own] of figures.entries()) {
      const first = firsts.get(keyOf(place, others)) ?? own;
      firsts.set(keyOf(place, others), first);
      for (const row of own.keys()) moved[row] ||= own[row] !== first[row];
    }
    // If the axis changed no row, the policies are still listed at each value, to show that it was tried.
    return moved.includes(true) ? moved : rows.map((item) => policiesOf(item).length > 0);
  });
  const axesOf = rows.map((_, row) => axes.filter((axis) => movedBy[settings.indexOf(axis)]?.[row] ?? true));
  const worldAxes = axes.filter((axis) => !settings.includes(axis));
  const worlds = new Map<string, Map<string, PointGroup<Item> & { rows: Set<number> }>>();
  for (const [place, point] of points.entries()) {
    const groups = worlds.get(keyOf(place, worldAxes)) ?? new Map();
    worlds.set(keyOf(place, worldAxes), groups);
    for (const [row, item] of itemsOf(point).entries()) {
      const key = keyOf(place, axesOf[row]);
      const group = groups.get(key) ?? { point, axes: axesOf[row], items: [], rows: new Set() };
      groups.set(key, group);
      if (!group.rows.has(row)) group.items.push(item);
      group.rows.add(row);
    }
  }
  const rank = (group: PointGroup<Item>): number =>
    settings.reduce((sum, axis, place) => sum + (group.axes.includes(axis) ? 2 ** place : 0), 0);
  return [...worlds.values()].flatMap((groups) => [...groups.values()].sort((a, b) => rank(a) - rank(b)));
}
