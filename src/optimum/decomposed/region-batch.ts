import { cellsByRegion } from '../../model/network.js';
import { choosesEachStage } from '../problem/stages.js';
import { KernelArena, MOST_ARENA_BYTES } from './arena.js';
import { regionBytes } from './cost.js';
import type { IterateBuffers, RegionState, Setup, StepOrder } from './region-state.js';
import { StagedRegion } from './staged-region.js';
import { StaticRegion } from './static-region.js';
import { emptyTollSystem, type TollSystem } from './toll-system.js';

/** An arena for each region in turn. They share as few as will hold them. */
function arenasFor(needs: readonly ReturnType<typeof regionBytes>[]): KernelArena[] {
  const arenas: KernelArena[] = [];
  while (arenas.length < needs.length) {
    let [kept, borrowed, end] = [0, 0, arenas.length];
    do {
      kept += needs[end].kept;
      borrowed = Math.max(borrowed, needs[end++].borrowed);
    } while (
      end < needs.length &&
      kept + needs[end].kept + Math.max(borrowed, needs[end].borrowed) <= MOST_ARENA_BYTES
    );
    arenas.push(...new Array<KernelArena>(end - arenas.length).fill(new KernelArena(kept + borrowed)));
  }
  return arenas;
}

/** The regions that one thread works on. Each group of them is summed apart, whichever thread has it. */
export class RegionBatch {
  private readonly groups: readonly (readonly RegionState[])[];

  constructor(setup: Setup, groups: readonly (readonly number[])[]) {
    const { problem } = setup;
    const cells = cellsByRegion(problem.network);
    const Region = choosesEachStage(problem) ? StagedRegion : StaticRegion;
    const arenas = arenasFor(groups.flat().map((region) => regionBytes(setup.problem, cells[region])));
    let place = 0;
    this.groups = groups.map((regions) =>
      regions.map((region) => new Region(arenas[place++], setup, region, cells[region])),
    );
  }

  /** Takes a step, and returns each group's part of the next system for the tolls. */
  advance(order: StepOrder): TollSystem[] {
    return this.groups.map((regions) => {
      const tollSystem = emptyTollSystem(order.tolls.length);
      for (const region of regions) region.advance(order, tollSystem);
      return tollSystem;
    });
  }

  /** Returns each region's step length. */
  findDirection(tollChanges: Float64Array, clipShare: number): number[] {
    return this.groups.flat().map((region) => region.findDirection(tollChanges, clipShare));
  }

  write(buffers: IterateBuffers): void {
    for (const region of this.groups.flat()) region.write(buffers);
  }
}
