import { operatorResults } from '../../model/operators.js';
import { poseProblem } from '../../optimum/problem/pose.js';
import type { Problem, Schedule } from '../../optimum/problem/problem.js';
import type { Status } from '../../optimum/proof/bracket.js';
import type { SearchRequest } from '../../optimum/search.js';
import { searchSettings } from '../../optimum/solve.js';
import type { Scenario } from '../../scenario/scenario.js';
import { exactSolver, type RowContext, scoreSchedule, searchFor } from '../rows/optimum-row.js';
import type { Row, StatedOptimum } from '../rows/rows.js';

/** What one operator can reach with its own slots, while its own clients keep the miss guarantee. */
export interface OperatorAlone {
  readonly name: string;
  readonly status: Status;
  /** In the best schedule found; null if there is none. */
  readonly qoe: number | null;
}

/** The optimum with no sharing under the miss guarantee. */
export interface Alone extends StatedOptimum {
  /** All of them if it has a schedule. Otherwise those that some row leaves below their QoE in the no-sharing optimum. */
  readonly operators: readonly OperatorAlone[];
}

/** The problem with no guarantee for the other operators' clients. */
function forOneOperator(problem: Problem, operator: number): Problem {
  const { network, packets, terms } = problem;
  const owners = network.cells.flatMap((cell) => new Array<number>(cell.clients).fill(cell.operator));
  return {
    ...problem,
    terms: terms.map((own, client) => (owners[client] === operator ? own : { ...own, allowance: packets.periods })),
  };
}

/** `known` are schedules to start from. */
export async function solveAlone(
  scenario: Scenario,
  rows: readonly Row[],
  context: RowContext,
  known: readonly Schedule[],
): Promise<Alone> {
  const request: SearchRequest = {
    ...searchSettings(context),
    sharing: 'none',
    guarantee: 'exact',
    known,
    solver: exactSolver(context),
  };
  const problem = poseProblem(scenario, request, context.packets);
  const solve = async (posed: Problem) => {
    const { schedule, status, lower, upper } = await searchFor(posed, request, context);
    const results =
      schedule && operatorResults(scenario.operators, problem.network, scoreSchedule(problem, schedule).cellQoe);
    return { status, lower, upper, results };
  };
  const all = await solve(problem);
  const operators: OperatorAlone[] = [];
  for (const [operator, name] of scenario.operators.entries()) {
    const loses = rows.some((row) => (row.operators?.[operator].gain ?? 0) < 0 && scenario.operators.length > 1);
    if (!all.results && !loses) continue;
    const own = all.results ? all : await solve(forOneOperator(problem, operator));
    operators.push({ name, status: own.status, qoe: own.results?.[operator].qoe ?? null });
  }
  return { status: all.status, lower: all.lower, upper: all.upper, operators };
}
