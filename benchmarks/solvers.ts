// Every solver and method by problem size, on the paper's scenario with static sharing and the hinge guarantee.
import { InputError, loadScenario, solve } from '../dist/index.js';
import { grouped } from '../dist/io/limits.js';
import { SOLVER_NAMES, type SolverName } from '../dist/lp/solver.js';
import type { Method } from '../dist/optimum/choice.js';
import { publish } from './harness/publish.js';

const PERIODS = [3, 30, 300, 3000, 30_000];
const TIME_LIMIT = 20;

async function attempt(periods: number, method: Method, solver?: SolverName): Promise<string[]> {
  try {
    const scenario = loadScenario('paper', { periods, set: { warmup: 0 } });
    const { status, lower, upper, rounds, seconds, solverSeconds } = await solve(scenario, {
      method,
      solver,
      timeLimit: TIME_LIMIT,
      relax: false,
    });
    const gap = lower === null || upper === null ? 'no bounds' : ((upper - lower) / Math.abs(upper)).toExponential(1);
    // A solver that is ended in mid-solve cannot say how long it ran.
    const split = status === 'limit' ? ['-', '-'] : [(seconds - solverSeconds).toFixed(2), solverSeconds.toFixed(2)];
    return [method, solver ?? 'none', status, gap, String(rounds), ...split, seconds.toFixed(2)];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [method, solver ?? 'none', 'refused: too large', '-', '-', '-', '-', '-'];
  }
}

const sections: { heading: string; rows: string[][] }[] = [];
for (const periods of PERIODS) {
  const rows: string[][] = [];
  for (const solver of SOLVER_NAMES) rows.push(await attempt(periods, 'direct', solver));
  rows.push(await attempt(periods, 'decomposed'));
  sections.push({ heading: `${grouped(periods)} periods, about ${grouped(60 * periods)} packets`, rows });
}
publish(
  'solvers',
  'Solvers and methods by size',
  'npx tsx benchmarks/solvers.ts',
  [
    {
      title: `The static optimum of the paper's scenario under the hinge, to a gap of 1e-4, with a limit of ${TIME_LIMIT} s`,
      headers: ['method', 'solver', 'status', 'gap', 'rounds', 'build (s)', 'solve (s)', 'all (s)'],
      wordColumns: [0, 1, 2],
      sections,
      notes: [
        '"Solve" is the time inside the LP solver. "Build" is all the rest: starting the thread that keeps the time limit, loading the solver, building each LP or taking Newton steps, and checking the bounds.',
        'A round is one LP or one Newton step. The status "limit" means that the bounds had not reached the gap. Each row is one run.',
      ],
    },
  ],
  'There are [two methods](../docs/optima.md#methods) of finding an optimum, and the direct one can use any of three LP solvers. This page times each as the problem grows.',
);
