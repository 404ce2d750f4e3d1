import { readFileSync } from 'node:fs';
import { packageFile } from '../io/package-files.js';
import { randomStream } from '../scenario/random.js';

/** One call of the allocator, with V = 1. */
export interface AllocatorInput {
  readonly mbps: Float64Array;
  readonly debt: Float64Array;
  readonly budget: number;
}

export interface BenchWorkload {
  readonly name: string;
  /** For a captured workload, the size of a cell. */
  readonly clients: number;
  inputs(): Promise<AllocatorInput[]>;
}

/** Ranges are drawn from evenly in the logarithm. */
type Range = readonly [number, number];

interface Definitions {
  readonly clients: readonly number[];
  readonly drawn: Readonly<Record<string, { mbps: Range; inDebt: number; debt: Range; slotsPerClient: Range }>>;
  readonly captured: Readonly<Record<string, { scenario: string; from: number; periods: number }>>;
}

/** Inputs rotate through about this many values: too many for a branch predictor to learn. */
const VALUES_IN_ROTATION = 27_000;

function draw(
  name: string,
  clients: number,
  { mbps, inDebt, debt, slotsPerClient }: Definitions['drawn'][string],
): AllocatorInput[] {
  const random = randomStream('bench', name, clients);
  const within = ([low, high]: Range): number => low * (high / low) ** random();
  const column = (value: () => number): Float64Array => new Float64Array(clients).map(value);
  return Array.from({ length: Math.max(4, Math.round(VALUES_IN_ROTATION / clients)) }, () => ({
    mbps: column(() => within(mbps)),
    debt: column(() => (random() < inDebt ? within(debt) : 0)),
    budget: clients * within(slotsPerClient),
  }));
}

async function capture({ scenario, from, periods }: Definitions['captured'][string]): Promise<AllocatorInput[]> {
  const [{ loadScenario }, { simulateInspected }] = await Promise.all([
    import('../scenario/load.js'),
    import('../simulation/simulate.js'),
  ]);
  const inputs: AllocatorInput[] = [];
  // Rounded, so that a change in the allocator's last digits does not make it another workload.
  const rounded = (value: number): number => Number(value.toPrecision(5));
  simulateInspected(loadScenario(scenario, { periods: from + periods }), { listHyperperiods: false }, (_, policy) => ({
    sawSharing: () => {},
    sawAllocation(period, cell, budget) {
      if (period < from || cell.count === 0) return;
      const debts = policy.allocatorClaim?.(cell).debts ?? [];
      const packets = cell.packets.subarray(0, cell.count);
      inputs.push({
        mbps: Float64Array.from(packets, (client) => cell.mbps[client]),
        debt: Float64Array.from(packets, (client) => rounded(debts[client])),
        budget: rounded(budget),
      });
    },
  }));
  return inputs;
}

/** Lays the inputs end to end, so that fetching the next one costs no more than it would from a scheduler's own tables. */
function packed(inputs: readonly AllocatorInput[]): AllocatorInput[] {
  const memory = new Float64Array(inputs.reduce((sum, { mbps }) => sum + 2 * mbps.length, 0));
  let end = 0;
  const place = (values: Float64Array): Float64Array => {
    memory.set(values, end);
    end += values.length;
    return memory.subarray(end - values.length, end);
  };
  return inputs.map(({ mbps, debt, budget }) => ({ mbps: place(mbps), debt: place(debt), budget }));
}

function once<Value>(make: () => Value): () => Value {
  let made: Value | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

const PAPER_CELL_CLIENTS = 30;

/** The workloads of benchmarks/workloads.json. */
export function benchWorkloads(): BenchWorkload[] {
  const { clients, drawn, captured }: Definitions = JSON.parse(
    readFileSync(packageFile('benchmarks/workloads.json'), 'utf8'),
  );
  return [
    ...Object.entries(drawn).flatMap(([name, ranges]) =>
      clients.map((size) => ({ name, clients: size, inputs: once(async () => packed(draw(name, size, ranges))) })),
    ),
    ...Object.entries(captured).map(([name, run]) => ({
      name,
      clients: PAPER_CELL_CLIENTS,
      inputs: once(() => capture(run).then(packed)),
    })),
  ];
}
