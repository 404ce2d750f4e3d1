import type { ReadyCase } from '../cases/case.js';

export const CALIBRATION = 'calibration';

/**
 * A fixed piece of work that stands for the machine's speed just now. Like the allocator it is bound by loads and
 * floating-point throughput, so a busy neighbour slows both. Changing it makes saved runs incomparable: change its
 * digest too.
 */
export function readyCalibration(): ReadyCase {
  const input = Float64Array.from({ length: 256 }, (_, index) => 1 + index / 256);
  const output = new Float64Array(256);
  return {
    facts: { digest: 'multiply-add-256' },
    run(calls) {
      for (let call = 0; call < calls; call++) {
        let even = 0;
        let odd = 0;
        for (let index = 0; index < 256; index += 2) {
          const first = input[index] * 1.25 - output[index] * 0.5;
          const second = input[index + 1] * 1.25 - output[index + 1] * 0.5;
          output[index] = first;
          output[index + 1] = second;
          even += first * first;
          odd += second * second;
        }
        input[0] = 1 + 1 / (even + odd);
      }
    },
  };
}

/**
 * When the loop's log time changes, a case's changes by between these multiples of that. One bound by divisions changes
 * less.
 */
const LEAST_FELT = 0.5;
const MOST_FELT = 1.25;

/** How much slower unchanged code can look once calibrated, when the loop's time moved by `change`; both logarithms. */
export function calibrationError(change: number): number {
  return Math.max((LEAST_FELT - 1) * change, (MOST_FELT - 1) * change);
}
