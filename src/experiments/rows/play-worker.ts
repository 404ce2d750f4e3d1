import { isInputError } from '../../io/input-error.js';
import { loadAgain } from '../../policies/choices.js';
import { divertStandardOutput, flushLogs } from '../../policies/guest/standard-output.js';
import { validateAsLoaded } from '../validate/validate.js';
import type { PlayReply, PlayTask } from './new-thread.js';
import { rowAsLoaded } from './policy-row.js';

divertStandardOutput();

const WORKS = { rowAsLoaded, validateAsLoaded };

export default async function runTask({ work, scenario, recipe, options }: PlayTask): Promise<PlayReply<unknown>> {
  try {
    return { result: await WORKS[work](scenario, await loadAgain(recipe), options) };
  } catch (error) {
    if (isInputError(error)) return { refusal: error.message };
    throw error;
  } finally {
    await flushLogs();
  }
}
