import type { LinearProgram } from './linear-program.js';

export const SOLVER_NAMES = ['highs', 'glpk', 'jslp'] as const;
export type SolverName = (typeof SOLVER_NAMES)[number];

/** A simplex basis. 0 is nonbasic at the lower bound, which suits a new column; other codes are the solver's own. */
export interface Basis {
  readonly columns: Int32Array;
  readonly rows: Int32Array;
}

/** What a solver claims. Nothing here has been checked against the problem that the programme stands for. */
export type LpAnswer =
  | {
      readonly status: 'optimal';
      readonly values: Float64Array;
      /** By row: the objective's rise per unit of its bound. Empty for a mixed-integer programme, or if not wanted. */
      readonly duals: Float64Array;
      /** No point scores more than this. */
      readonly bound: number;
      readonly basis?: Basis;
    }
  | { readonly status: 'limit'; readonly values?: Float64Array; readonly bound: number }
  | { readonly status: 'infeasible' | 'unbounded' }
  | { readonly status: 'failed'; readonly reason: string };

/** `work` is what the answer took, in the unit of `mostWork`, for solvers that can count it. */
export type LpResult = LpAnswer & { readonly work?: number };

export interface LpOptions {
  /** A request that the solver may overrun or ignore. */
  readonly seconds?: number;
  /**
   * Ends a mixed-integer search at the same point on every machine. Work is the solver's iterations, weighted by the
   * programme's size so that a unit takes about a millisecond.
   */
  readonly mostWork?: number;
  /** A feasible basis to start from, for solvers that can. */
  readonly basis?: Basis;
  /** The absolute gap at which a mixed-integer search may stop. */
  readonly integerGap?: number;
  /** True by default; false saves work in a solver that must find them apart. */
  readonly duals?: boolean;
}

export interface LpSolver {
  readonly name: SolverName;
  solve(program: LinearProgram, options?: LpOptions): Promise<LpResult>;
}

export interface SolverAbilities {
  /** Past this it runs for minutes, or out of memory. */
  readonly maxColumns: number;
  /** The most integer columns worth a search; 0 if it is not trusted with any. */
  readonly maxIntegers: number;
  /** Whether its duals come with the answer, and at full precision. */
  readonly nativeDuals: boolean;
}

export const SOLVER_ABILITIES: Readonly<Record<SolverName, SolverAbilities>> = {
  highs: { maxColumns: 1_000_000, maxIntegers: 3_000, nativeDuals: true },
  glpk: { maxColumns: 60_000, maxIntegers: 1_000, nativeDuals: true },
  jslp: { maxColumns: 2_000, maxIntegers: 0, nativeDuals: false },
};

/** What went wrong with a programme that is known to have an optimum; nothing if it was solved or timed out. */
export function describeFailure(result: LpResult, solver: LpSolver): string | undefined {
  if (result.status === 'optimal' || result.status === 'limit') return undefined;
  return result.status === 'failed' ? result.reason : `${solver.name} called an LP ${result.status} that is not`;
}
