import { reviveProblem } from '../problem/problem.js';
import { RegionBatch } from './region-batch.js';
import type { Setup } from './region-state.js';

export type RegionTask =
  | { readonly setup: Setup; readonly groups: readonly (readonly number[])[] }
  | { readonly method: keyof RegionBatch; readonly values: readonly unknown[] };

let batch: RegionBatch;

/** The first task makes this thread's batch of regions, and each later one calls it. */
export default function work(task: RegionTask): unknown {
  if ('method' in task) return Reflect.apply(batch[task.method], batch, task.values);
  reviveProblem(task.setup.problem);
  batch = new RegionBatch(task.setup, task.groups);
  return undefined;
}
