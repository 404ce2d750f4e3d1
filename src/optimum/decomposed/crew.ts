import { cellsByRegion } from '../../model/network.js';
import { hasStageEachPeriod } from '../problem/problem.js';
import { Arena, MOST_ARENA_BYTES } from './arena.js';
import { regionBytes } from './cost.js';
import { DynamicRegion } from './dynamic-region.js';
import type { Cue, Draft, Outset, RegionState } from './region-state.js';
import { StaticRegion } from './static-region.js';
import { emptyTally, type Tally } from './tally.js';

/** An arena for each region in turn. They share as few as will hold them. */
function arenasFor(needs: readonly ReturnType<typeof regionBytes>[]): Arena[] {
  const arenas: Arena[] = [];
  while (arenas.length < needs.length) {
    let [kept, borrowed, end] = [0, 0, arenas.length];
    do {
      kept += needs[end].kept;
      borrowed = Math.max(borrowed, needs[end++].borrowed);
    } while (
      end < needs.length &&
      kept + needs[end].kept + Math.max(borrowed, needs[end].borrowed) <= MOST_ARENA_BYTES
    );
    arenas.push(...new Array<Arena>(end - arenas.length).fill(new Arena(kept + borrowed)));
  }
  return arenas;
}

/** The regions that one thread looks after. Each group of them is summed apart, whichever thread has it. */
export class Crew {
  private readonly groups: readonly (readonly RegionState[])[];

  constructor(outset: Outset, groups: readonly (readonly number[])[]) {
    const { problem } = outset;
    const cells = cellsByRegion(problem.network);
    const Region = hasStageEachPeriod(problem) ? DynamicRegion : StaticRegion;
    const arenas = arenasFor(groups.flat().map((region) => regionBytes(outset.problem, cells[region])));
    let place = 0;
    this.groups = groups.map((regions) =>
      regions.map((region) => new Region(arenas[place++], outset, region, cells[region])),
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
