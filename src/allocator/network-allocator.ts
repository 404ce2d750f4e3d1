import { kneeQuality } from '../model/guarantee.js';
import { largestCell, type Network } from '../model/network.js';
import { Curve, PAPER_QUALITY } from '../model/quality.js';
import type { CellTraffic } from '../model/traffic.js';
import { wholeBudget, wholeSlotsFor } from '../model/whole-slots.js';
import { createKernel, kernelNameFor, useOneCurve } from './allocator.js';
import { type Kernel, Register } from './kernel.js';
import { turnOf } from './slot-queue.js';
import { WholeRounder } from './whole-rounder.js';

/** RA for the clients of a network, each with its own curve and knee. Clients go by their network-wide numbers. */
export class NetworkAllocator {
  readonly kernel: Kernel;
  readonly slots: Float64Array;
  private readonly mbps: Float64Array;
  private readonly debt: Float64Array;
  private readonly registers: Float64Array;
  private readonly curves: readonly Curve[];
  /** By client: the rate at its knee plus its curve's offset. */
  private readonly kneeMbps: Float64Array;
  /** While false, every place of the kernel already holds the one curve and knee. */
  private readonly clientsDiffer: boolean;
  private readonly rounder: WholeRounder | undefined;
  /** By cell: how many times its slots have been shared out. Its ties follow that alone, and so no other cell. */
  private readonly rounds: Float64Array;

  constructor(network: Network, capacity = largestCell(network)) {
    const { curves, guarantee, slotsPerPeriod } = network;
    this.kernel = createKernel(kernelNameFor(curves), capacity, slotsPerPeriod);
    useOneCurve(this.kernel, curves[0] ?? new Curve(PAPER_QUALITY), guarantee);
    this.slots = this.kernel.slots;
    this.mbps = this.kernel.mbps;
    this.debt = this.kernel.debt;
    this.registers = this.kernel.registers;
    this.curves = curves;
    this.rounds = new Float64Array(network.cells.length);
    this.kneeMbps = Float64Array.from(curves, (curve) => curve.rateFor(kneeQuality(guarantee)) + curve.offset);
    this.clientsDiffer = curves.some((curve) => curve !== curves[0]);
    this.rounder = network.wholeSlots ? new WholeRounder(network, capacity) : undefined;
  }

  /** Puts a client's packet in a place of the kernel. */
  stage(place: number, client: number, mbps: number, debt: number): void {
    this.mbps[place] = mbps;
    this.debt[place] = debt;
    if (this.clientsDiffer) this.stageCurve(place, client);
  }

  /** Stages the packets of a cell in the first places. `mbps` is by client of the cell, and `debt` of the network. */
  stageCell({ count, packets, mbps }: Readonly<CellTraffic>, firstClient: number, debt: Float64Array): void {
    const { mbps: stagedMbps, debt: stagedDebt } = this;
    for (let k = 0; k < count; k++) {
      const client = packets[k];
      stagedMbps[k] = mbps[client];
      stagedDebt[k] = debt[firstClient + client];
    }
    if (this.clientsDiffer) for (let k = 0; k < count; k++) this.stageCurve(k, firstClient + packets[k]);
  }

  private stageCurve(place: number, client: number): void {
    const { kernel } = this;
    const curve = this.curves[client];
    if (this.rounder) this.rounder.client[place] = client;
    kernel.offset[place] = curve.offset;
    kernel.gain[place] = curve.gain;
    kernel.kneeMbps[place] = this.kneeMbps[client];
    if (kernel.power) kernel.power[place] = curve.power;
  }

  /** Moves a staged packet's knee up to a whole number of slots, so that its real-valued demand covers the whole one. */
  raiseKneeToWhole(place: number, client: number): void {
    const { offset } = this.curves[client];
    const mbpsPerSlot = this.mbps[place] / this.registers[Register.slotsPerPeriod];
    const slots = wholeSlotsFor(this.kneeMbps[client] - offset, mbpsPerSlot);
    this.kernel.kneeMbps[place] = Number.isFinite(slots) ? slots * mbpsPerSlot + offset : this.kneeMbps[client];
  }

  /** Shares a cell's `budget` among the first `count` places, and returns the price. */
  solve(cell: number, count: number, budget: number, v: number): number {
    if (!this.rounder) return this.solveReal(count, budget, v);
    const price = this.solveReal(count, wholeBudget(budget), v);
    return this.rounder.round(this.kernel, count, price, turnOf(this.rounds[cell]++));
  }

  /** The same in real numbers, even if the network's slots are whole. */
  solveReal(count: number, budget: number, v: number): number {
    // A user's sharing may leave a budget below 0. The rules report that, and the cell then has nothing to give.
    this.registers[Register.budget] = Math.max(0, budget);
    this.registers[Register.v] = v;
    if (this.clientsDiffer) this.kernel.solve(count);
    else this.kernel.solveAlike(count);
    return 1 / this.registers[Register.level];
  }
}
