import type { Network } from '../model/network.js';
import type { Curve } from '../model/quality.js';
import { createKernel, kernelNameFor } from './allocator.js';
import { type Kernel, Register } from './kernel.js';

/** Turns a batch of rates into qualities, through the kernel's vector logarithm where the curves allow. */
export class QualityMeter {
  /** Rates in Mbit/s before `measure`, qualities after it. */
  readonly values: Float64Array;
  private readonly kernel: Kernel;
  private readonly curves: readonly Curve[];
  private readonly allLogarithmic: boolean;
  private readonly oneLogarithm: boolean;

  constructor({ curves, slotsPerPeriod }: Network, capacity: number) {
    this.kernel = createKernel(kernelNameFor(curves), capacity, slotsPerPeriod);
    this.values = this.kernel.scratch;
    this.curves = curves;
    this.allLogarithmic = curves.every((curve) => curve.power === 0);
    this.oneLogarithm = this.allLogarithmic && new Set(curves).size === 1;
    const { offset, gain, base } = this.oneLogarithm ? curves[0] : { offset: 0, gain: 1, base: 0 };
    this.kernel.registers[Register.logOffset] = offset;
    this.kernel.registers[Register.logGain] = gain;
    this.kernel.registers[Register.logBase] = base;
  }

  /** Value k belongs to client `firstClient + clients[k]`. */
  measure(count: number, clients: Int32Array, firstClient: number): void {
    if (this.oneLogarithm) this.kernel.logarithms(count);
    else this.measureByClient(count, clients, firstClient);
  }

  private measureByClient(count: number, clients: Int32Array, firstClient: number): void {
    const { values, curves } = this;
    if (!this.allLogarithmic) {
      for (let k = 0; k < count; k++) values[k] = curves[firstClient + clients[k]].quality(values[k]);
      return;
    }
    for (let k = 0; k < count; k++) values[k] += curves[firstClient + clients[k]].offset;
    this.kernel.logarithms(count);
    for (let k = 0; k < count; k++) {
      const curve = curves[firstClient + clients[k]];
      values[k] = curve.base + curve.gain * values[k];
    }
  }
}
