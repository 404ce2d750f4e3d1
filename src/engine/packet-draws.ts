import type { CellBlock } from './cell-block.js';
import { CHANCES, DRAWS, TIE_DRAWS } from './layout.js';

/** The words of seedrandom's tychei. */
export type GeneratorState = Readonly<Record<'a' | 'b' | 'c' | 'd', number>>;

/** Bernoulli packets for a cell, which the kernel draws from two streams that it takes over. */
export class PacketDraws {
  /** By client. Call `ratesChanged` after writing to it. */
  readonly rates: Float64Array;

  constructor(
    private readonly block: CellBlock,
    draws: GeneratorState,
    tieDraws: GeneratorState,
  ) {
    const { kernel, record, shown } = block;
    this.rates = block.doublesAt(CHANCES, shown.mbps.length);
    kernel.integers.set([draws.a, draws.b, draws.c, draws.d], (record + DRAWS) / 4);
    kernel.integers.set([tieDraws.a, tieDraws.b, tieDraws.c, tieDraws.d], (record + TIE_DRAWS) / 4);
  }

  /** The next draw from [0, 1) of the first stream, for whatever else shares it. */
  readonly random = (): number => (this.block.kernel.plain.nextBits(this.block.record + DRAWS) >>> 0) / 2 ** 32;

  ratesChanged(): void {
    this.block.kernel.plain.setThresholds(this.block.record);
  }

  /** Fills the block's periods from `from` up to `to`. */
  draw(from: number, to: number): void {
    this.block.kernel.plain.drawPackets(this.block.record, from, to);
  }
}
