import { readFileSync } from 'node:fs';
import { packageFile } from '../io/package-files.js';
import { fixedMemory } from '../io/process/address-space.js';
import type { Kernel } from './kernel.js';
import * as map from './memory-map.js';
import { ARRAY_COUNT, REGISTER_COUNT } from './memory-map.js';

interface KernelExports {
  prepare(stride: number, count: number): void;
  demand(stride: number, start: number, end: number): void;
  solve(stride: number, count: number): void;
  solveAlike(stride: number, count: number): void;
  solveBatch(stride: number, problems: number): void;
}

const PAGE_BYTES = 65_536;

let compiled: WebAssembly.Module | null | undefined;

function compile(): WebAssembly.Module | null {
  if (typeof WebAssembly === 'undefined') return null;
  const bytes = readFileSync(packageFile('dist/simd.wasm'));
  return WebAssembly.validate(bytes) ? new WebAssembly.Module(bytes) : null;
}

/** False where the runtime lacks WebAssembly SIMD, or BANDSHARE_KERNEL is `scalar`. */
export function simdIsAvailable(): boolean {
  if (compiled === undefined) compiled = process.env.BANDSHARE_KERNEL === 'scalar' ? null : compile();
  return compiled !== null;
}

/** An instance of the SIMD kernel, with a memory of its own. */
export function openSimdModule<Exports>(bytes: number): { exports: Exports; buffer: ArrayBuffer } {
  if (!simdIsAvailable()) throw new Error('WebAssembly SIMD is not available here; use the scalar kernel.');
  const memory = fixedMemory(Math.ceil(bytes / PAGE_BYTES));
  const { exports } = new WebAssembly.Instance(compiled as WebAssembly.Module, { env: { memory } });
  (exports.storeConstants as () => void)();
  return { exports: exports as Exports, buffer: memory.buffer };
}

/** The kernel works in pairs, and may touch the place after the last packet. */
export function placesFor(packets: number): number {
  return packets + 2 - (packets % 2);
}

interface SimdArrays<Exports> {
  readonly exports: Exports;
  readonly registers: Float64Array;
  /** The bytes from one array to the next. */
  readonly stride: number;
  array(place: number, length?: number): Float64Array;
}

/** The same, with room for the registers and this many arrays. `capacity` must be even. */
export function openSimdArrays<Exports>(capacity: number, arrays: number): SimdArrays<Exports> {
  const stride = capacity * 8;
  const { exports, buffer } = openSimdModule<Exports>(REGISTER_COUNT * 8 + arrays * stride);
  return {
    exports,
    registers: new Float64Array(buffer, 0, REGISTER_COUNT),
    stride,
    array: (place, length = capacity) => new Float64Array(buffer, REGISTER_COUNT * 8 + place * stride, length),
  };
}

export class SimdKernel implements Kernel {
  readonly name = 'simd';
  readonly registers: Float64Array;
  readonly mbps: Float64Array;
  readonly debt: Float64Array;
  readonly offset: Float64Array;
  readonly kneeMbps: Float64Array;
  readonly gain: Float64Array;
  readonly slots: Float64Array;
  readonly batch: Float64Array;
  private readonly stride: number;
  private readonly exports: KernelExports;

  /** `capacity` must be even. */
  constructor(capacity: number) {
    const { exports, registers, stride, array } = openSimdArrays<KernelExports>(capacity, ARRAY_COUNT);
    this.exports = exports;
    this.registers = registers;
    this.stride = stride;
    this.mbps = array(map.MBPS);
    this.debt = array(map.DEBT);
    this.offset = array(map.OFFSET);
    this.kneeMbps = array(map.KNEE_MBPS);
    this.gain = array(map.GAIN);
    this.slots = array(map.SLOTS);
    this.batch = array(map.BATCH, 2 * capacity);
  }

  prepare(count: number): void {
    this.exports.prepare(this.stride, count);
  }

  demand(start: number, end: number): void {
    this.exports.demand(this.stride, start, end);
  }

  solveAlike(count: number): void {
    this.exports.solveAlike(this.stride, count);
  }

  solveBatch(problems: number): void {
    this.exports.solveBatch(this.stride, problems);
  }

  solve(count: number): void {
    this.exports.solve(this.stride, count);
  }
}
