import { expect, test } from 'vitest';
import { conjugateGradients } from '../../../dist/optimum/decomposed/conjugate-gradients.js';
import { factorise, factoriseLaplacian, substitute } from '../../../dist/optimum/decomposed/ldl.js';

const near = (values) => values.map((value) => expect.closeTo(value, 11));

function solved(rows, rhs) {
  const matrix = Float64Array.from(rows.flatMap((row, i) => row.map((entry, j) => (j > i ? Number.NaN : entry))));
  const solution = Float64Array.from(rhs);
  factorise(matrix, rows.length);
  substitute(matrix, rows.length, solution);
  return [...solution];
}

// The second difference on n points. Against a right-hand side of ones, its solution is the parabola i·(n + 1 − i) / 2.
const points = [1, 2, 3, 4, 5, 6, 7];
const secondDifference = points.map((i) => points.map((j) => [2, -1][Math.abs(i - j)] ?? 0));
const ones = points.map(() => 1);
const parabola = points.map((i) => (i * (8 - i)) / 2);

test('LDL solves a full definite system from its lower triangle', () => {
  // The inverse of min(i, j) is the second difference, with 1 in its last corner.
  const minimum = points.map((i) => points.map((j) => Math.min(i, j)));
  const squares = points.map((i) => i * i);
  expect(solved(minimum, squares)).toEqual(near([-2, -2, -2, -2, -2, -2, 13]));
});

test('LDL solves a quasi-definite system', () => {
  const rows = [
    [2, 1],
    [1, -3],
  ];
  expect(solved(rows, [4, -5])).toEqual(near([1, 2]));
});

test('LDL sets an unknown to 0 if its pivot is only rounding', () => {
  const rows = [
    [1, 1],
    [1, 1 + 2 ** -52],
  ];
  expect(solved(rows, [3, 4])).toEqual([3, 0]);
});

test('a Laplacian keeps a diagonal that is far below its links', () => {
  // L·1 = 0, so (εI + L)·1 = ε·1. In doubles, 2 + ε is 2.
  const matrix = new Float64Array(9).fill(-1);
  const solution = new Float64Array(3).fill(1e-20);
  factoriseLaplacian(matrix, 3, solution.slice());
  substitute(matrix, 3, solution);
  expect([...solution]).toEqual(near([1, 1, 1]));
});

test.each([
  // A symmetric right-hand side has only four of the seven eigenvectors in it.
  ['no', (values) => values.slice(), 4],
  ['an exact', (values) => Float64Array.from(solved(secondDifference, values)), 1],
])('conjugate gradients with %s preconditioner end when theory says', (_, precondition, expected) => {
  let iterations = 0;
  const times = (values) => {
    iterations++;
    return values.map((value, i) => 2 * value - (values[i - 1] ?? 0) - (values[i + 1] ?? 0));
  };
  expect([...conjugateGradients(Float64Array.from(ones), times, precondition)]).toEqual(near(parabola));
  expect(iterations).toBe(expected);
});
