import { expect, test } from 'vitest';
import { InputError, loadScenario, sweep } from '../../dist/index.js';
import { scratch } from '../support/files.js';

const file = scratch();
const load = (text, options = {}) => loadScenario(file('short.yaml', text), options);
const pairsOf = ({ cells }) => cells.map(({ operator, region }) => operator + region).join(' ');
const warningsOf = (text, set = {}) => {
  const warnings = [];
  load(text, { set, onWarning: (message) => warnings.push(message) });
  return warnings;
};

const SHORT = `defaults:
  channel: { model: rayleigh, bandwidthMhz: 2, meanSnrDb: 20 }
  clients: 4
  arrivals: { rate: 0.3, changes: [{ at: 5, rate: 1 }] }
cells:
  - { operator: [B, A], region: [y, x] }
  - { arrivals: { rate: 0.9 }, operator: C, region: x, clients: 0 }
`;

test('the short form resolves to the very text of the long form, key order included', () => {
  const channel = { model: 'rayleigh', bandwidthMhz: 2, meanSnrDb: 20 };
  const arrivals = { rate: 0.3, changes: [{ at: 5, rate: 1 }] };
  const cells = [
    ...['By', 'Ay', 'Bx', 'Ax'].map(([operator, region]) => ({ operator, region, clients: 4, arrivals, channel })),
    { operator: 'C', region: 'x', clients: 0, arrivals: { rate: 0.9 }, channel },
  ];
  expect(JSON.stringify(load(SHORT))).toBe(JSON.stringify(loadScenario({ name: 'short', cells })));
});

test('counts, ranges and the star stand for names', () => {
  const city = load('regions: 50\ndefaults: { region: "*" }\ncells:\n  - operator: [A, B]\n  - operator: C');
  expect([city.cells.length, city.regions[49], city.operators]).toEqual([150, '50', ['A', 'B', 'C']]);
  expect(pairsOf(load('operators: [A, B]\ncells: [{ operator: "*", region: { from: 9, to: 10 } }]'))).toBe(
    'A9 B9 A10 B10',
  );
  expect(pairsOf(load('operators: 2\ncells: [{ operator: "*", region: x }]'))).toBe('1x 2x');
});

test('a star stays a name where it can be one', () => {
  const cells = 'cells: [{ operator: A, region: "*" }, { operator: A, region: x }]';
  expect(pairsOf(load(`regions: [x, "*"]\n${cells}`))).toBe('A* Ax');
  expect(pairsOf(load(cells))).toBe('A* Ax');
  expect(warningsOf(cells)).toEqual([expect.stringMatching(/cells.0.region: "\*" is taken as one region's name/)]);
});

test('overrides count entries as written, and change a copy of what a cell inherits', () => {
  const set = { 'cells.1.channel.meanSnrDb': 3, 'defaults.channel.bandwidthMhz': 7, 'cells.0.clients': 2 };
  expect(
    load(SHORT, { set }).cells.map(({ clients, channel }) => [clients, channel.bandwidthMhz, channel.meanSnrDb]),
  ).toEqual([...Array(4).fill([2, 7, 20]), [0, 7, 3]]);
  expect(load(SHORT, { set: { 'cells.0.channel': { mbps: 3 } } }).cells[3].channel).toEqual({
    model: 'constant',
    mbps: 3,
  });
  expect(() => load(SHORT, { set: { 'cells.2.clients': 1 } })).toThrow(/from 0 to 1/);
  expect(() => load(SHORT, { set: { 'defaults.clients': -1 } })).toThrow(/with --set: defaults.clients: -1/);
  expect(() => load(SHORT.replace('20', '[1, 2]'), { set: { 'cells.*.channel.bandwidthMhz': 1 } })).toThrow(
    /short.yaml:2: defaults.channel.meanSnrDb: has 2 values/,
  );
});

test('a sweep varies defaults and entries', async () => {
  const vary = { 'defaults.channel.meanSnrDb': [0, 10], 'cells.0.arrivals.rate': [0.1, 0.2, 0.4] };
  const grid = { scenario: file('swept.yaml', SHORT), vary, policies: ['abs'], optima: [] };
  expect(await sweep(grid, { out: file('out'), dryRun: true })).toMatchObject({ rows: 6, jobs: 6 });
});

test('a default that nothing uses is pointed out, and a doubtful one only once', () => {
  expect(warningsOf(SHORT, { 'cells.*.clients': 3 })).toEqual([
    expect.stringMatching(/:3: defaults.clients: has no effect/),
  ]);
  expect(warningsOf(SHORT, { 'cells.*.channel.meanSnrDb': 3 })).toEqual([]);
  expect(warningsOf(SHORT, { 'defaults.channel': { mbps: 1e7 } })).toEqual([
    expect.stringMatching(/defaults.channel.mbps: .*units/),
  ]);
});

const entry = (keys, top = '') => `${top}\ncells:\n  - { operator: [A, B], region: [x, y] }\n  - { ${keys} }`;
const withDefaults = (keys) => entry('operator: C, region: x, clients: 3', `defaults: { ${keys} }`);

test.each([
  [withDefaults('clinets: 3'), /:1: defaults.clinets: unknown key. Did you mean "clients"\?$/],
  [withDefaults('arrivals: { rate: 2 }'), /^[^\n]*:1: defaults.arrivals.rate: 2 is too large[^\n]*$/],
  [withDefaults('arrivals: { rate: [1, 1] }'), /:1: defaults.arrivals.rate: has 2 values but cells.1 has 3 clients/],
  [withDefaults('channel: { model: trace, files: gone.csv }'), /:1: defaults.channel.files: .*no such file/],
  [
    `${withDefaults('channel: { model: recorded, values: [[1]] }')}\nperiods: 2`,
    /:1: defaults.channel.values: has 1 rows/,
  ],
  [
    entry('operator: C, region: x, channel: { mbps: [1], changes: [{ at: 0, mbps: 1, clients: [1] }] }'),
    /:4: cells.1.channel.changes.0.clients/,
  ],
  [entry('operator: B, region: [z, y]'), /:4: cells.1: the cell B in y is named twice, here and at cells.0/],
  [entry('operator: [C, C], region: x'), /:4: cells.1: the cell C in x is named twice/],
  [entry('operator: C, region: [z, Y]'), /:4: cells.1.region.1: "Y" is nearly "y"/],
  [entry('operator: C, region: []'), /cells.1.region: has 0 entries/],
  [entry('operator: C, region: [z, [w]]'), /cells.1.region.1: \["w"\] will not do/],
  [entry('operator: C, region: ""'), /cells.1.region: is empty/],
  [entry('operator: C, region: '), /cells.1.region: is empty/],
  [entry('operator: C', 'regions: [x, y]'), /:4: cells.1.region: is missing.*"\*"/],
  [entry('region: x'), /:4: cells.1.operator: is missing/],
  [entry('operator: C, region: x', 'regions: 2'), /cells.0.region.0: "x" is not among the regions.*from 1 to 2/],
  [entry('operator: C, region: { from: 5, to: 4 }'), /cells.1.region: runs backwards/],
  [entry('operator: C, region: { from: 5 }'), /cells.1.region.to: is missing/],
  [entry('operator: C, region: { from: 1, to: 1000000000 }'), /cells.1.region: names .* at most 1,000/],
  [entry('operator: { from: 1, to: 31 }, region: x'), /cells: name more than 32 operators/],
  ['regions: 7\ncells: [{ operator: A, region: 7 }]', /:1: regions: asks for 7 regions, but region 1 has no cell/],
  ['regions: 2.5\ncells: [{ operator: A, region: 1 }]', /:1: regions: 2.5 will not do/],
  ['regions: 50\ncells: [{ operator: A, region: "*", clients: 100000 }]', /cells: hold 5,000,000 clients/],
])('bad short scenario %#', (text, message) => {
  expect(() => load(text)).toThrow(InputError);
  expect(() => load(text)).toThrow(message);
});
