import { createKernel, kernelNameFor } from '../allocator/allocator.js';
import { type Kernel, Register } from '../allocator/kernel.js';
import { WholeFiller } from '../allocator/whole-filler.js';
import { largestCell, type Network } from '../model/network.js';
import { Curve, PAPER_QUALITY } from '../model/quality.js';
import type { CellPeriod, Policy, RunContext } from './policy.js';

/** Keeps the logarithm finite for a client that has had nothing yet. */
const LEAST_MEAN_MBPS = 1e-6;

/**
 * No sharing; each sliver of a slot goes to the packet with the highest capacity over mean rate, and the mean is updated
 * as it goes. That maximises Σ ln(mean rate after this period), which is water-filling with the past as the offset.
 */
export class ProportionalFair implements Policy {
  static readonly description = 'no sharing; slots by capacity over mean rate';

  private readonly network: Network;
  private readonly window: number;
  /** By client of the network: an exponential mean over its packets. */
  private readonly meanMbps: Float64Array;
  private readonly kernel: Kernel;
  private readonly whole: WholeFiller | undefined;

  constructor({ network, settings }: RunContext) {
    this.network = network;
    this.window = settings['proportional-fair'].window;
    this.meanMbps = new Float64Array(network.curves.length);
    this.kernel = createKernel(kernelNameFor([]), largestCell(network), network.slotsPerPeriod);
    this.kernel.gain.fill(1);
    this.kernel.registers[Register.v] = 1;
    const logarithm = { ...network, curves: [new Curve(PAPER_QUALITY)] };
    this.whole = network.wholeSlots ? new WholeFiller(logarithm, largestCell(network)) : undefined;
  }

  /** Solves the kernel's problem in whole slots, and puts the answer in the kernel's. */
  private solveWhole(whole: WholeFiller, count: number, budget: number): void {
    const { mbps, offset, slots } = this.kernel;
    for (let k = 0; k < count; k++) {
      whole.stage(k, 0, mbps[k], 0);
      if (whole.mbpsPerSlot[k] > 0) whole.shift[k] = offset[k] / whole.mbpsPerSlot[k];
    }
    whole.fill(count, budget, Infinity);
    for (let k = 0; k < count; k++) slots[k] = whole.slots[k];
  }

  allocate({ index, count, packets, mbps, slots }: CellPeriod, budget: number): void {
    const { kernel, meanMbps, window } = this;
    const { firstClient } = this.network.cells[index];
    for (let k = 0; k < count; k++) {
      kernel.mbps[k] = mbps[packets[k]];
      kernel.offset[k] = kernel.kneeMbps[k] = (window - 1) * meanMbps[firstClient + packets[k]] + LEAST_MEAN_MBPS;
    }
    kernel.registers[Register.budget] = budget;
    if (this.whole) this.solveWhole(this.whole, count, budget);
    else kernel.solve(count);
    for (let k = 0; k < count; k++) {
      const client = firstClient + packets[k];
      slots[packets[k]] = kernel.slots[k];
      meanMbps[client] +=
        ((kernel.slots[k] * kernel.mbps[k]) / this.network.slotsPerPeriod - meanMbps[client]) / window;
    }
  }
}
