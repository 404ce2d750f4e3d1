import type { Deployment } from '../model/network.js';
import { FloorFiller, LEAST_MBPS } from './floor-filler.js';
import { ARRAY_COUNT, CHOICE, GAIN, LIFT_GAIN, LIFT_MBPS, NEEDS, OFFSET, PENALTY } from './floor-map.js';
import { BUDGET, FREE, LEVEL, LOW_SUM, ROOM, SHIFT_SUM, SPARE, USED } from './memory-map.js';
import { openSimdArrays, placesFor } from './simd-kernel.js';

interface FloorExports {
  prepareFloors(stride: number, count: number): void;
  demandAboveFloors(stride: number, count: number, surcharged: number): void;
  gainOfSlots(stride: number, count: number): void;
  findLiftLevels(stride: number, count: number): void;
  settleLifts(stride: number, count: number, surcharged: number): number;
}

/** The envelope's level, its half-lifted packet or −1, and the slots left for that one. */
export interface Relaxation {
  level: number;
  pivot: number;
  spare: number;
}

/** For logarithmic curves: the same filler with its sweeps in the SIMD kernel, which also works out the packets' lifts. */
export class SimdFloorFiller extends FloorFiller {
  /** By place, as in `MissAllocator`. */
  readonly needs: Float64Array;
  readonly penalty: Float64Array;
  readonly choice: Int32Array;
  private readonly exports: FloorExports;
  private readonly registers: Float64Array;
  private readonly stride: number;
  /** The arrays of the curves' four terms: by place, and by client. */
  private readonly terms: readonly (readonly [byPlace: Float64Array, byClient: Float64Array])[];
  /** While false, every place already holds the one curve. */
  private readonly clientsDiffer: boolean;
  /** 1 once any packet has had a surcharge. Until then, a division is spared. */
  private surcharged = 0;

  /** `liftMbps` is by client: the rate at its Qmin. */
  constructor(network: Deployment, capacity: number, liftMbps: Float64Array) {
    const { exports, registers, stride, array } = openSimdArrays<FloorExports>(placesFor(capacity), ARRAY_COUNT);
    super(network, capacity, array);
    const { curves } = network;
    this.exports = exports;
    this.registers = registers;
    this.stride = stride;
    this.needs = array(NEEDS);
    this.penalty = array(PENALTY);
    this.choice = new Int32Array(registers.buffer, array(CHOICE).byteOffset, capacity);
    this.terms = [
      [array(GAIN), Float64Array.from(curves, ({ gain }) => gain)],
      [array(OFFSET), Float64Array.from(curves, ({ offset }) => offset)],
      [array(LIFT_MBPS), liftMbps],
      [array(LIFT_GAIN), liftMbps.map((mbps, client) => curves[client].quality(mbps) - curves[client].quality(0))],
    ];
    for (const [byPlace, byClient] of this.terms) byPlace.fill(byClient[0]);
    this.clientsDiffer = this.terms.some(([, byClient]) => byClient.some((value) => value !== byClient[0]));
  }

  /** Call `prepare` once all are staged. */
  override stage(place: number, client: number, mbps: number, surcharge: number): void {
    this.client[place] = client;
    this.mbpsPerSlot[place] = mbps > LEAST_MBPS ? mbps * this.perSlot : 0;
    if (surcharge !== 0) this.surcharged = 1;
    if (this.surcharged) this.surcharge[place] = surcharge;
  }

  /** Sets `needs`, and clears the floors. */
  prepare(count: number): void {
    const { client } = this;
    if (this.clientsDiffer)
      for (const [byPlace, byClient] of this.terms)
        for (let place = 0; place < count; place++) byPlace[place] = byClient[client[place]];
    this.exports.prepareFloors(this.stride, count);
  }

  protected override freeLevel(_count: number, budget: number): number {
    const weights = this.registers[LOW_SUM];
    return weights > 0 ? (budget + this.registers[SHIFT_SUM]) / weights : Infinity;
  }

  override demand(count: number, level: number): number {
    this.registers[LEVEL] = level;
    this.exports.demandAboveFloors(this.stride, count, this.surcharged);
    this.response = this.registers[FREE];
    return this.registers[USED];
  }

  override worth(count: number): number {
    this.exports.gainOfSlots(this.stride, count);
    return this.registers[USED];
  }

  findLiftLevels(count: number): void {
    this.exports.findLiftLevels(this.stride, count);
  }

  /** As in `MissAllocator`, which this tells of the half-lifted packet. */
  settleLifts(count: number, budget: number, room: number, found: Relaxation): boolean {
    const { registers } = this;
    registers[BUDGET] = budget;
    registers[ROOM] = room;
    found.pivot = this.exports.settleLifts(this.stride, count, this.surcharged);
    found.level = registers[LEVEL];
    found.spare = registers[SPARE];
    return found.pivot >= 0;
  }
}
