import type { Sharing } from '../../model/sharing.js';

/** The scored periods, cut into runs with one S each. Static sharing has one stage, and dynamic sharing one a period. */
export interface Stages {
  /** Each stage's first period, and then the number of periods. */
  readonly stageStarts: Int32Array;
  /** Each stage's S, end to end, where that is not the search's to choose. */
  readonly givenSharing?: Sharing;
}

export function stageCount({ stageStarts }: Stages): number {
  return stageStarts.length - 1;
}

/** A run of periods, without its end. */
export type Span = readonly [first: number, end: number];

export function stageSpan({ stageStarts }: Stages, stage: number): Span {
  return [stageStarts[stage], stageStarts[stage + 1]];
}

export function stageLength({ stageStarts }: Stages, stage: number): number {
  return stageStarts[stage + 1] - stageStarts[stage];
}

/** A stage's length over the mean length. Its lending counts this many times in (7). */
export function stageWeight(stages: Stages, stage: number): number {
  const count = stageCount(stages);
  return (stageLength(stages, stage) * count) / stages.stageStarts[count];
}

/** Whether a search chooses more than one S. */
export function choosesEachStage(stages: Stages): boolean {
  return !stages.givenSharing && stageCount(stages) > 1;
}

/** Whether it chooses one in every period. */
export function isDynamic(stages: Stages): boolean {
  return choosesEachStage(stages) && stageCount(stages) === stages.stageStarts.at(-1);
}

/** Whether there are several stages, and they are not those of dynamic sharing, which can pool a region's slots. */
export function hasBudgetEachStage(stages: Stages): boolean {
  return stageCount(stages) > 1 && !isDynamic(stages);
}

/** By period: its stage. */
export function stagesByPeriod(stages: Stages): Int32Array {
  const { stageStarts } = stages;
  const byPeriod = new Int32Array(stageStarts[stageCount(stages)]);
  for (let stage = 1; stage < stageCount(stages); stage++)
    byPeriod.fill(stage, stageStarts[stage], stageStarts[stage + 1]);
  return byPeriod;
}

/** Blocks of this length, counted from the start of the warm-up. The first and the last may be short. */
export function inBlocks(periods: number, length: number, warmup = 0): Stages {
  const starts = [0];
  for (let start = length - (warmup % length); start < periods; start += length) starts.push(start);
  return { stageStarts: Int32Array.from([...starts, periods]), givenSharing: undefined };
}

/** `sharing` holds one S of `size` entries, or one for every period. A stage starts wherever it changes. */
export function asGiven(periods: number, sharing: Sharing, size: number): Stages {
  const at = (period: number): Sharing => sharing.subarray(period * size, (period + 1) * size);
  const starts = [0];
  for (let period = 1; period < sharing.length / size; period++)
    if (at(period).some((slots, route) => slots !== sharing[(period - 1) * size + route])) starts.push(period);
  const givenSharing = new Float64Array(starts.length * size);
  for (const [stage, start] of starts.entries()) givenSharing.set(at(start), stage * size);
  return { stageStarts: Int32Array.from([...starts, periods]), givenSharing };
}
