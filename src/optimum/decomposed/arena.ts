import { readFileSync } from 'node:fs';
import { packageFile } from '../../io/package-files.js';
import { fixedMemory } from '../../io/process/address-space.js';
import { REGISTERS } from './layout.js';

/** The exports of kernel/rounds.ts. Addresses are in bytes. */
export interface Kernel {
  start(rounds: number, periods: number, kind: number, leastBudget: number): void;
  advance(rounds: number, periods: number, kind: number): void;
  listRatios(rounds: number, periods: number, kind: number, stride: number, ratios: number): number;
  multiplyCouplings(rounds: number, periods: number, kind: number, values: number): void;
  eliminate(...addressesAndCounts: number[]): void;
}

const PAGE_BYTES = 65_536;
/** The kernel's own tables lie between the registers and here. */
const FIRST_FREE_BYTE = PAGE_BYTES;
/** WebAssembly addresses no more than this. */
export const MOST_ARENA_BYTES = 2 ** 32 - 2 * PAGE_BYTES;

let compiled: WebAssembly.Module | undefined;

/** An instance of the kernel, and its memory. The system gives a page only when it is touched, so size it generously. */
export class KernelArena {
  readonly kernel: Kernel;
  readonly registers: Float64Array;
  private readonly buffer: ArrayBuffer;
  private used = FIRST_FREE_BYTE;
  private touched = FIRST_FREE_BYTE;

  constructor(bytes: number) {
    const pages = Math.ceil((FIRST_FREE_BYTE + bytes) / PAGE_BYTES);
    const memory = fixedMemory(pages);
    compiled ??= new WebAssembly.Module(readFileSync(packageFile('dist/optimum/decomposed/kernel.wasm')));
    this.kernel = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernel;
    this.buffer = memory.buffer;
    this.registers = new Float64Array(this.buffer, 0, REGISTERS);
  }

  /** Zeros, whose address is their `byteOffset`. */
  doubles(length: number): Float64Array {
    const values = new Float64Array(this.buffer, this.used, length);
    values.fill(0, 0, Math.max(0, (this.touched - this.used) / 8));
    this.used += values.byteLength;
    this.touched = Math.max(this.touched, this.used);
    return values;
  }

  /** Runs `work`, and then frees whatever it allocated. */
  withScratch<Result>(work: () => Result): Result {
    const mark = this.used;
    const result = work();
    this.used = mark;
    return result;
  }
}

export function wordsOf({ buffer, byteOffset, length }: Float64Array): Uint32Array {
  return new Uint32Array(buffer, byteOffset, 2 * length);
}
