import { createHash } from 'node:crypto';
import { Allocator } from '../allocator/allocator.js';
import { BisectionAllocator } from '../allocator/baselines/bisection.js';
import { allocateByLp } from '../allocator/baselines/linear.js';
import { simdIsAvailable } from '../allocator/simd-kernel.js';
import { openSolver } from '../lp/open-solver.js';
import type { SolverName } from '../lp/solver.js';
import { checkExact, checkLinearised } from './answer-check.js';
import { loopCases } from './loop-cases.js';
import { type AllocatorInput, type BenchWorkload, benchWorkloads } from './workloads.js';

/** What is known of a case once its answers have been checked. */
export interface CaseFacts {
  /** Of its inputs: timings of different inputs are never compared. */
  readonly digest: string;
  /** Passes over the clients per solve: the mean and the most. */
  readonly passes?: number;
  readonly mostPasses?: number;
  /** For an LP: the exact answer's total quality less its own, per solve. */
  readonly qoeLoss?: number;
}

export interface ReadyCase {
  readonly facts: CaseFacts;
  /** Makes this many calls, on the next inputs in the rotation. */
  run(calls: number): void | Promise<void>;
}

export interface BenchCase {
  readonly name: string;
  readonly implementation: string;
  readonly workload: string;
  readonly clients: number;
  /** The gate watches the product. The others are there to be compared with, and an LP is too slow to batch. */
  readonly role: 'product' | 'baseline' | 'lp';
  prepare(): Promise<ReadyCase>;
}

type ExactAllocator = Pick<Allocator, 'allocateInto' | 'price' | 'passes'>;

/** At the next size up, a single solve takes from a second to a minute. */
const MOST_LP_CLIENTS: Readonly<Record<SolverName, number>> = { glpk: 300, jslp: 30, highs: 300 };
/** The LPs rotate through about this many values, all of which are checked. */
const LP_VALUES = 600;

function digestOf(inputs: readonly AllocatorInput[]): string {
  const hash = createHash('sha256');
  for (const { mbps, debt } of inputs) hash.update(mbps).update(debt);
  return hash
    .update(Float64Array.from(inputs, ({ budget }) => budget))
    .digest('hex')
    .slice(0, 16);
}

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
    facts: {
      digest: digestOf(inputs),
      passes: passes.reduce((sum, count) => sum + count, 0) / passes.length,
      mostPasses: Math.max(...passes),
    },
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
  const solve = ({ mbps, debt, budget }: AllocatorInput): Promise<number> =>
    allocateByLp(solver, slots, mbps, debt, budget, 1);
  let qoeLoss = 0;
  for (const input of inputs) {
    await solve(input);
    exact.allocateInto(best, input.mbps, input.debt, input.budget, 1);
    qoeLoss += checkLinearised(name, input, slots, best) / inputs.length;
  }
  let next = 0;
  return {
    facts: { digest: digestOf(inputs), qoeLoss },
    async run(calls) {
      for (let call = 0; call < calls; call++) await solve(inputs[next++ % inputs.length]);
    },
  };
}

function allocatorCases({ name: workload, clients, inputs }: BenchWorkload): BenchCase[] {
  const describe = (
    implementation: string,
    role: BenchCase['role'],
    ready: (name: string, all: AllocatorInput[]) => ReadyCase | Promise<ReadyCase>,
  ): BenchCase => {
    const name = `${implementation}/${workload}/${clients}`;
    return { name, implementation, workload, clients, role, prepare: async () => ready(name, await inputs()) };
  };
  const kernels = simdIsAvailable() ? (['simd', 'scalar'] as const) : (['scalar'] as const);
  const solvers = (Object.keys(MOST_LP_CLIENTS) as SolverName[]).filter((solver) => clients <= MOST_LP_CLIENTS[solver]);
  return [
    ...kernels.map((kernel) =>
      describe(kernel, 'product', (name, all) =>
        readyExact(name, new Allocator({ capacity: clients, kernel }), all, clients),
      ),
    ),
    describe('bisection', 'baseline', (name, all) => readyExact(name, new BisectionAllocator(clients), all, clients)),
    ...solvers.map((solver) => describe(solver, 'lp', (name, all) => readyLp(name, solver, all, clients))),
  ];
}

/** Every case, named `implementation/workload/clients`. */
export function benchCases(): BenchCase[] {
  return [...benchWorkloads().flatMap(allocatorCases), ...loopCases()];
}
