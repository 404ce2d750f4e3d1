import { Allocator } from '../../allocator/allocator.js';
import { simdIsAvailable } from '../../allocator/simd-kernel.js';
import type { LinearProgram } from '../../lp/linear-program.js';
import { openSolver } from '../../lp/open-solver.js';
import type { SolverName } from '../../lp/solver.js';
import { mean } from '../../statistics/student.js';
import { BisectionAllocator } from '../baselines/bisection.js';
import { allocateByLp, allocationProgram } from '../baselines/linear.js';
import { checkExact, checkLinearised } from './answer-check.js';
import type { BenchCase, ReadyCase, RunCalls } from './case.js';
import { loopCases } from './loop-cases.js';
import { missCases } from './miss-cases.js';
import { wholeCases } from './whole-cases.js';
import { type AllocatorInput, type BenchWorkload, benchWorkloads, caseOf, digestOf } from './workloads.js';

type ExactAllocator = Pick<Allocator, 'allocateInto' | 'price' | 'passes'>;

/** At the next size up, a single solve takes from a second to a minute. */
const MOST_LP_CLIENTS: Readonly<Record<SolverName, number>> = { glpk: 300, jslp: 30, highs: 300 };
/** The LPs rotate through about this many values, all of which are checked. */
const LP_VALUES = 600;

function readyExact(
  name: string,
  allocator: ExactAllocator,
  inputs: readonly AllocatorInput[],
  clients: number,
): ReadyCase {
  const slots = new Float64Array(clients);
  const passes = inputs.map((input) => {
    allocator.allocateInto(slots, input.mbps, input.debt, input.budget, 1);
    checkExact(name, input, slots, allocator.price);
    return allocator.passes;
  });
  const prices = new Float64Array(1);
  let next = 0;
  return {
    facts: { digest: digestOf(inputs), passes: mean(passes), mostPasses: Math.max(...passes) },
    run(calls) {
      for (let call = 0; call < calls; call++) {
        const { mbps, debt, budget } = inputs[next];
        next = next + 1 === inputs.length ? 0 : next + 1;
        allocator.allocateInto(slots, mbps, debt, budget, 1);
        prices[0] = allocator.price;
      }
    },
  };
}

async function readyLp(
  name: string,
  solverName: SolverName,
  all: readonly AllocatorInput[],
  clients: number,
): Promise<ReadyCase> {
  const solver = await openSolver(solverName);
  const inputs = all.slice(0, Math.min(20, Math.max(2, Math.round(LP_VALUES / clients))));
  const exact = new Allocator({ capacity: clients });
  const [slots, best] = [new Float64Array(clients), new Float64Array(clients)];
  const build = ({ mbps, debt, budget }: AllocatorInput): LinearProgram => allocationProgram(mbps, debt, budget, 1);
  const solve = (program: LinearProgram): Promise<number> => allocateByLp(solver, program, slots);
  const programs = inputs.map(build);
  let qoeLoss = 0;
  for (const [place, input] of inputs.entries()) {
    await solve(programs[place]);
    exact.allocateInto(best, input.mbps, input.debt, input.budget, 1);
    qoeLoss += checkLinearised(name, input, slots, best) / inputs.length;
  }
  const inRotation = (step: (place: number) => unknown): RunCalls => {
    let next = 0;
    return async (calls) => {
      for (let call = 0; call < calls; call++) await step(next++ % inputs.length);
    };
  };
  return {
    facts: { digest: digestOf(inputs), qoeLoss },
    run: inRotation((place) => solve(build(inputs[place]))),
    parts: { build: inRotation((place) => build(inputs[place])), solve: inRotation((place) => solve(programs[place])) },
  };
}

function allocatorCases(workload: BenchWorkload): BenchCase[] {
  const { clients } = workload;
  const kernels = simdIsAvailable() ? (['simd', 'scalar'] as const) : (['scalar'] as const);
  const solvers = (Object.keys(MOST_LP_CLIENTS) as SolverName[]).filter((solver) => clients <= MOST_LP_CLIENTS[solver]);
  return [
    ...kernels.map((kernel) =>
      caseOf(kernel, 'product', workload, (name, all) =>
        readyExact(name, new Allocator({ capacity: clients, kernel }), all, clients),
      ),
    ),
    caseOf('bisection', 'baseline', workload, (name, all) =>
      readyExact(name, new BisectionAllocator(clients), all, clients),
    ),
    ...solvers.map((solver) => caseOf(solver, 'lp', workload, (name, all) => readyLp(name, solver, all, clients))),
  ];
}

/** Every case, named `implementation/workload/clients`. */
export function benchCases(): BenchCase[] {
  return [...benchWorkloads().flatMap(allocatorCases), ...loopCases(), ...missCases(), ...wholeCases()];
}
