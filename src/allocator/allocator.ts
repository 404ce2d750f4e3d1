import { type Guarantee, kneeQuality, PAPER_GUARANTEE } from '../model/guarantee.js';
import { Curve, PAPER_QUALITY, type QualityModel } from '../model/quality.js';
import { type Kernel, Register } from './kernel.js';
import { ScalarKernel } from './scalar-kernel.js';
import { placesFor, SimdKernel, simdIsAvailable } from './simd-kernel.js';

export type KernelName = Kernel['name'];

export interface AllocatorOptions {
  /** The most packets that one call will bring. */
  readonly capacity: number;
  readonly slotsPerPeriod?: number;
  /** A model, or a client's curve such as `network.curves[n]`. */
  readonly quality?: QualityModel | Curve;
  readonly guarantee?: Guarantee;
  /** By default SIMD, unless the runtime lacks it or the curve is no logarithm. */
  readonly kernel?: KernelName;
}

export const PAPER_SLOTS_PER_PERIOD = 20;

/** Up to this many values, a loop copies them sooner than `set` can start. */
const SHORT_COPY = 8;

export function kernelNameFor(curves: readonly Curve[]): KernelName {
  return curves.every((curve) => curve.power === 0) && simdIsAvailable() ? 'simd' : 'scalar';
}

export function createKernel(name: KernelName, capacity: number, slotsPerPeriod: number): Kernel {
  const places = placesFor(capacity);
  const kernel = name === 'simd' ? new SimdKernel(places) : new ScalarKernel(places);
  kernel.registers[Register.slotsPerPeriod] = slotsPerPeriod;
  return kernel;
}

/** Gives every place of the kernel the same curve and knee. */
export function useOneCurve(kernel: Kernel, curve: Curve, guarantee: Guarantee): void {
  if (curve.power !== 0 && !kernel.power) throw new RangeError('The SIMD kernel takes logarithmic quality only.');
  kernel.offset.fill(curve.offset);
  kernel.kneeMbps.fill(curve.rateFor(kneeQuality(guarantee)) + curve.offset);
  kernel.gain.fill(curve.gain);
  kernel.power?.fill(curve.power);
}

/**
 * RA as a reusable object that allocates no memory per call and does not check its input.
 * Write the packets' `mbps` and `debt`, call `solve`, and read `slots` and `price`.
 */
export class Allocator {
  readonly capacity: number;
  readonly mbps: Float64Array;
  readonly debt: Float64Array;
  readonly slots: Float64Array;
  private readonly allSlots: Float64Array;
  private readonly kernel: Kernel;
  private readonly registers: Float64Array;

  constructor(options: AllocatorOptions) {
    const { capacity, slotsPerPeriod = PAPER_SLOTS_PER_PERIOD, guarantee = PAPER_GUARANTEE } = options;
    const { quality = PAPER_QUALITY } = options;
    const curve = quality instanceof Curve ? quality : new Curve(quality);
    this.kernel = createKernel(options.kernel ?? kernelNameFor([curve]), capacity, slotsPerPeriod);
    useOneCurve(this.kernel, curve, guarantee);
    this.capacity = capacity;
    this.registers = this.kernel.registers;
    this.mbps = this.kernel.mbps;
    this.debt = this.kernel.debt;
    this.slots = this.kernel.slots;
    this.allSlots = this.slots.subarray(0, capacity);
  }

  /** Shares `budget` among the first `count` packets. */
  solve(count: number, budget: number, v: number): void {
    if (count > this.capacity) throw new RangeError('More packets than the capacity that the allocator was made with.');
    this.registers[Register.budget] = budget;
    this.registers[Register.v] = v;
    this.kernel.solveAlike(count);
  }

  /**
   * Solves many cells or periods in one call. Their packets lie end to end in `mbps` and `debt`, and their slots come
   * out likewise. Problem k has `counts[k]` packets and `budgets[k]` slots, and its price goes to `prices[k]`.
   */
  solveMany(counts: ArrayLike<number>, budgets: ArrayLike<number>, v: number, prices: Float64Array): void {
    const { batch } = this.kernel;
    let packets = 0;
    for (let problem = 0; problem < counts.length; problem++) {
      batch[2 * problem] = counts[problem];
      batch[2 * problem + 1] = budgets[problem];
      packets += counts[problem];
    }
    if (!(packets <= this.capacity && counts.length <= this.capacity))
      throw new RangeError('More packets, or more problems, than the capacity that the allocator was made with.');
    this.registers[Register.v] = v;
    this.kernel.solveBatch(counts.length);
    for (let problem = 0; problem < counts.length; problem++) prices[problem] = batch[2 * problem + 1];
  }

  /** As `solve`, from the caller's own arrays and into `slots`. */
  allocateInto(slots: Float64Array, mbps: Float64Array, debt: Float64Array, budget: number, v: number): void {
    const count = mbps.length;
    if (count > SHORT_COPY) {
      this.mbps.set(mbps);
      this.debt.set(debt);
    } else {
      for (let n = 0; n < count; n++) {
        this.mbps[n] = mbps[n];
        this.debt[n] = debt[n];
      }
    }
    this.solve(count, budget, v);
    if (count > SHORT_COPY && count === this.capacity) slots.set(this.allSlots);
    else for (let n = 0; n < count; n++) slots[n] = this.slots[n];
  }

  /** The worth of one more slot in the last call: the least optimal price. */
  get price(): number {
    return 1 / this.registers[Register.level];
  }

  /** How many times the last call swept over the packets in search of the price. */
  get passes(): number {
    return this.registers[Register.passes];
  }

  get kernelName(): KernelName {
    return this.kernel.name;
  }
}
