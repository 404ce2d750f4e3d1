import { cellGrid } from '../../model/network.js';
import { DynamicRegion } from './dynamic-region.js';
import type { Cue, Draft, Outset, RegionState } from './region-state.js';
import { StaticRegion } from './static-region.js';
import { emptyTally, type Tally } from './tally.js';

/** The regions that one thread looks after. Each group of them is summed apart, whichever thread has it. */
export class Crew {
  private readonly groups: readonly (readonly RegionState[])[];

  constructor(outset: Outset, groups: readonly (readonly number[])[]) {
    const { network, sharing } = outset.problem;
    const grid = cellGrid(network);
    const Region = sharing === 'dynamic' ? DynamicRegion : StaticRegion;
    this.groups = groups.map((regions) =>
      regions.map(
        (region) =>
          new Region(outset, region, grid.subarray(region * network.operators, (region + 1) * network.operators)),
      ),
    );
  }

  /** A tally for each group. */
  advance(cue: Cue): Tally[] {
    return this.groups.map((regions) => {
      const tally = emptyTally(cue.tolls.length);
      for (const region of regions) region.advance(cue, tally);
      return tally;
    });
  }

  /** How far each region could step. */
  aim(tollChanges: Float64Array, cutShare: number): number[] {
    return this.groups.flat().map((region) => region.aim(tollChanges, cutShare));
  }

  write(draft: Draft): void {
    for (const region of this.groups.flat()) region.write(draft);
  }
}
