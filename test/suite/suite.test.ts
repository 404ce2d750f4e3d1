import { createHash } from 'node:crypto';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { standingsOf } from '../../dist/experiments/ranking/standings.js';
import { compare, formatSuite, loadScenario, record } from '../../dist/index.js';
import { STANDARD_SUITE } from '../../dist/suite/definition.js';
import { runSuite } from '../../dist/suite/suite.js';
import { json, run } from '../support/command.js';

const folder = () => mkdtempSync(join(tmpdir(), 'bandshare-suite-'));

describe('the score', () => {
  const entries = STANDARD_SUITE.entries.slice(0, 2);
  const optima = [
    { name: 'no-sharing', kind: 'optimum', lower: 9.99, upper: 10 },
    { name: 'dynamic-exact', kind: 'optimum', lower: 19.9, upper: 20 },
  ];
  const policy = (name, qoe, more = {}) => ({
    name,
    kind: 'policy',
    qoe,
    keptMissRate: true,
    satisfied: 1,
    worstMissRate: 0,
    imbalance: 0,
    exchanges: 100,
    ...more,
  });
  const standings = (rowsOf, first = optima) =>
    standingsOf(
      {
        runs: [0, 1].flatMap((point) =>
          [1, 2].map((seed) => ({ point, seed, rows: [...first, ...rowsOf(point, seed)] })),
        ),
      },
      entries,
    );
  const scores = ({ ranking }) => ranking.map(({ policy, score }) => [policy, Number(score.toFixed(9))]);

  test('is the mean share of the gain up to the upper bound, with an interval over the seeds', () => {
    const { ranking, scenarios } = standings((point, seed) => [policy('p', 12 + 4 * point + seed)]);
    // By seed: (30 + 70) / 2 and (40 + 80) / 2. Student's t with one degree of freedom is 12.706.
    expect(ranking[0].score).toBeCloseTo(55, 9);
    expect(ranking[0].halfWidth).toBeCloseTo(12.706 * 5, 2);
    expect(scenarios[1].policies[0].share.mean).toBeCloseTo(0.75, 12);
  });

  test('cannot be raised by breaking the guarantee, the balance or a hard rule', () => {
    const result = standings(() => [
      policy('greedy', 1000, { keptMissRate: false, satisfied: 0.99 }),
      policy('taker', 1000, { imbalance: 0.11, satisfied: 0.5 }),
      policy('cheat', 1000, { brokenRules: ['budget'] }),
      policy('timid', 5),
      policy('modest', 10.1),
    ]);
    expect(scores(result)).toEqual([
      ['modest', 1],
      ['timid', 0],
      ['greedy', 0],
      ['taker', 0],
      ['cheat', 0],
    ]);
    const cells = result.scenarios[0].policies;
    expect(cells.map(({ forfeits }) => forfeits)).toEqual([{ guarantee: 2 }, { imbalance: 2 }, { invalid: 2 }, {}, {}]);
    expect(cells[3].share.mean).toBeCloseTo(-0.5, 12);
  });

  test('counts a failed run as 0, and caps a run at 100', () => {
    const failed = { name: 'p', kind: 'policy', status: 'failed', error: 'boom' };
    const result = standings((point) => [point === 0 ? failed : policy('p', 25)]);
    expect(scores(result)).toEqual([['p', 50]]);
    expect(result.scenarios[0].policies[0]).toMatchObject({ share: null, kept: 0, error: 'boom' });
  });

  test('ranks apart whoever exchanges more than once a hyperperiod in any run, and gives equals one rank', () => {
    const { ranking } = standings((point, seed) => [
      policy('fast', 20, point === 1 && seed === 2 ? { exchanges: 101 } : {}),
      policy('a', 15),
      policy('b', 15),
      policy('c', 14),
    ]);
    expect(ranking.map(({ policy, rank, apart }) => [policy, rank, apart])).toEqual([
      ['a', 1, false],
      ['b', 1, false],
      ['c', 3, false],
      ['fast', 1, true],
    ]);
  });

  test('is withheld when an optimum is missing, or is of another problem', () => {
    for (const change of [{ relaxedMissRate: 0.1 }, { lower: null }, { error: 'late', status: 'timeout' }])
      expect(standings(() => [policy('p', 15)], [optima[0], { ...optima[1], ...change }])).toBeUndefined();
  });
});

describe('running a suite', () => {
  const [paper] = STANDARD_SUITE.entries;
  const small = {
    name: 'small',
    seeds: [1, 2],
    entries: [{ ...paper, scenario: { ...paper.scenario, periods: 400 } }],
  };

  test('agrees with compare, merges shards, and runs only what is new', async () => {
    const [out, other] = [folder(), folder()];
    const policies = ['no-sharing', 'online-dynamic'];
    const part = await runSuite(small, { out, policies, shard: { index: 1, count: 2 }, threads: 1 });
    expect(part.ranking).toEqual([]);
    await runSuite(small, { out: other, policies, shard: { index: 2, count: 2 }, threads: 1 });
    const merged = await runSuite(small, { out, policies, merge: [other] });
    expect(merged.ranking.map(({ policy, apart }) => [policy, apart])).toEqual([
      ['no-sharing', false],
      ['online-dynamic', true],
    ]);

    const mine = join(other, 'mine.mjs');
    writeFileSync(mine, 'export default { name: "<mine>", create: () => ({ allocate() {} }) };');
    const more = await runSuite(small, { out, policies: ['abs-tuned', mine], threads: 1 });
    expect(more.jobs).toMatchObject({ jobs: 8, ran: 4, lapses: 0 });
    expect(await formatSuite(more, 'html')).not.toContain('<mine>');

    const shares = [];
    for (const seed of small.seeds) {
      const scenario = loadScenario('suite-1/paper', { seed, periods: 400 });
      const { rows } = await compare(scenario, { policies: ['online-dynamic'] });
      const row = (name) => rows.find((each) => each.name === name);
      shares.push(row('online-dynamic').gain / row('dynamic-exact').gain);
    }
    expect(merged.scenarios[0].policies[1].share.mean).toBeCloseTo((shares[0] + shares[1]) / 2, 2);
  });

  test('the command counts its jobs, and lets nobody change a scenario', () => {
    const out = folder();
    expect(json(['suite', '--policy', 'abs', '--out', out, '--dry-run']).jobs).toMatchObject({ jobs: 13 * 5 * 3 });
    const { status, stderr } = run(['suite', '--out', out, '--set', 'periods=100']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('would change the suite')]);
  });
});

test('a misspelt scenario of the suite gets the nearest name', () => {
  expect(() => loadScenario('suite-1/burst')).toThrow('Did you mean "suite-1/bursts"?');
});

test('version 1 of the suite never changes', () => {
  const rounded = (_, value) => (typeof value === 'number' ? Number(value.toPrecision(8)) : value);
  const digests = STANDARD_SUITE.entries.map(({ scenario: { name } }) => {
    const { policies: _, ...stated } = loadScenario(`suite-1/${name}`);
    const drawn = record(loadScenario(`suite-1/${name}`, { periods: 50 })).cells;
    return `${name} ${createHash('sha256')
      .update(JSON.stringify([stated, drawn], rounded))
      .digest('hex')
      .slice(0, 12)}`;
  });
  expect(STANDARD_SUITE.seeds).toEqual([1, 2, 3, 4, 5]);
  expect(digests).toMatchInlineSnapshot(`
    [
      "paper 3a11be7092be",
      "mild-imbalance 054925f85096",
      "bursts d43d1d8d0f34",
      "load-swap 31457414bd5b",
      "day-night 0178e57557b4",
      "fading 8f521346afc3",
      "urban-gaming 7a0fafffc482",
      "classes 1fa269a247b4",
      "unequal-operators bd8d8034acb8",
      "three-operators 6f38c7f3cb7d",
      "five-operators 221f651a84ba",
      "whole-slots a8af601fa869",
      "overload 470f97053832",
    ]
  `);
});
