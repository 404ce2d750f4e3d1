import { loadAgain } from '../../hosts/choices.js';
import { divertStandardOutput, flushLogs } from '../../hosts/guest/standard-output.js';
import { isInputError } from '../../io/input-error.js';
import { explainAsLoaded } from '../explain/explain.js';
import { validateAsLoaded } from '../validate/validate.js';
import type { PlayReply, PlayTask } from './new-thread.js';
import { rowAsLoaded } from './policy-row.js';

divertStandardOutput();

const WORKS = { rowAsLoaded, validateAsLoaded, explainAsLoaded };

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
