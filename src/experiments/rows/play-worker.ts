import { loadAgain } from '../../hosts/choices.js';
import { divertStandardOutput, flushLogs } from '../../hosts/guest/standard-output.js';
import { explainAsLoaded } from '../explain/explain.js';
import { validateAsLoaded } from '../validate/validate.js';
import { type PlayTask, type Reply, replyOf } from './new-thread.js';
import { rowAsLoaded } from './policy-row.js';

divertStandardOutput();

const WORKS = { rowAsLoaded, validateAsLoaded, explainAsLoaded };

export default async function runTask({ work, scenario, recipe, options }: PlayTask): Promise<Reply<unknown>> {
  try {
    return await replyOf<unknown>(async () => WORKS[work](scenario, await loadAgain(recipe), options));
  } finally {
    await flushLogs();
  }
}
