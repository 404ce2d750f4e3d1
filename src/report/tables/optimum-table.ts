import { grouped } from '../../io/limits.js';
import type { Optimum } from '../../optimum/solve.js';
import { cellName, type Scenario } from '../../scenario/scenario.js';
import { duration, fixed, lowerBound, plural, upperBound } from '../number-text.js';
import type { TextTable } from '../text-table.js';
import { whatWouldDo, whoFails } from './infeasibility-text.js';
import { operatorNotes } from './operator-notes.js';

/** Who lends to whom, over all regions. */
export function lendingNotes(
  operators: readonly string[],
  netLending: readonly (readonly number[])[] | null,
): string[] {
  const loans = (netLending ?? []).flatMap((row, from) =>
    row.flatMap((net, to) => (net >= 5e-5 ? [`${operators[from]} to ${operators[to]} ${fixed(net, 4)}`] : [])),
  );
  const listed = `${loans.slice(0, 20).join('; ') || 'none'}${loans.length > 20 ? '; and more' : ''}`;
  return netLending ? [`Net lending, in slots a period: ${listed}.`] : [];
}

export function sharingText({ sharing, hyperperiod }: Pick<Optimum, 'sharing' | 'hyperperiod'>): string {
  return hyperperiod === undefined ? sharing : `${sharing} (H = ${hyperperiod})`;
}

function boundsText({ lower, upper }: Optimum): string {
  const known = [
    ...(lower === null ? [] : [`at least ${lowerBound(lower, 5)}`]),
    ...(upper === null ? [] : [`at most ${upperBound(upper, 5)}`]),
  ];
  const bounds = known.length > 0 ? [`QoE is ${known.join(' and ')}.`] : [];
  return [...(lower === null ? ['No feasible schedule was found.'] : []), ...bounds].join(' ');
}

function verdict(optimum: Optimum, cellNames: readonly string[], missRate: number): string[] {
  const { status, gap, obstacle, advice, infeasibility } = optimum;
  if (infeasibility)
    return [
      `The guarantee is infeasible: ${whoFails(infeasibility, cellNames)}.`,
      ...whatWouldDo(infeasibility, missRate),
    ];
  const wanted = `gap of ${gap.toExponential()}`;
  return status === 'optimal'
    ? [`${boundsText(optimum)} That is within the ${wanted}.`]
    : [boundsText(optimum), `The ${wanted} was not reached: ${obstacle}. ${advice}`];
}

export function optimumTable(scenario: Scenario, optimum: Optimum): TextTable {
  const { sharing, guarantee, status, budgets, alphas, method, solver, rounds, packets, scoredPeriods, seconds } =
    optimum;
  const names = scenario.cells.map(cellName);
  const range = (values: readonly number[]): string[] =>
    [Math.min, Math.max].map((pick) => fixed(values.length === 0 ? null : values.reduce((a, b) => pick(a, b)), 4));
  return {
    title: `${scenario.name}: sharing ${sharingText(optimum)}, guarantee ${guarantee}: ${status}`,
    headers: [
      'cell',
      sharing === 'none' || sharing === 'static' ? 'budget' : 'mean budget',
      ...(alphas ? ['least α', 'highest α'] : []),
    ],
    sections: [
      {
        rows: (budgets ?? []).map((budget, cell) => [
          names[cell],
          fixed(budget, 3),
          ...(alphas ? range(alphas[cell]) : []),
        ]),
      },
    ],
    notes: [
      ...verdict(optimum, names, scenario.guarantee.missRate),
      ...(optimum.proof === 'branch-and-bound'
        ? [`${status === 'infeasible' ? 'That' : 'The upper bound'} rests on the branch and bound of ${solver}.`]
        : []),
      ...operatorNotes(optimum.operators),
      ...lendingNotes(scenario.operators, optimum.netLending),
      `${grouped(packets)} packets in ${plural(scoredPeriods, 'period')}; ${method} method${optimum.solverSeconds > 0 ? ` on ${solver}` : ''}, ${plural(rounds, 'round')}, ${duration(seconds)}.`,
    ],
  };
}
