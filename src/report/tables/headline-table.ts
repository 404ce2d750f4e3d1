// The first table of a comparison: one guarantee, one name for each optimum, and one value in a cell.
import type { Comparison } from '../../experiments/compare/compare.js';
import type { JudgedGuarantee } from '../../experiments/rows/optima.js';
import { isBoundByCeiling } from '../../experiments/rows/orderings.js';
import type { OptimumRow, PolicyCeiling, PolicyRow } from '../../experiments/rows/rows.js';
import { type Column, type Group, nameColumn, tableOf } from '../columns.js';
import { ABSENT, fixed, percent, rate, timesAllowance } from '../number-text.js';
import { notesOf, type TextTable } from '../text-table.js';
import { aloneNote, ceilingCaveat, ceilingName, FORESIGHT_NOTE, howOften } from './ceiling-text.js';
import { unlawfulNotes, unsettledNotes } from './comparison-notes.js';
import { type Bounds, distance, loosestBound } from './distance-text.js';
import { worseOffAloneNotes } from './operator-notes.js';
import { optimaNamed } from './references.js';
import { paperNameOf, policyLabel } from './row-names.js';

interface Line {
  readonly label: string;
  readonly qoe: number;
  readonly policy?: PolicyRow;
  /** An optimum's. */
  readonly bounds?: Bounds;
}

/** A share of a gain is shown only if the gain is this many times the doubt that the bounds leave in it. */
const CLEAR_GAIN = 10;
/** A policy that is this share below its ceiling may be so only for want of foresight. */
const FAR_SHARE = 0.01;

function optimumLine(label: string, bounds: Bounds & Pick<OptimumRow, 'status'>): Line[] {
  return bounds.lower === null
    ? []
    : [{ label: bounds.status === 'limit' ? `${label}, not settled` : label, qoe: bounds.lower, bounds }];
}

function exactLines(comparison: Comparison, name: string, words: string): Line[] {
  return optimaNamed(comparison, name).flatMap((row) =>
    optimumLine(
      row.relaxedMissRate === undefined
        ? `${words} (${paperNameOf(row)})`
        : `${words}, at ${rate(row.relaxedMissRate)} misses`,
      row,
    ),
  );
}

function ceilingsOf(policies: readonly PolicyRow[]): PolicyCeiling[] {
  return [
    ...new Map(policies.flatMap(({ ceiling }) => (ceiling ? [[ceiling.hyperperiod, ceiling] as const] : []))).values(),
  ];
}

/** The optima from the most freedom to the least, and the one whose gain counts as 100%. */
function optimumLines(
  comparison: Comparison,
  policies: readonly PolicyRow[],
): { lines: Line[]; whole?: Line; none?: Line } {
  const ceilings = ceilingsOf(policies).filter(({ hyperperiod }) => hyperperiod > 1);
  const periodic = ceilings.map((own) =>
    optimumLine(`${howOften(own.hyperperiod)} (${ceilingName(own.hyperperiod)})`, own),
  );
  const [dynamic] = exactLines(comparison, 'dynamic-exact', 'every period');
  const [fixedOnce] = exactLines(comparison, 'static-exact', 'agreed once');
  const hinge = optimaNamed(comparison, 'static').filter(({ guarantee }) => guarantee === 'hinge');
  const [none] = optimaNamed(comparison, 'no-sharing').flatMap((row) => optimumLine('no sharing, no guarantee', row));
  const lines = [
    dynamic,
    ...[...ceilings.keys()]
      .sort((a, b) => ceilings[a].hyperperiod - ceilings[b].hyperperiod)
      .flatMap((place) => periodic[place]),
    fixedOnce,
    ...hinge.flatMap((row) => optimumLine('under the hinge (OPT-SS*)', row)),
    none,
  ];
  // An optimum at a higher missRate is no measure of what can be gained.
  const isStated = optimaNamed(comparison, 'dynamic-exact').some(
    ({ relaxedMissRate }) => relaxedMissRate === undefined,
  );
  return { lines: lines.filter(Boolean), whole: periodic.flat()[0] ?? (isStated ? dynamic : undefined), none };
}

function policyGroups(policies: readonly PolicyRow[]): Group<Line>[] {
  const headingOf = ({ exchanges, hyperperiod }: PolicyRow): string => {
    if (exchanges === 0) return 'Policies that kept one sharing while they were scored';
    return hyperperiod === undefined
      ? 'Policies'
      : `Policies, renegotiating ${hyperperiod === 1 ? 'in any period' : howOften(hyperperiod)}`;
  };
  return [...new Set(policies.map(headingOf))].map((heading) => ({
    heading,
    items: policies
      .filter((row) => headingOf(row) === heading)
      .map((policy) => ({ label: policyLabel(policy), qoe: policy.qoe as number, policy }))
      .sort(
        (one, other) =>
          Number('brokenRules' in one.policy) - Number('brokenRules' in other.policy) || other.qoe - one.qoe,
      ),
  }));
}

function shareColumn(whole?: Line, none?: Line): Column<Line>[] {
  if (!whole || !none) return [];
  const doubt = [whole, none].reduce((sum, { qoe, bounds }) => sum + ((bounds?.upper ?? Infinity) - qoe), 0);
  const gain = whole.qoe - none.qoe;
  if (!(gain > Math.max(CLEAR_GAIN * doubt, 1e-3 * Math.abs(none.qoe)))) return [];
  return [
    {
      name: 'share',
      header: 'share of the\npossible gain',
      cell: ({ qoe, policy }) => (policy?.brokenRules ? ABSENT : percent((qoe - none.qoe) / gain, 0)),
    },
  ];
}

function keeps(policy: PolicyRow, guarantee: JudgedGuarantee): boolean {
  return guarantee === 'exact' ? policy.keptMissRate : policy.keptHinge;
}

function guaranteeColumns(guarantee: JudgedGuarantee): Column<Line>[] {
  const worst = (row: PolicyRow): string =>
    guarantee === 'exact' ? percent(row.worstMissRate) : timesAllowance(row.worstShortfallRatio);
  return [
    {
      name: 'worst',
      header: guarantee === 'exact' ? "worst client's\nmisses" : "worst client's\nshortfall",
      guarantee: 'margin',
      cell: ({ policy }) => (policy ? worst(policy) : ''),
    },
    {
      name: 'kept',
      header: 'guarantee',
      guarantee: 'verdict',
      cell: ({ policy }) => (policy ? (keeps(policy, guarantee) ? 'kept' : 'broken') : ''),
    },
  ];
}

/** It ends where the optimum's name goes. */
function placeAgainst(qoe: number | null, optimum: Bounds): string {
  return distance(qoe, optimum).replace('level', 'level with').replace('in bounds', 'within the bounds on');
}

/** For the best policy that kept the miss guarantee, since a ceiling binds no other. */
function ceilingNote(policies: readonly PolicyRow[]): string | false {
  const [best] = policies
    .filter((policy) => isBoundByCeiling(policy) && policy.ceiling?.status === 'optimal')
    .sort((one, other) => Number(other.qoe) - Number(one.qoe));
  if (!best?.ceiling) return false;
  const { qoe, ceiling } = best;
  const isFar = Number(ceiling.lower) - Number(qoe) > FAR_SHARE * Math.abs(Number(ceiling.lower));
  return `${best.name} is ${placeAgainst(qoe, ceiling)} its ceiling, ${ceilingName(ceiling.hyperperiod)}.${isFar ? ` ${FORESIGHT_NOTE}` : ''}`;
}

/** OPT-SS* is the paper's baseline for ABS. */
function baselineNote(comparison: Comparison, policies: readonly PolicyRow[]): string | false {
  const abs = policies.find(({ name }) => name === 'abs');
  const row = comparison.rows.find((each): each is OptimumRow => each.kind === 'optimum' && each.name === 'static');
  if (row?.infeasibleGuarantee)
    return "OPT-SS*, the paper's baseline, does not exist here: no static sharing can keep the hinge.";
  if (!abs || !row || row.lower === null) return false;
  const scores = `ABS scores ${placeAgainst(abs.qoe, row)} OPT-SS*, the paper's baseline`;
  if (abs.keptHinge) return `${scores}. Both keep the hinge.`;
  const isAbove = (abs.qoe as number) > (row.upper ?? Infinity);
  return isAbove ? `${scores}, but only by breaking the hinge.` : `${scores}. It also breaks the hinge.`;
}

function isRefuted({ rows }: Comparison, name: string): boolean {
  return rows.some((row) => row.kind === 'optimum' && row.name === name && row.infeasibleGuarantee);
}

function infeasibleNote(comparison: Comparison, guarantee: string): string | false {
  if (isRefuted(comparison, 'dynamic-exact'))
    return `However the operators share, ${guarantee} cannot be kept; --details names the clients at fault. Each optimum is shown at the fewest misses found feasible, and a row that lets some client miss more can score above it.`;
  return isRefuted(comparison, 'static-exact') && `If the operators agree only once, ${guarantee} cannot be kept.`;
}

export function headlineTable(comparison: Comparison, guarantee: JudgedGuarantee): TextTable {
  const { scenario, seed, rows, alone } = comparison;
  const policies = rows.filter((row): row is PolicyRow => row.kind === 'policy');
  const { lines, whole, none } = optimumLines(comparison, policies);
  const share = shareColumn(whole, none);
  const missRate = rate(comparison.guarantee.missRate);
  const promise =
    guarantee === 'exact'
      ? `each client may miss ${missRate} of its packets`
      : "each client's shortfall must stay within its allowance (the hinge)";
  const named = guarantee === 'exact' ? 'the guarantee' : `the miss guarantee of ${missRate}`;
  const noneCan = isRefuted(comparison, 'dynamic-exact');
  const width = loosestBound(lines.flatMap(({ bounds }) => bounds ?? []));
  return tableOf<Line>({
    title: `${scenario}, seed ${seed}: ${promise}`,
    columns: [
      nameColumn(({ label }) => label),
      { name: 'qoe', header: 'QoE', cell: ({ qoe }) => fixed(qoe, 2) },
      ...share,
      ...guaranteeColumns(guarantee),
    ],
    groups: [...policyGroups(policies), { heading: 'The best possible, knowing all traffic in advance', items: lines }],
    notes: notesOf(
      infeasibleNote(comparison, named),
      !noneCan && ceilingsOf(policies).flatMap((ceiling) => (ceiling.hyperperiod > 1 && ceilingCaveat(ceiling)) || []),
      !noneCan && alone && aloneNote(alone, named),
      share.length === 0 &&
        whole &&
        'No shares are given, because the possible gain is small beside the doubt in its bounds.',
      share.length > 0 &&
        ceilingsOf(policies).filter(({ hyperperiod }) => hyperperiod > 1).length > 1 &&
        `The possible gain is that of renegotiating ${whole?.label}.`,
      baselineNote(comparison, policies),
      ceilingNote(policies),
      policies.flatMap(unlawfulNotes),
      worseOffAloneNotes(comparison),
      unsettledNotes(comparison),
      `${guarantee === 'exact' ? '' : `The optima above OPT-SS* are under ${named}, and not the hinge. `}${width ? `Each optimum is proven to within ${width}. ` : ''}--details has the rest.`,
    ),
    paper: {},
  });
}
