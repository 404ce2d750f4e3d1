import type { StudyHeader } from '../../experiments/study/study.js';
import type { PointSummary } from '../../experiments/study/summary.js';
import type { Guarantee } from '../../model/guarantee.js';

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
