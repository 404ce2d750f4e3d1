import type { Comparison } from '../../experiments/compare/compare.js';
import { NEAR_ZERO } from '../../experiments/rows/relations.js';
import type { OptimumRow, PolicyRow } from '../../experiments/rows/rows.js';
import { brief, capitalised, inWords, rate } from '../number-text.js';
import { notesOf } from '../text-table.js';
import { aloneNote } from './ceiling-text.js';
import { distanceInFull, whatIsKnown } from './distance-text.js';
import { brokenRulesNote, guaranteeName } from './guarantee-text.js';
import { whoFails } from './infeasibility-text.js';
import { someOf, worseOffNotes } from './operator-notes.js';
import { referencesOf } from './references.js';
import { optimumPhrase, sharingOf } from './row-names.js';

/** Why a policy's figures may be above what any optimum could reach. */
export function unlawfulNotes({
  name,
  brokenRules,
  imbalance,
}: Pick<PolicyRow, 'name' | 'brokenRules' | 'imbalance'>): string[] {
  if (brokenRules) return [brokenRulesNote(name, brokenRules)];
  if (imbalance === 0) return [];
  return [
    `${name} left a pair's lending ${brief(imbalance)} slots a period beyond ζ, the limit on net lending. No optimum may do that, so it can lift the policy above them.`,
  ];
}

function verdictNote(row: PolicyRow, comparison: Comparison, reference: OptimumRow | undefined): string {
  const kept = `${row.name} ${row.keptMissRate ? 'kept' : 'broke'} the ${guaranteeName(comparison)}`;
  if (!reference) return `${kept}.`;
  const qoe = row.qoe as number;
  const scores = `${kept}, and scores ${distanceInFull(qoe, reference.lower as number, reference.upper)} ${optimumPhrase(reference)}`;
  const onEqualTerms =
    reference.guarantee === 'off' ||
    (reference.guarantee === 'hinge'
      ? row.keptHinge
      : row.keptMissRate || (row.worstMissRate as number) <= (reference.relaxedMissRate ?? 0));
  if (!onEqualTerms)
    return `${scores}, which ${reference.keptMissRate ? 'keeps it' : 'holds its worst client to fewer misses'}.`;
  const wins = qoe > (reference.upper ?? Infinity) && sharingOf(reference) === 'static' && row.imbalance === 0;
  return wins ? `${scores}, because it changes its sharing as it goes.` : `${scores}.`;
}

function policyNotes(comparison: Comparison): string[] {
  const references = referencesOf(comparison);
  const policies = comparison.rows.filter((row): row is PolicyRow => row.kind === 'policy');
  const valid = policies.filter(({ brokenRules }) => !brokenRules);
  const hinge = references.find(({ guarantee }) => guarantee === 'hinge');
  const above = valid.filter(({ qoe, keptHinge }) => !keptHinge && (qoe as number) > (hinge?.upper ?? Infinity));
  return notesOf(
    valid.map((row) => verdictNote(row, comparison, references[0])),
    hinge &&
      above.length > 0 &&
      `${inWords(above.map(({ name }) => name))} ${above.length === 1 ? 'scores' : 'score'} above ${optimumPhrase(hinge)}, but broke the hinge, which it keeps.`,
    policies.flatMap(unlawfulNotes),
  );
}

function infeasibleNote(
  name: string,
  rows: readonly OptimumRow[],
  cells: readonly string[],
  standIn: string,
): string[] {
  if (rows.length === 0) return [];
  const reason = rows.findLast(({ infeasibility }) => infeasibility?.cells?.length)?.infeasibility;
  return [
    `The ${name} is infeasible under ${inWords(rows.map(sharingOf))} sharing${reason ? `: ${whoFails(reason, cells)}` : ''}.${standIn}`,
  ];
}

function relaxedNote(row: OptimumRow, { guarantee }: Comparison): string[] {
  if (row.relaxedMissRate === undefined) return [];
  const found = `Under ${sharingOf(row)} sharing a missRate of ${rate(row.relaxedMissRate)} is feasible`;
  if (!row.infeasibleGuarantee)
    return [`${found}; at ${rate(guarantee.missRate)}, neither a schedule nor a proof that there is none was found.`];
  const refuted = Math.max(guarantee.missRate, row.infeasibility?.missRate?.infeasible ?? 0);
  const unsettled = row.relaxedMissRate - refuted > 0.0101 ? '; the rates between are unsettled' : '';
  return [`${found}, and ${rate(refuted)} is not${unsettled}.`];
}

export function unsettledNotes({ rows }: Comparison): string[] {
  return rows
    .filter((row): row is OptimumRow => row.kind === 'optimum' && row.status === 'limit')
    .map(
      (row) =>
        `${capitalised(optimumPhrase(row))} is not settled: ${whatIsKnown(row)}. ${capitalised(row.obstacle ?? 'its search was cut short')}.${row.advice ? ` ${row.advice}` : ''}`,
    );
}

function optimumNotes(comparison: Comparison): string[] {
  const { rows, cells } = comparison;
  const optima = rows.filter((row): row is OptimumRow => row.kind === 'optimum');
  const refuted = (kind: string): OptimumRow[] => optima.filter((row) => row.infeasibleGuarantee === kind);
  const none = optima.find(({ name }) => name === 'no-sharing');
  const beaten = optima.filter(
    (row) => row.guarantee !== 'off' && row.lower !== null && (none?.lower ?? -Infinity) > (row.upper ?? Infinity),
  );
  const standIn = refuted('hinge').some(({ guarantee }) => guarantee === 'off')
    ? ' A row marked (off) stands in for it.'
    : '';
  const missRates = new Set(
    optima.filter(({ guarantee, lower }) => guarantee === 'exact' && lower !== null).map((row) => row.relaxedMissRate),
  );
  return notesOf(
    infeasibleNote(guaranteeName(comparison), refuted('exact'), cells, ''),
    optima.flatMap((row) => relaxedNote(row, comparison)),
    missRates.size > 1 && 'The static and dynamic rows allow different misses, so the dynamic one can score less.',
    infeasibleNote('hinge guarantee', refuted('hinge'), cells, standIn),
    unsettledNotes(comparison),
    optima
      .filter((row) => rows.some(({ kind, name }) => kind === 'policy' && name === row.lowerFrom))
      .map((row) => `The best schedule known for ${optimumPhrase(row)} is the one that ${row.lowerFrom} played.`),
    beaten.length > 0 && `No sharing scores above ${inWords(beaten.map(optimumPhrase))} because it keeps no guarantee.`,
  );
}

function nearZeroNote(comparison: Comparison): string | false {
  const nearZero = referencesOf(comparison).some(({ lower }) => Math.abs(lower as number) < NEAR_ZERO);
  return nearZero && 'Figures without % are in QoE, as that optimum is near 0.';
}

function glossary(comparison: Comparison): string[] {
  const { minQuality, missRate } = comparison.guarantee;
  return [
    notesOf(
      'QoE (quality of experience) is the video quality delivered in a period, summed over clients; higher is better. The best possible is found knowing all traffic in advance, and is proven to be at most the share shown above its QoE.',
      nearZeroNote(comparison),
      'Under static sharing the operators agree once on what to lend each other; under dynamic sharing, anew in every period.',
    ).join(' '),
    `A packet below quality ${minQuality} is a miss. A client is satisfied if at most ${rate(missRate)} of its packets miss, and the ${guaranteeName(comparison)} is kept if every client is. The hinge limits how far packets fall short, not how many do; the worst client's shortfall is shown as a multiple of its allowance.`,
  ];
}

/** What the table shows, in sentences, and then its terms. */
export function comparisonNotes(comparison: Comparison): string[] {
  const findings = [...policyNotes(comparison), ...optimumNotes(comparison), ...worseOffNotes(comparison)];
  return notesOf(findings, findings.length > 0 && '', glossary(comparison));
}

/** The notes for a paper: only what the figures alone would hide, with no advice on flags. */
export function comparisonCaveats(comparison: Comparison): string[] {
  const { rows } = comparison;
  const withoutAdvice = rows.map((row) => (row.kind === 'optimum' ? { ...row, advice: undefined } : row));
  const harmful = rows
    .filter((row) => worseOffNotes({ rows: [row] }).length > 0)
    .map((row) => (row.kind === 'policy' ? row.name : optimumPhrase(row)));
  return notesOf(
    nearZeroNote(comparison),
    rows.flatMap((row) => (row.kind === 'policy' ? unlawfulNotes(row) : [])),
    optimumNotes({ ...comparison, rows: withoutAdvice }),
    comparison.alone && aloneNote(comparison.alone, `the ${guaranteeName(comparison)}`),
    harmful.length > 0 &&
      `Under ${inWords(someOf(harmful))}, some operator scores less than it would alone with no guarantee.`,
  );
}
