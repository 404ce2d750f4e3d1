import { type Recipe, recipeOf } from '../../hosts/choices.js';
import { InputError } from '../../io/input-error.js';
import { Thread } from '../../io/process/thread.js';
import type { PolicyChoice } from '../../policies/registry.js';
import type { Scenario } from '../../scenario/scenario.js';

export interface PlayTask {
  readonly work: 'rowAsLoaded' | 'validateAsLoaded' | 'explainAsLoaded';
  readonly scenario: Scenario;
  readonly recipe: Recipe;
  readonly options: object;
}

/** An error loses its class between threads, so bad input comes back as its message. */
export type PlayReply<Result> = { readonly result: Result } | { readonly refusal: string };

/** Plays a policy file on a thread that has loaded no other, and that takes the file's memory with it when it ends. */
export async function onNewThread<Result>(
  work: PlayTask['work'],
  scenario: Scenario,
  policy: PolicyChoice,
  given: object,
): Promise<Result> {
  // The settings are all numbers, flags and words. The rest could not cross, and the result does not depend on it.
  const options = Object.fromEntries(Object.entries(given).filter(([, value]) => Object(value) !== value));
  const thread = new Thread('experiments/rows/play-worker.js');
  try {
    const task: PlayTask = { work, scenario, recipe: recipeOf(policy), options };
    const reply = await thread.run<PlayReply<Result>>(task);
    if ('refusal' in reply) throw new InputError(reply.refusal);
    return reply.result;
  } finally {
    await thread.close();
  }
}
