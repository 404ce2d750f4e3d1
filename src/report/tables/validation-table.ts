import type { Check, Validation } from '../../experiments/validate/validate.js';
import { fixed, lowerBound, upperBound } from '../number-text.js';
import type { TextTable } from '../text-table.js';
import { ceilingCaveat, ceilingName, FORESIGHT_NOTE, howOften } from './ceiling-text.js';

export function validationTable({
  scenario,
  policy,
  checks,
  passed,
  strict,
  judgedBy,
  qoe,
  ceiling,
}: Validation): TextTable {
  const rowsOf = (kind: Check['kind']): string[][] =>
    checks
      .filter((check) => check.kind === kind)
      .map(({ rule, holds, detail }) => [rule, holds ? 'holds' : 'BROKEN', detail]);
  const broken = (kind: Check['kind']): boolean => checks.some((check) => check.kind === kind && !check.holds);
  const longRun = strict
    ? 'A long-run guarantee is broken, which fails the run under --strict.'
    : 'A long-run guarantee is broken; that fails the run only under --strict.';
  return {
    title: `${scenario}: ${policy} ${passed ? 'passes' : 'FAILS'}${judgedBy === 'exact' ? ', judged by its misses' : ''}`,
    headers: ['check', 'verdict', 'figure'],
    wordColumns: [0, 1, 2],
    sections: [
      { heading: 'Hard rules', rows: rowsOf('hard') },
      { heading: 'Long-run guarantees', rows: rowsOf('long-run') },
    ],
    notes: [
      [
        broken('hard') ? 'A hard rule is broken.' : 'Every hard rule holds.',
        broken('long-run') ? longRun : 'Every long-run guarantee holds.',
      ].join(' '),
      ceilingCaveat(ceiling) ||
        `Its QoE is ${fixed(qoe, 3)}. Its ceiling, ${ceilingName(ceiling.hyperperiod)}, lies between ${lowerBound(ceiling.lower, 3)} and ${upperBound(ceiling.upper, 3)}: no policy that renegotiates ${howOften(ceiling.hyperperiod)}, and keeps the miss guarantee and (7), scores more. ${FORESIGHT_NOTE}`,
    ],
  };
}
