import { oneOf } from '../../io/input-error.js';

/** The optima that policies are set beside, by the names of their rows. */
export const OPTIMA = {
  'no-sharing': { sharing: 'none', guarantee: 'off' },
  static: { sharing: 'static', guarantee: 'hinge' },
  dynamic: { sharing: 'dynamic', guarantee: 'hinge' },
  'static-exact': { sharing: 'static', guarantee: 'exact' },
  'dynamic-exact': { sharing: 'dynamic', guarantee: 'exact' },
  periodic: { sharing: 'periodic', guarantee: 'hinge' },
  'periodic-exact': { sharing: 'periodic', guarantee: 'exact' },
} as const;
export type OptimumName = keyof typeof OPTIMA;

export const OPTIMUM_NAMES = Object.keys(OPTIMA) as OptimumName[];

/** Those that have a row without being asked for. Each comes after those whose schedules it can start from. */
export const DEFAULT_OPTIMA = OPTIMUM_NAMES.filter((name) => OPTIMA[name].sharing !== 'periodic');

export function isPeriodic({ kind, name }: { readonly kind: string; readonly name: string }): boolean {
  return kind === 'optimum' && OPTIMA[name as OptimumName]?.sharing === 'periodic';
}

export const JSLP_STAND_IN =
  'jslp takes no whole numbers, so highs finds the exact optima. For one solver throughout, give highs or glpk.';

/** The guarantees that a policy can be judged by. */
export const JUDGED_GUARANTEES = ['hinge', 'exact'] as const;
export type JudgedGuarantee = (typeof JUDGED_GUARANTEES)[number];

export function checkedGuarantee(guarantee: string = 'hinge'): JudgedGuarantee {
  return oneOf('guarantee', guarantee, JUDGED_GUARANTEES);
}

/** Users' scripts index rows, so the exact optima stand after the policies and the others before them. */
export function inRowOrder<Each extends { readonly kind: string; readonly name: string }>(
  rows: readonly Each[],
): Each[] {
  const placeOf = ({ kind, name }: Each): number =>
    kind === 'policy' ? 1 : OPTIMA[name as OptimumName].guarantee === 'exact' ? 2 : 0;
  return rows.toSorted((first, second) => placeOf(first) - placeOf(second));
}
