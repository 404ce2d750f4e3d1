import highsModule, { type Highs, type InterruptCallbackEvent, type Model } from 'highs';
import type { LinearProgram } from './linear-program.js';
import type { LpAnswer, LpOptions, LpResult, LpSolver } from './solver.js';

const loadHighs = highsModule as unknown as (options: object) => Promise<Highs>;
const PRIMAL_SIMPLEX = 4;
const FEASIBLE_SOLUTION = 2;
/** The work of one iteration, and what each entry of the matrix adds. A search's iterations include its cuts and heuristics. */
const ITERATION_WORK = { linear: { each: 0.02, perEntry: 1e-6 }, mixed: { each: 0.3, perEntry: 1e-5 } };

function pass(highs: Highs, model: Model, program: LinearProgram): void {
  const { objective, rowLower, integers } = program;
  const size = { numCols: objective.length, numRows: rowLower.length };
  const integrality = integers.length > 0 ? new Int32Array(objective.length) : undefined;
  for (const column of integers) (integrality as Int32Array)[column] = 1;
  model.passModel({
    ...size,
    sense: highs.constants.objectiveSense.maximize,
    offset: program.offset,
    colCost: objective,
    colLower: program.columnLower,
    colUpper: program.columnUpper,
    rowLower,
    rowUpper: program.rowUpper,
    matrix: { ...size, format: 'csc', starts: program.starts, indices: program.rows, values: program.values },
    integrality,
  });
}

function run(highs: Highs, model: Model, program: LinearProgram, options: LpOptions): LpResult {
  const { seconds, mostWork = Infinity, basis, integerGap = 0 } = options;
  const mixed = program.integers.length > 0;
  model.options.set({ output_flag: false, small_matrix_value: 1e-12, primal_feasibility_tolerance: 1e-9 });
  // Presolve slows these LPs several times over, but a mixed-integer search needs it.
  model.options.set(
    mixed ? { mip_rel_gap: 0, mip_abs_gap: integerGap, mip_feasibility_tolerance: 1e-8 } : { presolve: 'off' },
  );
  if (seconds !== undefined && Number.isFinite(seconds)) model.options.set('time_limit', Math.max(1e-3, seconds));
  pass(highs, model, program);
  if (basis) {
    model.options.set('simplex_strategy', PRIMAL_SIMPLEX);
    model.setBasis({ colStatus: basis.columns, rowStatus: basis.rows });
  }
  const { each, perEntry } = ITERATION_WORK[mixed ? 'mixed' : 'linear'];
  const workOf = (iterations: unknown): number => Number(iterations) * (each + perEntry * program.values.length);
  const stopAtBudget = ({ data, interrupt }: InterruptCallbackEvent): undefined => {
    if (workOf(data.mip_total_lp_iterations) + workOf(data.mip_node_count) >= mostWork) interrupt();
  };
  const { modelStatus } = model.run(mixed ? { [highs.constants.callbackType.mipInterrupt]: stopAtBudget } : undefined);
  const answer = answerOf(highs, model, modelStatus, mixed);
  return 'bound' in answer ? { ...answer, work: workOf(model.info.get('simplex_iteration_count')) } : answer;
}

function answerOf(highs: Highs, model: Model, modelStatus: number, mixed: boolean): LpAnswer {
  const statuses = highs.constants.modelStatus;
  const integerBound = (): number => Number(model.info.get('mip_dual_bound'));
  switch (modelStatus) {
    case statuses.optimal: {
      const { colValue: values, rowDual: duals } = model.getSolution();
      if (mixed) return { status: 'optimal', values, duals: new Float64Array(), bound: integerBound() };
      const { colStatus: columns, rowStatus: rows } = model.getBasis();
      return { status: 'optimal', values, duals, bound: model.getObjectiveValue(), basis: { columns, rows } };
    }
    case statuses.interrupted:
    case statuses.timeLimit: {
      const found = mixed && model.info.get('primal_solution_status') === FEASIBLE_SOLUTION;
      // Stopped before its first node, it reports a bound that it has not worked out.
      const searched = mixed && Number(model.info.get('simplex_iteration_count')) > 0;
      return {
        status: 'limit',
        values: found ? model.getSolution().colValue : undefined,
        bound: searched ? integerBound() : Infinity,
      };
    }
    case statuses.infeasible:
      return { status: 'infeasible' };
    case statuses.unbounded:
      return { status: 'unbounded' };
    default:
      return { status: 'failed', reason: `highs ended with status ${modelStatus}` };
  }
}

export async function createHighs(): Promise<LpSolver> {
  const load = (): Promise<Highs> => loadHighs({ print: () => {}, printErr: () => {} });
  let highs = await load();
  return {
    name: 'highs',
    async solve(program, options = {}) {
      try {
        // A model of its own for each solve: its clock, which `time_limit` reads, starts at 0.
        return highs.withModel((model) => run(highs, model, program, options));
      } catch (error) {
        highs = await load();
        throw error;
      }
    },
  };
}
