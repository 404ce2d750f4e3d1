import { expect } from 'vitest';

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function covariance(first, second) {
  return mean(first.map((value, place) => value * second[place])) - mean(first) * mean(second);
}

export const deviation = (values) => Math.sqrt(covariance(values, values));
export const correlation = (first, second) => covariance(first, second) / (deviation(first) * deviation(second));

/** The share of independent draws that pass the test is within four standard errors of `chance`. */
export function expectShare(draws, passes, chance) {
  const share = draws.filter(passes).length / draws.length;
  expect(Math.abs(share - chance)).toBeLessThanOrEqual(4 * Math.sqrt((chance * (1 - chance)) / draws.length));
}

/** By the midpoint rule. */
export function integral(curve, from, to, steps = 20_000) {
  let sum = 0;
  for (let step = 0; step < steps; step++) sum += curve(from + ((step + 0.5) * (to - from)) / steps);
  return (sum * (to - from)) / steps;
}

export const normalDensity = (x) => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
