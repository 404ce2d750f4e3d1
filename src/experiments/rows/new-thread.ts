import { type Recipe, recipeOf } from '../../hosts/choices.js';
import { InputError, isInputError } from '../../io/input-error.js';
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
export type Reply<Result> = { readonly result: Result } | { readonly refusal: string };

export async function replyOf<Result>(work: () => Promise<Result>): Promise<Reply<Result>> {
  try {
    return { result: await work() };
  } catch (error) {
    if (isInputError(error)) return { refusal: error.message };
    throw error;
  }
}

export function resultOf<Result>(reply: Reply<Result>): Result {
  if ('refusal' in reply) throw new InputError(reply.refusal);
  return reply.result;
}

/** The settings are all numbers, flags and words. The rest could not cross to a thread, and no result depends on it. */
export function plainOptions(given: object): object {
  return Object.fromEntries(Object.entries(given).filter(([, value]) => Object(value) !== value));
}

/** Plays a policy file on a thread that has loaded no other, and that takes the file's memory with it when it ends. */
export async function onNewThread<Result>(
  work: PlayTask['work'],
  scenario: Scenario,
  policy: PolicyChoice,
  given: object,
): Promise<Result> {
  const thread = new Thread('experiments/rows/play-worker.js');
  try {
    const task: PlayTask = { work, scenario, recipe: recipeOf(policy), options: plainOptions(given) };
    return resultOf(await thread.run<Reply<Result>>(task));
  } finally {
    await thread.close();
  }
}
