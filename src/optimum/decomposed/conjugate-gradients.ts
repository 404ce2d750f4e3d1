import { addTo, dot } from './vectors.js';

type Operator = (values: Float64Array) => Float64Array;

const MOST_ITERATIONS = 500;

/** Solves `times(solution) = rhs` for a symmetric matrix, given an operator near its inverse. */
export function conjugateGradients(rhs: Float64Array, times: Operator, precondition: Operator): Float64Array {
  const solution = new Float64Array(rhs.length);
  const residual = rhs.slice();
  let direction = precondition(residual);
  let rho = dot(residual, direction);
  const tolerance = 1e-20 * Math.abs(rho);
  for (let iteration = 0; iteration < MOST_ITERATIONS && Math.abs(rho) > tolerance; iteration++) {
    const image = times(direction);
    const length = rho / dot(direction, image);
    addTo(solution, direction, length);
    addTo(residual, image, -length);
    const next = precondition(residual);
    const nextRho = dot(residual, next);
    addTo(next, direction, nextRho / rho);
    [direction, rho] = [next, nextRho];
  }
  return solution;
}
