import { dot } from './ldl.js';
import { addTo } from './tally.js';

type Operator = (values: Float64Array) => Float64Array;

const MOST_STEPS = 500;

/** Solves `times(solution) = side` for a symmetric matrix, given an operator near its inverse. */
export function solveByGradients(side: Float64Array, times: Operator, precondition: Operator): Float64Array {
  const solution = new Float64Array(side.length);
  const residual = side.slice();
  let direction = precondition(residual);
  let fit = dot(residual, direction);
  const enough = 1e-20 * Math.abs(fit);
  for (let step = 0; step < MOST_STEPS && Math.abs(fit) > enough; step++) {
    const image = times(direction);
    const length = fit / dot(direction, image);
    addTo(solution, direction, length);
    addTo(residual, image, -length);
    const next = precondition(residual);
    const nextFit = dot(residual, next);
    addTo(next, direction, nextFit / fit);
    [direction, fit] = [next, nextFit];
  }
  return solution;
}
