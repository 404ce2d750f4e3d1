import { expect, test } from 'vitest';
import { InputError, loadScenario, STARTER_SCENARIO, scenarioJsonSchema, simulate, solve } from '../../dist/index.js';
import { scratch } from '../support/files.js';

const file = scratch();
const withCell = (keys, top = '') =>
  `${top}cells:\n  - { operator: A, region: x }\n  - { operator: B, region: x, ${keys} }\n`;

test.each([
  [withCell('clinets: 3'), /bad.yaml:3: cells.1.clinets: unknown key. Did you mean "clients"/],
  [withCell('clients: 3', 'Periods: 5\n'), /:1: Periods: unknown key. Did you mean "periods"/],
  [withCell('arrivals: { model: bernoulli, rate: 1.5 }'), /:3: cells.1.arrivals.rate: 1.5 is too large.*at most 1/],
  [withCell('arrivals: { rate: [0.1, 2] }'), /arrivals.rate.1: 2 is too large/],
  [withCell('arrivals: { rate: 0,5 }'), /point, not a comma/],
  [withCell('arrivals: { model: bernouli }'), /arrivals.model: "bernouli" is not known. Did you mean "bernoulli"/],
  [withCell('channel: { mbps: -1 }'), /channel.mbps: -1 is too small/],
  [withCell('channel: { mbps: .nan }'), /channel.mbps: NaN will not do. Give a finite number/],
  [withCell('channel: { model: recorded, values: [[1, 2], [3]] }'), /values.1: this row has 1 values but row 0 has 2/],
  [withCell('channel: { model: recorded, values: [[1, -2]] }'), /values.0.1: -2 will not do/],
  [withCell('clients: 3, arrivals: { model: recorded, values: [[1, 0]] }'), /has 2 values but the cell has 3 clients/],
  [withCell('arrivals: { model: recorded, values: [[1]] }', 'periods: 2\n'), /has 1 rows but the run has 2 periods/],
  [
    withCell('channel: { model: trace, files: [gone.csv] }'),
    /:3: cells.1.channel.files: .*gone.csv: no such file.*relative to the scenario/,
  ],
  [withCell('clients: 1').replace('B', 'A'), /:3: cells.1: the cell A in x is named twice/],
  [withCell('clients: 1', 'operators: [A, C]\n'), /cells.1.operator: "B" is not among the operators/],
  [withCell('clients: 1', 'balanceBound: { pairs: [{ between: [A, Z], bound: 1 }] }\n'), /"Z" is not an operator/],
  [withCell('clients: 1', 'version: 2\n'), /version: 2 is not a version/],
  [withCell('clients: 1', 'seed: 1\nseed: 2\n'), /:2: the key "seed" is given twice/],
  [
    withCell('clients: 1', 'policies: { abs: { initialSharing: [[[20, 1], [1, 19]]] } }\n'),
    /initialSharing: .*at most 20/,
  ],
  [withCell('quality: { model: distortion, theta: -1, exponent: -2 }'), /exponent: this curve is not concave/],
  [withCell('quality: { gamma: -1 }'), /gamma: quality must be increasing and concave/],
  [withCell('quality: { model: distortion, theta: 1 }'), /minQuality.*never reaches/],
  [withCell('clients: 1000000000'), /clients: .*at most 100,000/],
  [withCell('clients: 1', 'periods: 1e12\n'), /periods: .*at most 100,000,000/],
  [withCell('clients: 1').replace('B, region: x', 'B, region: X'), /cells.1.region: "X" is nearly "x"/],
  ['name: x', /cells: is missing/],
  ['', /is empty/],
  ['cells: [', /bad.yaml:\d+:\d+: not valid YAML/],
  ['['.repeat(100_000), /nested more than 32/],
  ['a: &a [*a]', /no finished anchor/],
  [
    Array.from({ length: 12 }, (_, k) => `a${k}: &a${k} [${Array(9).fill(k ? `*a${k - 1}` : 0)}]`).join('\n'),
    /aliases expand to more than/,
  ],
])('bad scenario %#', (text, message) => {
  const load = () => loadScenario(file('bad.yaml', text));
  expect(load).toThrow(InputError);
  expect(load).toThrow(message);
});

test('defaults are those of the interface', () => {
  expect(
    loadScenario({
      cells: [
        { operator: 2, region: 'y' },
        { operator: 1, region: 'x' },
      ],
    }),
  ).toMatchObject({
    operators: ['2', '1'],
    regions: ['y', 'x'],
    periods: 6000,
    warmup: 0,
    slotsPerPeriod: 20,
    balanceBound: 0.001,
    policies: { abs: { v: 1, stepSize: 0.01, hyperperiod: 20 } },
  });
});

test('a capacity in bit/s gets a warning about units', () => {
  const warnings = [];
  loadScenario(file('units.yaml', withCell('channel: { mbps: 10000000 }')), {
    onWarning: (message) => warnings.push(message),
  });
  expect(warnings).toEqual([expect.stringMatching(/units.yaml:3: cells.1.channel.mbps: .*units/)]);
});

test('an override changes one use of an alias, and a bad one is blamed for its fault', () => {
  const path = file(
    'alias.yaml',
    'cells:\n  - { operator: A, region: x, arrivals: &a { rate: 0.5 } }\n  - { operator: B, region: x, arrivals: *a }',
  );
  expect(
    loadScenario(path, { set: { 'cells.0.arrivals.rate': 0.2 } }).cells.map(({ arrivals }) => arrivals.rate),
  ).toEqual([0.2, 0.5]);
  expect(() => loadScenario(path, { set: { 'cells.0.arrivals.rate': 2 } })).toThrow(
    /with --set: cells.0.arrivals.rate/,
  );
  expect(() => loadScenario(path, { set: { 'cells.7.clients': 2 } })).toThrow(/from 0 to 1/);
  expect(() => loadScenario(path, { set: { '__proto__.x': 2 } })).toThrow(InputError);
});

test('a scenario reads the same in any encoding', () => {
  const text = `name: Zürich €\r\n${withCell('clients: 2').replaceAll('\n', '\r\n')}`;
  const legacy = Buffer.from(text.replace('€', '\x80'), 'latin1');
  const forms = [
    Buffer.from(`\ufeff${text}`),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    Buffer.from(text, 'utf16le').swap16(),
    legacy,
  ];
  for (const bytes of forms)
    expect(loadScenario(file('encoded.yaml', bytes))).toEqual(loadScenario(file('clean.yaml', text)));
});

test('an optimum too large to hold is refused before it is built', async () => {
  await expect(solve(loadScenario('paper', { periods: 1e8 }))).rejects.toThrow(/Lower --periods/);
});

test('the starter is the paper, and the schema describes its keys', () => {
  expect(simulate(loadScenario(file('starter.yaml', STARTER_SCENARIO), { periods: 40 })).qoe).toBe(
    simulate(loadScenario('paper', { periods: 40 })).qoe,
  );
  expect(scenarioJsonSchema()).toMatchObject({
    required: ['cells'],
    additionalProperties: false,
    properties: { periods: { type: 'integer' } },
  });
});
