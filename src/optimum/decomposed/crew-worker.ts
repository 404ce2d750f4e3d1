import { reviveProblem } from '../problem/problem.js';
import { Crew } from './crew.js';
import type { Outset } from './region-state.js';

export type CrewTask =
  | { readonly outset: Outset; readonly groups: readonly (readonly number[])[] }
  | { readonly method: keyof Crew; readonly values: readonly unknown[] };

let crew: Crew;

/** The first task makes this thread's crew, and each later one calls it. */
export default function work(task: CrewTask): unknown {
  if ('method' in task) return Reflect.apply(crew[task.method], crew, task.values);
  reviveProblem(task.outset.problem);
  crew = new Crew(task.outset, task.groups);
  return undefined;
}
