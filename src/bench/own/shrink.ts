import type { AllocatorInput } from '../cases/workloads.js';

const MOST_MS = 10_000;
const PLAIN = { debt: [0, 1], mbps: [10, 1] };

/** Simpler values first; the list stops short of `value`, so that shrinking ends. */
function simplerThan(value: number, plain: readonly number[]): number[] {
  const choices = [...plain, ...[1, 2, 3, 6].map((digits) => Number(value.toPrecision(digits)))];
  const place = choices.indexOf(value);
  return [...new Set(place < 0 ? choices : choices.slice(0, place))];
}

function* withFewerClients(input: AllocatorInput): Generator<AllocatorInput> {
  const count = input.mbps.length;
  for (let size = count; size >= 1; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let start = 0; start < count; start += size) {
      const kept = (_: number, client: number): boolean => client < start || client >= start + size;
      const fewer = { ...input, mbps: input.mbps.filter(kept), debt: input.debt.filter(kept) };
      yield fewer;
      // Many faults need the same slots for each client, not the same budget.
      yield { ...fewer, budget: (input.budget * fewer.mbps.length) / count };
    }
  }
}

function* withPlainerNumbers(input: AllocatorInput): Generator<AllocatorInput> {
  for (const v of simplerThan(input.v ?? 1, [1])) yield { ...input, v };
  for (const budget of simplerThan(input.budget, [1, 2, 10])) yield { ...input, budget };
  for (const key of ['debt', 'mbps'] as const) {
    const [column, plain] = [input[key], PLAIN[key]];
    if (column.some((value) => value !== plain[0])) yield { ...input, [key]: column.map(() => plain[0]) };
    for (const [client, value] of column.entries())
      for (const simpler of simplerThan(value, plain)) yield { ...input, [key]: column.with(client, simpler) };
  }
}

/** Drops clients and rounds numbers for as long as the input still `fails`, or until its time is up. */
export async function shrink(
  start: AllocatorInput,
  fails: (input: AllocatorInput) => Promise<boolean>,
  mostMs = MOST_MS,
): Promise<AllocatorInput> {
  const deadline = performance.now() + mostMs;
  let smallest = start;
  for (let shrunk = true; shrunk; ) {
    shrunk = false;
    for (const simplify of [withFewerClients, withPlainerNumbers]) {
      for (let candidates = simplify(smallest), next = candidates.next(); !next.done; next = candidates.next()) {
        if (performance.now() > deadline) return smallest;
        if (!(await fails(next.value))) continue;
        smallest = next.value;
        candidates = simplify(smallest);
        shrunk = true;
      }
    }
  }
  return smallest;
}
