import { readFileSync } from 'node:fs';
import { PAPER_SLOTS_PER_PERIOD } from '../../allocator/allocator.js';
import { packageFile } from '../../io/package-files.js';
import { sha256 } from '../../io/sha256.js';
import { PAPER_GUARANTEE } from '../../model/guarantee.js';
import type { Network } from '../../model/network.js';
import { Curve, PAPER_QUALITY } from '../../model/quality.js';
import { randomStream } from '../../scenario/random.js';
import { type BenchCase, labelOf, type ReadyCase } from './case.js';

/** One call of the allocator. */
export interface AllocatorInput {
  readonly mbps: Float64Array;
  readonly debt: Float64Array;
  readonly budget: number;
  /** 1 in every timed call. */
  readonly v?: number;
}

export interface BenchWorkload {
  readonly name: string;
  /** For a captured workload, the size of a cell. */
  readonly clients: number;
  inputs(): Promise<AllocatorInput[]>;
}

/** Ranges are drawn from evenly in the logarithm. */
type Range = readonly [number, number];

interface Ranges {
  readonly mbps: Range;
  readonly inDebt: number;
  readonly debt: Range;
  readonly slotsPerClient: Range;
}

interface Definitions {
  readonly clients: readonly number[];
  readonly drawn: Readonly<Record<string, Ranges>>;
  /** For the miss guarantee's allocator, which takes each debt as the penalty for a miss. */
  readonly misses: { readonly clients: readonly number[]; readonly drawn: Readonly<Record<string, Ranges>> };
  /** For RA in whole slots. */
  readonly whole: Definitions['misses'];
  /** By the hash of a workload's bits: the digest that version 0.1.0 gave it on Node 20, from draws within 1e-14 of these. */
  readonly releasedDigests: Readonly<Record<string, string>>;
  readonly captured: Readonly<Record<string, { scenario: string; from: number; periods: number }>>;
}

/** Inputs rotate through about this many values: too many for a branch predictor to learn. */
const VALUES_IN_ROTATION = 27_000;

/** The calls of the miss allocator, and those in whole slots, are longer, and every process checks them all. */
const LONG_CALL_VALUES = 5400;

const definitions = once((): Definitions => JSON.parse(readFileSync(packageFile('benchmarks/workloads.json'), 'utf8')));

/** Gives base^share, for a share of 32 bits. */
type PowersOf = (base: number) => (share: number) => number;

/** From square roots and products alone, which IEEE 754 rounds one way; `**` differs between versions of Node. */
export const portablePowers: PowersOf = (base) => {
  let root = base;
  const [first, second, third, fourth] = Array.from({ length: 4 }, () => {
    const byByte = new Float64Array(256).fill(1);
    for (let bit = 128; bit > 0; bit >>= 1) {
      root = Math.sqrt(root);
      for (let byte = 0; byte < 256; byte++) if (byte & bit) byByte[byte] *= root;
    }
    return byByte;
  });
  return (share) => {
    const bits = share * 0x1_0000_0000;
    return first[bits >>> 24] * second[(bits >>> 16) & 255] * third[(bits >>> 8) & 255] * fourth[bits & 255];
  };
};

function draw(
  name: string,
  clients: number,
  ranges: Ranges,
  values: number,
  powersOf = portablePowers,
): AllocatorInput[] {
  const random = randomStream('bench', name, clients);
  const [mbps, debt, slotsPerClient] = [ranges.mbps, ranges.debt, ranges.slotsPerClient].map(([low, high]) => {
    const power = powersOf(high / low);
    return (): number => low * power(random());
  });
  const column = (value: () => number): Float64Array => new Float64Array(clients).map(value);
  return Array.from({ length: Math.max(4, Math.round(values / clients)) }, () => ({
    mbps: column(mbps),
    debt: column(() => (random() < ranges.inDebt ? debt() : 0)),
    budget: clients * slotsPerClient(),
  }));
}

export function hashOf(inputs: readonly AllocatorInput[]): string {
  const budgets = Float64Array.from(inputs, ({ budget }) => budget);
  return sha256([...inputs.flatMap(({ mbps, debt }) => [mbps, debt]), budgets]).slice(0, 16);
}

/** The digest of a workload. One that was released keeps its old digest while its values are unchanged. */
export function digestOf(inputs: readonly AllocatorInput[]): string {
  const hash = hashOf(inputs);
  return definitions().releasedDigests[hash] ?? hash;
}

/** What version 0.1.0, which drew with `**`, calls a drawn workload under this version of Node. */
export function releasedDigestHere(name: string, clients: number): string | undefined {
  const ranges = definitions().drawn[name];
  return ranges && hashOf(draw(name, clients, ranges, VALUES_IN_ROTATION, (base) => (share) => base ** share));
}

async function capture({ scenario, from, periods }: Definitions['captured'][string]): Promise<AllocatorInput[]> {
  const [{ loadScenario }, { simulateInspected }] = await Promise.all([
    import('../../scenario/loading/load.js'),
    import('../../simulation/simulate.js'),
  ]);
  const inputs: AllocatorInput[] = [];
  // Rounded, so that a change in the allocator's last digits does not make it another workload.
  const rounded = (value: number): number => Number(value.toPrecision(5));
  simulateInspected(loadScenario(scenario, { periods: from + periods }), { listHyperperiods: false }, (_, policy) => ({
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

function drawnWorkloads({ clients, drawn }: Definitions['misses'], values: number): BenchWorkload[] {
  return Object.entries(drawn).flatMap(([name, ranges]) =>
    clients.map((size) => ({
      name,
      clients: size,
      inputs: once(async () => packed(draw(name, size, ranges, values))),
    })),
  );
}

/** The case that times an implementation on a workload. `ready` checks its answers. */
export function caseOf(
  implementation: string,
  role: BenchCase['role'],
  { name: workload, clients, inputs }: BenchWorkload,
  ready: (name: string, inputs: AllocatorInput[], clients: number) => ReadyCase | Promise<ReadyCase>,
): BenchCase {
  const label = labelOf(implementation, workload, clients, role);
  return { ...label, prepare: async () => ready(label.name, await inputs(), clients) };
}

export function missWorkloads(): BenchWorkload[] {
  return drawnWorkloads(definitions().misses, LONG_CALL_VALUES);
}

export function wholeWorkloads(): BenchWorkload[] {
  return drawnWorkloads(definitions().whole, LONG_CALL_VALUES);
}

/** RA's workloads, of benchmarks/workloads.json. */
export function benchWorkloads(): BenchWorkload[] {
  return [
    ...drawnWorkloads(definitions(), VALUES_IN_ROTATION),
    ...Object.entries(definitions().captured).map(([name, run]) => ({
      name,
      clients: PAPER_CELL_CLIENTS,
      inputs: once(() => capture(run).then(packed)),
    })),
  ];
}

/** A network of one cell, with the paper's T, quality and guarantee. */
export function loneCell(clients: number): Network {
  return {
    operators: 1,
    regions: 1,
    slotsPerPeriod: PAPER_SLOTS_PER_PERIOD,
    balanceBounds: new Float64Array(1),
    cells: [{ operator: 0, region: 0, clients, firstClient: 0 }],
    curves: new Array<Curve>(clients).fill(new Curve(PAPER_QUALITY)),
    guarantee: PAPER_GUARANTEE,
  };
}
