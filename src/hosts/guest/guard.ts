import { fileURLToPath } from 'node:url';
import { InputError, messageOf } from '../../io/input-error.js';
import { takeExitAttempt } from './exit-trap.js';
import { enterGuest, leaveGuest, type Step } from './pulse.js';

const OWN_CODE = new URL('../..', import.meta.url);

/** The file and line of the user's code in which an error arose. */
export function whereThrown(error: unknown): string {
  const frames = error instanceof Error ? (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line)) : [];
  const foreign = ['node:', '/node_modules/', OWN_CODE.href, fileURLToPath(OWN_CODE)];
  const place = frames
    .filter((frame) => !foreign.some((part) => frame.includes(part)))
    .map((frame) => /([^(/\\]+\.[cm]?[jt]s)(?:\?[^:]*)?:(\d+)/.exec(frame))
    .find(Boolean);
  return place ? ` (${place[1]}:${place[2]})` : '';
}

/** Calls a user's code, and turns whatever it throws into a message that names the policy, the step and the period. */
export class Guard {
  period = 0;
  private failure: InputError | undefined;

  constructor(readonly name: string) {}

  run<Result>(step: Step, action: () => Result): Result {
    enterGuest(this.name, step, this.period);
    try {
      const result = action();
      const attempt = takeExitAttempt();
      if (attempt) throw attempt;
      if (result instanceof Promise) {
        result.catch(() => {});
        throw new InputError('it returned a promise, but a policy must be synchronous');
      }
      return result;
    } catch (thrown) {
      const error = takeExitAttempt() ?? thrown;
      // Guards nest, and the innermost has already named the step.
      if (this.failure && error === this.failure) throw error;
      const place = whereThrown(error);
      this.failure = new InputError(
        `Policy ${this.name}: ${step} failed in period ${this.period}${place}: ${messageOf(error).replace(/\.$/, '')}. Mend the policy.`,
      );
      throw this.failure;
    } finally {
      leaveGuest();
    }
  }
}
