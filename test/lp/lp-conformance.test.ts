import { describe, expect, test, vi } from 'vitest';
import { ProgramBuilder } from '../../dist/lp/linear-program.js';
import { checkSize, openSolver } from '../../dist/lp/open-solver.js';
import { randomStream } from '../../dist/scenario/random.js';

/** Rows are [lower, upper]; columns are [cost, entries as [row, value], lower, upper, integer]. */
function program(rows, columns) {
  const builder = new ProgramBuilder();
  for (const [lower, upper] of rows) builder.addRow(lower, upper);
  for (const [cost, entries, lower = 0, upper = Infinity, integer] of columns) {
    if (integer) builder.addIntegerColumn(cost, lower, upper);
    else builder.addColumn(cost, lower, upper);
    for (const [row, value] of entries) builder.addEntry(row, value);
  }
  return builder.build();
}

const atMost = (bound) => [-Infinity, bound];
const near = (values) => values.map((value) => expect.closeTo(value, 6));
const TEXTBOOK = program(
  [atMost(4), atMost(12), atMost(18)],
  [
    [
      3,
      [
        [0, 1],
        [2, 3],
      ],
    ],
    [
      5,
      [
        [1, 2],
        [2, 2],
      ],
    ],
  ],
);

describe.each(['highs', 'glpk', 'jslp'] as const)('%s', (name) => {
  const solve = async (lp, options?) => (await openSolver(name)).solve(lp, options);

  test('maximises, and gives values and duals', async () => {
    const { status, values, duals, bound } = await solve(TEXTBOOK);
    expect([status, bound, [...values], [...duals]]).toEqual([
      'optimal',
      expect.closeTo(36, 6),
      near([2, 6]),
      near([0, 1.5, 1]),
    ]);
  });

  test('gives a negative dual to a lower bound, and takes ranged, equal and free rows', async () => {
    const { values, duals } = await solve(
      program(
        [
          [2, 5],
          [3, 3],
          [-Infinity, Infinity],
        ],
        [
          [
            -1,
            [
              [0, 1],
              [2, 1],
            ],
          ],
          [
            2,
            [
              [1, 1],
              [2, 1],
            ],
          ],
        ],
      ),
    );
    expect([[...values], [...duals]]).toEqual([near([2, 3]), near([-1, 2, 0])]);
  });

  test('tells infeasible from unbounded', async () => {
    expect(
      (
        await solve(
          program(
            [atMost(1), [2, Infinity]],
            [
              [
                1,
                [
                  [0, 1],
                  [1, 1],
                ],
              ],
            ],
          ),
        )
      ).status,
    ).toBe('infeasible');
    expect((await solve(program([[1, Infinity]], [[1, [[0, 1]]]]))).status).toBe('unbounded');
    expect((await solve(program([], [[1, [], 2, 1]]))).status).toBe('infeasible');
  });

  test('solves the case that a presolve gets wrong', async () => {
    expect(
      (
        await solve(
          program(
            [atMost(-2), atMost(1)],
            [
              [
                2,
                [
                  [0, -2],
                  [1, 1],
                ],
              ],
            ],
          ),
        )
      ).bound,
    ).toBeCloseTo(2, 6);
  });

  test('sums a column that is twice in a row', async () => {
    expect([
      ...(
        await solve(
          program(
            [atMost(6)],
            [
              [
                1,
                [
                  [0, 1],
                  [0, 2],
                ],
              ],
            ],
          ),
        )
      ).values,
    ]).toEqual(near([2]));
  });

  test('takes fixed, negative and zero columns, and one in no row', async () => {
    const lp = program(
      [[-3, Infinity]],
      [
        [1, [[0, 1]], 1.5, 1.5],
        [-1, [[0, 1]], -Infinity, Infinity],
        [-5, [[0, 1]]],
        [1, [], 0, 7],
      ],
    );
    expect([...(await solve(lp)).values]).toEqual(near([1.5, -4.5, 0, 7]));
  });

  test('answers an empty programme, prints nothing, and still works afterwards', async () => {
    const log = vi.spyOn(console, 'log');
    expect(await solve(program([], []))).toMatchObject({ status: 'optimal', bound: 0 });
    expect((await solve(program([[1, 2]], []))).status).toBe('infeasible');
    expect((await solve(TEXTBOOK)).bound).toBeCloseTo(36, 6);
    expect(log).not.toHaveBeenCalled();
  });

  test('refuses NaN and numbers near 1e9 rather than calling them optimal', async () => {
    expect((await solve(program([atMost(1)], [[Number.NaN, [[0, 1]]]]))).status).toBe('failed');
    expect((await solve(program([atMost(1e9)], [[1, [[0, 1]]]]))).status).toBe('failed');
  });

  test('solves integer programmes, or names a solver that does', async () => {
    const knapsack = program(
      [atMost(10)],
      [
        [10, 6],
        [7, 5],
        [6, 5],
      ].map(([worth, weight]) => [worth, [[0, weight]], 0, 1, true]),
    );
    if (name === 'jslp') return expect(solve(knapsack)).rejects.toThrow(/highs or glpk/);
    expect(await solve(knapsack)).toMatchObject({ status: 'optimal', bound: expect.closeTo(13, 6) });
    expect((await solve(program([[1, 1]], [[1, [[0, 2]], 0, 5, true]]))).status).toBe('infeasible');
    expect((await solve(program([[9, Infinity]], [[1, [[0, 1]], 0, 5, true]]))).status).toBe('infeasible');
  });

  test.skipIf(name === 'jslp')('reports a time limit as one, and does not carry it to the next solve', async () => {
    const random = randomStream('dense');
    const rows = Array.from({ length: 600 }, () => atMost(1 + random()));
    const dense = program(
      rows,
      rows.map(() => [1 + random(), rows.map((_, row) => [row, random()])]),
    );
    expect((await solve(dense, { seconds: 0.001 })).status).toBe('limit');
    expect((await solve(TEXTBOOK, { seconds: 30 })).status).toBe('optimal');
  });
});

test('a solver refuses a size that it cannot take, and names one that can', () => {
  expect(() => checkSize('jslp', 19_000)).toThrow(/jslp takes at most.*--solver highs/);
  expect(() => checkSize('glpk', 96_000)).toThrow(/--solver highs/);
});
