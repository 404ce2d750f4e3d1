import { isPeriodic } from '../experiments/rows/optima.js';
import type { KeyPath } from '../io/documents/document.js';
import { STEP_GROWS_WITH_H } from '../policies/abs.js';
import { lineageOf } from '../policies/variants.js';
import type { Scenario } from '../scenario/scenario.js';
import type { Axis } from './axes.js';
import type { Entrant } from './entrants.js';

/** What may mislead in a sweep that varies a hyperperiod, each with its place in the file. */
export function hyperperiodWarnings(
  axes: readonly Axis[],
  entrants: readonly Entrant[],
  { policies }: Scenario,
): [KeyPath, string][] {
  const paths = axes.flat().map(({ path }) => path);
  return axes.flat().flatMap(({ path, place }): [KeyPath, string][] => {
    const owner = /^policies\.(.+)\.hyperperiod$/.exec(path)?.[1];
    if (owner === undefined) return [];
    const overshoots = entrants.some(({ kind, name }) => {
      const lineage = lineageOf(name, policies);
      const follows = name === owner || (owner === 'abs' && lineage?.changes.hyperperiod === undefined);
      const stepOwner = lineage?.changes.stepSize === undefined ? 'abs' : name;
      const stepVaries = [name, stepOwner].some((each) => paths.includes(`policies.${each}.stepSize`));
      return kind === 'policy' && (lineage?.root ?? name) === 'abs' && follows && !stepVaries;
    });
    const hasNoCeiling = entrants.some(isPeriodic) && !paths.includes('policies.abs.hyperperiod');
    return [
      ...(overshoots
        ? [`${STEP_GROWS_WITH_H} Tie its stepSize to the hyperperiod, so that their product stays the same.`]
        : []),
      ...(hasNoCeiling
        ? [
            'the periodic optima do not follow it. Vary policies.abs.hyperperiod, which they and the other policies follow.',
          ]
        : []),
    ].map((message) => [place, message]);
  });
}
