// A user's allocator runs in a process of its own, under host.c or host-main.ts. Both speak in doubles on one descriptor.
// The host sends a 0 when it is ready. A request is five doubles, padded with 0:
//   load, set, inputs, length   then `length` doubles: count, budget and v of each input, then mbps and debt of each
//   answer, set                 the reply, input by input: a flaw, the price and the slots
//   time, set, batch, milliseconds, least batches     the reply: their number, and nanoseconds per call for each
//   modules                     JavaScript only; it writes their URLs to its notes, and ends
import type { AllocatorInput } from '../cases/workloads.js';

export const CHANNEL = 3;
/** Where the JavaScript host writes text: why it gave up, or the modules that it loaded. */
export const NOTES = 4;
export const REQUEST_LENGTH = 5;
export const Request = { load: 1, answer: 2, time: 3, modules: 4 } as const;
export const Flaw = { none: 0, changedInput: 1, wroteOutside: 2 } as const;

export function encodeInputs(inputs: readonly AllocatorInput[]): Float64Array {
  const values = new Float64Array(inputs.reduce((sum, { mbps }) => sum + 3 + 2 * mbps.length, 0));
  let end = 3 * inputs.length;
  for (const [place, { mbps, debt, budget, v = 1 }] of inputs.entries()) {
    values.set([mbps.length, budget, v], 3 * place);
    values.set(mbps, end);
    values.set(debt, end + mbps.length);
    end += 2 * mbps.length;
  }
  return values;
}

export function decodeInputs(values: Float64Array, size: number): Required<AllocatorInput>[] {
  let end = 3 * size;
  const column = (count: number): Float64Array => {
    end += count;
    return values.subarray(end - count, end);
  };
  return Array.from({ length: size }, (_, place) => {
    const count = values[3 * place];
    return { mbps: column(count), debt: column(count), budget: values[3 * place + 1], v: values[3 * place + 2] };
  });
}

/** One version of a user's allocator. */
export interface Source {
  /** How messages name it. */
  readonly label: string;
  readonly path: string;
  /** For the version at a commit: maps a path of the working tree to that commit's. */
  readonly relocate?: (path: string) => string;
}

export interface Program {
  readonly label: string;
  /** Starts its host. */
  readonly command: readonly string[];
  readonly cwd: string;
  /** For C: the compiler and flags, and the files that it read. */
  readonly compiler?: string;
  readonly files?: readonly string[];
}
