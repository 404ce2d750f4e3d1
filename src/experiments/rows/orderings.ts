import { allowsSharing, type SharingRule, tightened } from '../../optimum/proof/orderings.js';
import { SCORE_KEYS } from './metrics.js';
import { OPTIMA, type OptimumName } from './optima.js';
import type { OptimumRow, PolicyRow, Row } from './rows.js';

/** Whether its play is a schedule that periodic sharing allows, at the policy's own H. */
export function isLawful({ brokenRules, imbalance }: Pick<PolicyRow, 'brokenRules' | 'imbalance'>): boolean {
  return !brokenRules && imbalance === 0;
}

/** A ceiling binds only a policy that kept the rules and the miss guarantee. */
export function isBoundByCeiling(policy: Pick<PolicyRow, 'keptMissRate' | 'brokenRules' | 'imbalance'>): boolean {
  return policy.keptMissRate && isLawful(policy);
}

function ruleOf({ kind, name, hyperperiod }: Row): SharingRule {
  return kind === 'policy'
    ? { sharing: 'periodic', hyperperiod: hyperperiod ?? 1 }
    : { ...OPTIMA[name as OptimumName], hyperperiod };
}

function allowsSharingOf(optimum: OptimumRow, other: Row): boolean {
  return (other.kind === 'optimum' || isLawful(other)) && allowsSharing(ruleOf(optimum), ruleOf(other));
}

/** Whether the schedule behind `other` is feasible for `row`. */
function admits(row: OptimumRow, other: Row): boolean {
  if (other.qoe === null || !allowsSharingOf(row, other)) return false;
  if (row.guarantee === 'off') return true;
  if (row.guarantee === 'hinge') return other.keptHinge === true;
  return other.keptMissRate === true || (other.worstMissRate ?? Infinity) <= (row.relaxedMissRate ?? -Infinity);
}

/** Whether every schedule that is feasible for `row` is so for `other`. */
function liesBelow(row: OptimumRow, other: OptimumRow): boolean {
  if (!allowsSharingOf(other, row)) return false;
  if (other.guarantee === 'off') return true;
  return (
    (row.guarantee === 'hinge' || row.guarantee === other.guarantee) &&
    (row.relaxedMissRate ?? 0) <= (other.relaxedMissRate ?? 0)
  );
}

function withScheduleOf(row: OptimumRow, other: Row): OptimumRow {
  const { name, qoe, budgets, keptHinge, keptMissRate, operators } = other;
  const scores = Object.fromEntries(SCORE_KEYS.map((key) => [key, other[key]]));
  const { upper } = tightened({ lower: qoe, upper: row.upper }, [], []);
  return { ...row, ...scores, qoe, lower: qoe, upper, budgets, keptHinge, keptMissRate, lowerFrom: name, operators };
}

/** Where a row found no schedule for the scenario's guarantee and no proof either, another may have one or the other. */
function decideFeasibility(row: OptimumRow, rows: readonly Row[]): OptimumRow {
  const { relaxedMissRate, ...stated } = row;
  if (row.guarantee === 'off' || row.infeasibleGuarantee || (row.lower !== null && relaxedMissRate === undefined))
    return row;
  const witness = rows.find((other) => admits(stated, other));
  if (witness) {
    const { infeasibility: _unproven, ...feasible } = withScheduleOf(stated, witness);
    return { ...feasible, status: 'limit', obstacle: row.obstacle ?? 'its own search found no schedule' };
  }
  const refuted = rows.some(
    (other) =>
      other.kind === 'optimum' &&
      allowsSharingOf(other, row) &&
      [row.guarantee, 'exact'].includes(other.infeasibleGuarantee as string),
  );
  if (!refuted) return row;
  const proven = { ...row, infeasibleGuarantee: row.guarantee as 'hinge' | 'exact' };
  return row.lower === null
    ? { ...proven, status: 'infeasible', upper: null, obstacle: undefined, advice: undefined }
    : proven;
}

/** A relaxed row moves down to a lower missRate that another row shows to be feasible. Its upper bound holds there too. */
function lowerMissRate(given: OptimumRow, rows: readonly Row[]): OptimumRow {
  let row = given;
  for (const other of rows) {
    const shown =
      (other.kind === 'optimum' && other.relaxedMissRate) || Math.ceil(100 * (other.worstMissRate ?? 1)) / 100;
    if (shown >= (row.relaxedMissRate ?? 0) || !admits({ ...row, relaxedMissRate: shown }, other)) continue;
    const { infeasibility: found } = row;
    row = {
      ...withScheduleOf(row, other),
      relaxedMissRate: shown,
      ...(found?.missRate && {
        infeasibility: { ...found, leastMissRate: shown, missRate: { ...found.missRate, feasible: shown } },
      }),
      status: 'limit',
      obstacle: 'its own search found no schedule at so low a missRate',
    };
  }
  return row;
}

function tighten(given: OptimumRow, rows: readonly Row[]): OptimumRow {
  // An exact optimum's gap can be wide enough to put it visibly out of order even when it is settled.
  if (given.status === 'infeasible' || (given.status === 'optimal' && given.guarantee !== 'exact')) return given;
  const { upper, settled, lowerFrom, upperFrom } = tightened(
    given,
    rows.filter((other) => admits(given, other)),
    rows.filter((other): other is OptimumRow => other.kind === 'optimum' && liesBelow(given, other)),
  );
  const row = {
    ...(lowerFrom ? withScheduleOf(given, lowerFrom) : given),
    upper,
    ...(upperFrom && { upperFrom: upperFrom.name }),
  };
  if (row.status === 'optimal' || !settled) return row;
  const { obstacle: _overcome, advice: _needless, ...rest } = row;
  return { ...rest, status: 'optimal' };
}

/** Gives each optimum the best bounds that any of the rows proves for it. */
export function tightenRows(found: readonly Row[]): Row[] {
  const rows = found.map((row) => (row.kind === 'optimum' ? lowerMissRate(decideFeasibility(row, found), found) : row));
  return rows.map((row) => (row.kind === 'optimum' ? tighten(row, rows) : row));
}
