import {
  ARRAY_COUNT,
  BASE,
  GAIN,
  KNEE,
  KNEE_MBPS,
  OFFSET,
  PER_SLOT,
  REGISTER_COUNT,
  SLOTS_PER_PERIOD,
} from '../allocator/memory-map.js';
import { placesFor } from '../allocator/simd-kernel.js';
import { kneeQuality } from '../model/guarantee.js';
import { largestCell, type Network } from '../model/network.js';
import { CellBlock, layOutCell } from './cell-block.js';
import { type EngineKernel, openEngineKernel } from './engine-kernel.js';
import { BINS } from './layout.js';

/** A block has room for the paper's hyperperiod, and is shorter in a network so large that it would leave the cache. */
const MOST_PERIODS = 32;
const MOST_CLIENT_PERIODS = 2 ** 18;

/**
 * Holds a block of periods for every cell, in one memory with the kernel that draws, allocates and totals them. While
 * the sharing stands, cells do not affect each other, so a cell's whole block can be played in one call.
 */
export class Engine {
  /** The most periods that a block holds. */
  readonly room: number;
  readonly cells: readonly CellBlock[];
  readonly kernel: EngineKernel;
  /** The address of the histogram of qualities. */
  readonly histogram: number;

  constructor(readonly network: Network) {
    const { cells, curves, guarantee, slotsPerPeriod } = network;
    const places = placesFor(largestCell(network));
    this.room = Math.max(1, Math.min(MOST_PERIODS, Math.floor(MOST_CLIENT_PERIODS / curves.length)));
    let end = 8 * (REGISTER_COUNT + ARRAY_COUNT * places);
    const reserve = (bytes: number): number => {
      const start = end;
      end += 16 * Math.ceil(bytes / 16);
      return start;
    };
    const clientsDiffer = curves.some((curve) => curve !== curves[0]);
    const layouts = cells.map(({ clients }) => layOutCell(clients, this.room, clientsDiffer, reserve));
    this.histogram = reserve(8 * BINS);
    this.kernel = openEngineKernel(end, 8 * places, curves);
    this.cells = layouts.map((layout, index) => new CellBlock(network, index, this.kernel, layout));
    const { doubles } = this.kernel;
    doubles[SLOTS_PER_PERIOD] = slotsPerPeriod;
    doubles[PER_SLOT] = 1 / slotsPerPeriod;
    doubles[KNEE] = kneeQuality(guarantee);
    if (curves.length === 0) return;
    const [curve] = curves;
    const fill = (array: number, value: number): void =>
      void doubles.fill(value, REGISTER_COUNT + array * places, REGISTER_COUNT + (array + 1) * places);
    fill(OFFSET, curve.offset);
    fill(KNEE_MBPS, curve.rateFor(doubles[KNEE]) + curve.offset);
    fill(GAIN, curve.gain);
    fill(BASE, curve.base);
  }
}
