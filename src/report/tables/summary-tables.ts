import { isPeriodic } from '../../experiments/rows/optima.js';
import type { StudyHeader } from '../../experiments/study/study.js';
import { differenceRow, type PointSummary } from '../../experiments/study/summary.js';
import { STEP_GROWS_WITH_H } from '../../policies/abs.js';
import { LAYOUTS, tableOf } from '../columns.js';
import { plural, upperBound } from '../number-text.js';
import { notesOf, type TextTable } from '../text-table.js';
import { CEILING_NOTE, FORESIGHT_NOTE } from './ceiling-text.js';
import { groupRows, pointLabel } from './points.js';
import { type Summary, summaryOf } from './references.js';
import { overSeedsColumns } from './result-columns.js';
import { summaryGroups } from './row-names.js';

/** What the marks in rows' labels mean, and which seeds were counted. */
function markNotes({ rows }: Summary): string[] {
  return notesOf(
    rows.some(({ off }) => off) &&
      'A row marked (off) is the optimum with no guarantee, since the hinge was infeasible for every seed counted.',
    rows.some(({ metrics }) => metrics.relaxedMissRate) &&
      "A row marked with a share of misses had no schedule at the scenario's missRate. Each seed is solved at its lowest missRate shown feasible, and the mark is their mean.",
    rows.some(({ basis }) => basis === 'limit') &&
      'A row marked (limit) was settled for no seed, so the true optimum may be well above this mean of lower bounds.',
    rows.some(({ counts, basis }) =>
      Object.entries(counts).some(([outcome, count]) => count > 0 && outcome !== basis),
    ) &&
      'Where seeds came out differently, a mean, and every gap to it, is over the ok seeds only; with none, over the infeasible ones.',
  );
}

function boundsNote({ study: { gap }, rows }: Summary): string[] {
  const widths = new Map<string, number>();
  for (const { name, kind, basis, metrics } of rows) {
    if (kind === 'optimum' && basis !== 'limit' && metrics.qoe)
      widths.set(name, Math.max(widths.get(name) ?? 0, Number((metrics.gap?.mean ?? gap).toPrecision(2))));
  }
  if (widths.size === 0) return [];
  const own = [...widths]
    .filter(([, width]) => width !== gap)
    .map(([name, width]) => `; for ${name}, ${width.toExponential()}`);
  return [`An optimum's QoE is its lower bound, within ${gap.toExponential()} (relative) of its upper${own.join('')}.`];
}

function aloneNotes({ alone = [] }: StudyHeader): string[] {
  const count = (status: string): number => alone.filter((each) => each === status).length;
  const findings = Object.entries({
    'can be kept': count('optimal'),
    'cannot be kept': count('infeasible'),
    'is not settled': count('limit'),
  })
    .filter(([, seeds]) => seeds > 0)
    .map(([finding, seeds]) => `${finding} in ${seeds} of ${plural(alone.length, 'seed')}`);
  return findings.length > 0 ? [`Without sharing, the miss guarantee ${findings.join(', and ')}.`] : [];
}

function meansTable(summary: Summary): TextTable {
  const { study, points, rows, exact } = summary;
  const unbalanced = [...new Set(rows.filter(({ metrics }) => metrics.imbalance?.mean).map(({ name }) => name))];
  const groups = groupRows(
    study,
    points,
    (point) => point.rows,
    ({ kind, name }) => (kind === 'policy' ? [name] : []),
  );
  const judged = exact
    ? 'the miss guarantee (exact): a client is satisfied if the share of its packets that miss stays within missRate'
    : "the hinge guarantee: each client's shortfall in quality stays within its allowance";
  const optimaNote = (aside: string): string | false =>
    rows.some(({ kind, name }) => kind === 'optimum' && /^(static|dynamic)-exact$/.test(name)) &&
    `static-exact (OPT-SS) and dynamic-exact (OPT) are the optima under the miss guarantee${aside}. Those called static and dynamic are under the hinge.`;
  const caveats = notesOf(
    exact &&
      study.judgedBy !== 'exact' &&
      `${rows.some(({ off }) => off) ? 'The hinge is infeasible here' : 'No optimum under the hinge is listed'}, so the gaps are to the exact optima.`,
    boundsNote(summary),
    aloneNotes(study),
    rows.some(isPeriodic) &&
      'periodic-exact (OPT-H) and periodic renegotiate once in each hyperperiod of abs, under the miss guarantee and the hinge.',
    study.parameters.includes('policies.abs.hyperperiod') &&
      !study.parameters.includes('policies.abs.stepSize') &&
      rows.some(({ name }) => name === 'abs') &&
      STEP_GROWS_WITH_H,
    unbalanced.length > 0 &&
      `Net lending ended beyond its limit ζ, which no optimum may do, under: ${unbalanced.join(', ')}.`,
    study.axes.filter((axis) => axis.length > 1).map((axis) => `Varied together: ${axis.join(', ')}.`),
    groups.some(({ axes }) => axes.length < study.axes.length) &&
      'A row is shown once for all values of a setting that its heading does not name.',
    markNotes(summary),
  );
  const headed = points.length > 1 || study.parameters.length > 0 || points[0]?.scenario !== study.name;
  return tableOf({
    title: `${study.name}: means with 95% intervals over ${plural(study.seeds.length, 'seed')}`,
    columns: overSeedsColumns(summary, LAYOUTS.means),
    groups: groups.flatMap(({ point, axes, items }) =>
      summaryGroups(headed ? pointLabel({ ...study, axes }, point) : undefined, items),
    ),
    notes: notesOf(
      `QoE (quality of experience) is the video quality delivered in a period, summed over clients. A packet below the least quality is a miss. Rows are judged by ${judged}. "Kept" counts the seeds in which every client kept it. Misses${exact ? '' : ' and shortfall'} are the worst client's.`,
      'Gain is over no sharing. "Below" is the optimum less the row, so a negative figure means that the row scored more: see whether it kept the guarantee.',
      optimaNote(exact ? '' : '; --guarantee exact gives the gaps to them'),
      caveats,
    ),
    paper: { notes: notesOf(optimaNote(''), caveats) },
  });
}

function differencesTable(summary: Summary): TextTable {
  const { study, points } = summary;
  const groups = groupRows(
    study,
    points,
    (point) => point.differences,
    ({ policy, baseline }) => [policy, baseline],
  );
  return tableOf({
    title: `${study.name}: paired differences from ${points[0].differences[0].baseline}, with 95% intervals`,
    columns: overSeedsColumns(summary, LAYOUTS.differences),
    groups: groups.map(({ point, axes, items }) => ({
      heading: points.length > 1 ? pointLabel({ ...study, axes }, point) : undefined,
      items: items.map((difference) => differenceRow(point, difference)),
    })),
    notes: [
      'Both policies of a pair played the same arrivals and channels. Where an interval includes 0, the seeds do not tell them apart.',
    ],
    paper: { name: 'differences' },
  });
}

/** None unless some policy has a ceiling. */
function ceilingTables(summary: Summary): TextTable[] {
  const { study, points, rows } = summary;
  if (!rows.some(({ ceiling }) => ceiling)) return [];
  const groups = groupRows(
    study,
    points,
    (point) => point.rows.filter(({ kind }) => kind === 'policy'),
    ({ name }) => [name],
  );
  const widest = rows.reduce((most, { ceiling }) => Math.max(most, ceiling?.gap ?? 0), 0);
  const notes = notesOf(
    FORESIGHT_NOTE,
    widest > 0 &&
      `A ceiling's QoE is its lower bound, and the true one is proven to lie at most ${upperBound(100 * widest, 2)}% higher.`,
  );
  return [
    tableOf({
      title: `${study.name}: each policy against its ceiling, with 95% intervals`,
      columns: overSeedsColumns(summary, LAYOUTS.ceilings),
      groups: groups.map(({ point, axes, items }) => ({
        heading: points.length > 1 ? pointLabel({ ...study, axes }, point) : undefined,
        items,
      })),
      notes: [[CEILING_NOTE, ...notes].join(' ')],
      paper: { name: 'ceilings', onRequest: true, notes },
    }),
  ];
}

export function summaryTables(study: StudyHeader, points: readonly PointSummary[]): TextTable[] {
  const summary = summaryOf(study, points);
  return [
    meansTable(summary),
    ...(points[0]?.differences.length ? [differencesTable(summary)] : []),
    ...ceilingTables(summary),
  ];
}
