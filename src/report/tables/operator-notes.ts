import type { Comparison } from '../../experiments/compare/compare.js';
import type { Row } from '../../experiments/rows/rows.js';
import type { StudyHeader } from '../../experiments/study/study.js';
import type { PointSummary } from '../../experiments/study/summary.js';
import type { OperatorResult } from '../../model/operators.js';
import { capitalised, fixed, inWords, plural } from '../number-text.js';
import { pointLabel } from './points.js';
import { optimumPhrase, summaryLabel } from './row-names.js';

export const OPERATOR_GAIN =
  "An operator's QoE is that of its own cells. Its gain is over the best that it could do alone, with no sharing and no guarantee.";

const MOST_NAMED = 6;
/** Half of the last digit that is printed. */
const LEAST_LOSS = 5e-4;
/** The same in the first table. */
const LEAST_LOSS_ALONE = 5e-3;

/** The first few, and then how many more there are. */
export function someOf(items: readonly string[]): string[] {
  return items.length > MOST_NAMED + 1
    ? [...items.slice(0, MOST_NAMED), `${items.length - MOST_NAMED} more`]
    : [...items];
}

export function operatorNotes(operators: readonly OperatorResult[] | null | undefined): string[] {
  if (!operators || operators.length < 2) return [];
  return [`Each operator's QoE: ${someOf(operators.map(({ name, qoe }) => `${name} ${fixed(qoe, 4)}`)).join('; ')}.`];
}

/** A loss smaller than an optimum's gap is not counted, since a better schedule might not have it. */
function losersIn(row: Row): OperatorResult[] {
  const doubt = row.kind === 'optimum' && row.status === 'optimal' ? (row.upper ?? 0) - (row.lower ?? 0) : 0;
  return (row.operators ?? []).filter(({ gain = 0 }) => gain < -Math.max(LEAST_LOSS, doubt));
}

function subjectOf(row: Row): string {
  return row.kind === 'policy' ? row.name : capitalised(optimumPhrase(row));
}

/** Against the no-sharing optimum, which keeps no guarantee; so each note says whether the operators could keep it alone. */
export function worseOffNotes({ rows, alone }: Pick<Comparison, 'rows' | 'alone'>): string[] {
  return rows.flatMap((row) => {
    const losers = losersIn(row);
    if (losers.length === 0 || (row.operators?.length ?? 0) < 2) return [];
    const namesOf = (some: readonly { name: string }[]): string => inWords(someOf(some.map(({ name }) => name)));
    const losses = inWords(someOf(losers.map(({ gain = 0 }) => fixed(-gain, 3))));
    const known = (alone?.operators ?? []).filter(({ name }) => losers.some((loser) => loser.name === name));
    const findings = Object.entries({
      cannot: known.filter(({ status }) => status === 'infeasible'),
      can: known.filter(({ qoe }) => qoe !== null),
    }).flatMap(([verb, some]) =>
      some.length > 0 ? [` Alone, ${namesOf(some)} ${verb} keep the miss guarantee.`] : [],
    );
    return [
      `${subjectOf(row)} gives ${namesOf(losers)} ${losses} less QoE than no sharing with no guarantee would.${findings.join('')}`,
    ];
  });
}

/** Like with like: the rows that keep the miss guarantee, and give an operator less than it can have alone while keeping it. */
export function worseOffAloneNotes({ rows, alone }: Comparison): string[] {
  const qoeAlone = (name: string): number => alone?.operators.find((each) => each.name === name)?.qoe ?? -Infinity;
  const losses = rows.flatMap((row) => {
    if (!row.keptMissRate || (row.kind === 'optimum' && row.guarantee !== 'exact')) return [];
    const operators = row.operators?.map(({ name, qoe }) => ({ name, qoe, gain: qoe - qoeAlone(name) })) ?? [];
    const subject = row.kind === 'policy' ? row.name : optimumPhrase(row);
    return losersIn({ ...row, operators })
      .filter(({ gain = 0 }) => operators.length > 1 && gain <= -LEAST_LOSS_ALONE)
      .map(({ name, gain = 0 }) => `${name} by ${fixed(-gain, 2)} under ${subject}`);
  });
  return losses.length > 0
    ? [`Worse off than when keeping the same guarantee alone, in QoE: ${inWords(someOf(losses))}.`]
    : [];
}

/** Only where the whole interval of the gain is below 0; with a single seed, where the gain is. */
export function worseOffOverSeedsNotes(study: StudyHeader, points: readonly PointSummary[]): string[] {
  const notes = points.flatMap((point) => {
    const losses = point.rows.flatMap((row) => {
      const losers = (row.operators ?? []).filter(
        ({ gain }) => gain && gain.mean + (gain.halfWidth ?? 0) < -LEAST_LOSS,
      );
      return losers.length > 0 ? [`${inWords(someOf(losers.map(({ name }) => name)))} under ${summaryLabel(row)}`] : [];
    });
    const place = points.length > 1 ? ` in ${pointLabel(study, point)}` : '';
    return losses.length > 0
      ? [`Less QoE than no sharing with no guarantee would give${place}: ${losses.join('; ')}.`]
      : [];
  });
  return notes.length > 20
    ? [...notes.slice(0, 20), `The same holds at ${plural(notes.length - 20, 'more point')}.`]
    : notes;
}
