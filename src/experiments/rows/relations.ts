import type { OperatorResult } from '../../model/operators.js';
import { ceilingAmong, checkCeiling } from './ceilings.js';
import type { OptimumName } from './optima.js';
import { tightenRows } from './orderings.js';
import type { OptimumRow, Row } from './rows.js';

/** The optimum that each figure is taken against. Each also comes with `Percent` after its name. */
export const RELATIONS = {
  gain: 'no-sharing',
  gapToStatic: 'static',
  gapToDynamic: 'dynamic',
  gapToStaticExact: 'static-exact',
  gapToDynamicExact: 'dynamic-exact',
  gapToPeriodic: 'periodic',
  gapToPeriodicExact: 'periodic-exact',
} as const satisfies Record<string, OptimumName>;
export type Relation = keyof typeof RELATIONS;

/** Below this size a QoE is no sensible base for a percentage. */
export const NEAR_ZERO = 1;

/** One figure and its percentage; nothing if either QoE is unknown. */
export function relation(key: Relation, optimum: number | null, qoe: number | null): Record<string, number> {
  if (optimum === null || qoe === null) return {};
  const difference = key === 'gain' ? qoe - optimum : optimum - qoe;
  return {
    [key]: difference,
    ...(Math.abs(optimum) >= NEAR_ZERO && { [`${key}Percent`]: (100 * difference) / Math.abs(optimum) }),
  };
}

/** Each operator's figures, with its gain where its QoE without sharing is known. */
function withGains(operators: readonly OperatorResult[], alone: Row['operators']): OperatorResult[] {
  return operators.map(({ name, qoe }, place) => ({ name, qoe, ...(alone && { gain: qoe - alone[place].qoe }) }));
}

/** Keys that are worked out beside those of 0.1.0, but must stand after them, since scripts may read a row by place. */
const LATER_KEYS = {
  policy: ['satisfied', 'matchedGuarantee', 'operators'],
  optimum: [
    'satisfied',
    'keptHinge',
    'keptMissRate',
    'gap',
    'relaxedMissRate',
    'advice',
    'lowerFrom',
    'upperFrom',
    'operators',
  ],
};

function inKeyOrder(row: Row): Row {
  const isLater = ([key]: [string, unknown]): number =>
    key === 'hyperperiod' || key === 'ceiling' ? 2 : Number(LATER_KEYS[row.kind].includes(key));
  return Object.fromEntries(Object.entries(row).sort((first, second) => isLater(first) - isLater(second))) as Row;
}

/**
 * Tightens the optima among `rows` by one another, and adds each row's gain and gaps to them. Policies are given their
 * ceilings if `periodic-exact` is among the rows, or if `ceilings` is given, whose own rows are not returned.
 */
export function relateRows(found: readonly Row[], ceilings?: readonly OptimumRow[]): Row[] {
  const given = [...found, ...(ceilings ?? [])];
  const hasCeilings =
    ceilings !== undefined || found.some(({ kind, name }) => kind === 'optimum' && name === 'periodic-exact');
  for (const row of hasCeilings ? found : [])
    if (row.kind === 'policy') checkCeiling(row, ceilingAmong(given, row.hyperperiod));
  const all = tightenRows(given);
  const rows = all.slice(0, found.length).map((row) => {
    const ceiling = hasCeilings && row.kind === 'policy' ? ceilingAmong(all, row.hyperperiod) : undefined;
    return ceiling ? { ...row, ceiling } : row;
  });
  const optimum = (name: OptimumName): Row | undefined =>
    rows.find((row) => row.kind === 'optimum' && row.name === name);
  return rows.map((row) =>
    inKeyOrder(
      Object.assign(
        { ...row },
        ...Object.entries(RELATIONS).map(([key, name]) =>
          relation(key as Relation, optimum(name)?.qoe ?? null, row.qoe),
        ),
        row.operators && { operators: withGains(row.operators, optimum('no-sharing')?.operators) },
      ),
    ),
  );
}
