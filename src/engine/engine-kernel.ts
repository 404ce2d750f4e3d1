import { kernelNameFor } from '../allocator/allocator.js';
import { openSimdModule, simdIsAvailable } from '../allocator/simd-kernel.js';
import { lateImport } from '../io/late-import.js';
import { packageFile } from '../io/package-files.js';
import type { Curve } from '../model/quality.js';

/** kernel/plain.ts says what these do. A cell is given as the address of its record. */
interface PlainExports {
  nextBits(state: number): number;
  tabulateSetBits(): void;
  setThresholds(cell: number): void;
  drawPackets(cell: number, from: number, to: number): void;
  show(cell: number, period: number): number;
  addToCell(cell: number, periods: number): void;
  addToClients(cell: number, periods: number, histogram: number): void;
  binOfRank(histogram: number, rank: number): number;
}

/** And kernel/simd.ts these. */
interface SimdExports {
  measureShown(stride: number, cell: number, period: number): void;
  playRa(stride: number, cell: number, periods: number): void;
}

export interface EngineKernel {
  readonly plain: PlainExports;
  /** Absent without SIMD, or if some curve is no logarithm. */
  readonly simd: SimdExports | undefined;
  /** The bytes in each of the allocator's arrays. */
  readonly stride: number;
  /** The whole memory, twice. */
  readonly doubles: Float64Array;
  readonly integers: Int32Array;
}

const translated = lateImport<(imports: object) => PlainExports>(packageFile('dist/engine/plain.cjs'));

function openTranslated(bytes: number): { exports: PlainExports; buffer: ArrayBuffer } {
  const buffer = new ArrayBuffer(bytes);
  return { exports: translated()({ env: { memory: { buffer } } }), buffer };
}

export function openEngineKernel(bytes: number, stride: number, curves: readonly Curve[]): EngineKernel {
  const { exports, buffer } = simdIsAvailable() ? openSimdModule<PlainExports>(bytes) : openTranslated(bytes);
  exports.tabulateSetBits();
  return {
    plain: exports,
    simd: kernelNameFor(curves) === 'simd' ? (exports as PlainExports & SimdExports) : undefined,
    stride,
    doubles: new Float64Array(buffer),
    integers: new Int32Array(buffer),
  };
}
