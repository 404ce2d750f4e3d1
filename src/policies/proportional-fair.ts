import { createKernel, kernelNameFor } from '../allocator/allocator.js';
import { type Kernel, Register } from '../allocator/kernel.js';
import { keys } from '../io/schema-check.js';
import { largestCell, type Network } from '../model/network.js';
import { periodCount } from '../scenario/schema/values.js';
import type { CellPeriod, Policy, RunContext } from './policy.js';

/** Keeps the logarithm finite for a client that has had nothing yet. */
const LEAST_MEAN_MBPS = 1e-6;

/**
 * No sharing; each sliver of a slot goes to the packet with the highest capacity over mean rate, and the mean is updated
 * as it goes. That maximises Σ ln(mean rate after this period), which is water-filling with the past as the offset.
 */
export class ProportionalFair implements Policy {
  static readonly description = 'no sharing; slots by capacity over mean rate';
  static readonly settings = keys({
    window: periodCount.default(100).describe('Packets over which a mean rate is kept'),
  }).prefault({});

  private readonly network: Network;
  private readonly window: number;
  /** By client of the network: an exponential mean over its packets. */
  private readonly meanMbps: Float64Array;
  private readonly kernel: Kernel;

  constructor({ network, settings }: RunContext) {
    this.network = network;
    this.window = settings['proportional-fair'].window;
    this.meanMbps = new Float64Array(network.curves.length);
    this.kernel = createKernel(kernelNameFor([]), largestCell(network), network.slotsPerPeriod);
    this.kernel.gain.fill(1);
    this.kernel.registers[Register.v] = 1;
  }

  allocate({ index, count, packets, mbps, slots }: CellPeriod, budget: number): void {
    const { kernel, meanMbps, window } = this;
    const { firstClient } = this.network.cells[index];
    for (let k = 0; k < count; k++) {
      kernel.mbps[k] = mbps[packets[k]];
      kernel.offset[k] = kernel.kneeMbps[k] = (window - 1) * meanMbps[firstClient + packets[k]] + LEAST_MEAN_MBPS;
    }
    kernel.registers[Register.budget] = budget;
    kernel.solve(count);
    for (let k = 0; k < count; k++) {
      const client = firstClient + packets[k];
      slots[packets[k]] = kernel.slots[k];
      meanMbps[client] +=
        ((kernel.slots[k] * kernel.mbps[k]) / this.network.slotsPerPeriod - meanMbps[client]) / window;
    }
  }
}
