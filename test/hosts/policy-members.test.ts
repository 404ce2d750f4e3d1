import { afterEach, expect, test, vi } from 'vitest';
import { loadPolicy, loadScenario, simulate } from '../../dist/index.js';
import { scratch } from '../support/files.js';

const file = scratch();
const scenario = loadScenario('paper', { periods: 70 });
afterEach(() => vi.restoreAllMocks());

let played = 0;

/** The figures of a run, and its warnings. Each has a name of its own, since a warning is given once. */
function play(create) {
  const write = vi.spyOn(process.stderr, 'write').mockClear().mockReturnValue(true);
  const { policy: _name, ...figures } = simulate(scenario, { policy: { name: `p${played++}`, create } });
  return { ...figures, warnings: write.mock.calls.map(([text]) => text) };
}

function allocate(cell, budget) {
  for (let k = 0; k < cell.count; k++) cell.slots[cell.packets[k]] = budget / cell.count;
}

function partsOf({ project }) {
  const exchange = ({ cells, sharing }) => {
    for (const { region, operator, price } of cells) for (const row of sharing[region]) row[operator] += price;
    return project(sharing);
  };
  const priced = (cell, budget) => {
    allocate(cell, budget);
    return cell.count;
  };
  const initialSharing = project(
    [0, 1].map(() => [
      [9, 1],
      [1, 9],
    ]),
  );
  return {
    exchange: { exchange },
    'an idle exchange': { exchange() {} },
    allocate: { allocate },
    'a price': { allocate: priced },
    observe: { observe() {} },
    renegotiate: { renegotiate() {} },
    hyperperiod: { hyperperiod: 7 },
    initialSharing: { initialSharing },
    everything: { exchange, allocate, observe() {}, hyperperiod: 7, initialSharing },
  };
}

const FORMS = [
  (base, parts) => ({ ...base, ...parts }),
  (base, parts) => Object.assign(base, parts),
  (base, parts) => Object.assign(Object.create(base), parts),
  (base, parts) => Object.assign(Object.create(parts), base),
];

test.each(Object.keys(partsOf({ project() {} })))('%s, put on what inherit returns, acts as a part', (kind) => {
  for (const name of ['abs', 'abs-plus']) {
    const expected = play((context) => context.inherit(name, partsOf(context)[kind]));
    expect(expected).toMatchObject({ valid: true, warnings: [] });
    // In the last form the parts are a class's methods, and a class's values would be overwritten.
    for (const form of /hyper|initial|every/.test(kind) ? FORMS.slice(0, -1) : FORMS)
      expect(
        play((context) => form(context.inherit(name), partsOf(context)[kind])),
        String(form),
      ).toEqual(expected);
  }
});

test('a later member adds to the parts, or takes the place of one', () => {
  const expected = play((context) => context.inherit('abs', { allocate, ...partsOf(context).exchange }));
  const never = () => expect.unreachable();
  for (const create of [
    (context) => ({ ...context.inherit('abs', { allocate }), ...partsOf(context).exchange }),
    (context) => ({ ...context.inherit('abs', { ...partsOf(context).exchange, allocate: never }), allocate }),
    (context) => ({ ...context.inherit('abs', { allocate, renegotiate: never }), ...partsOf(context).exchange }),
    (context) => ({ allocate, ...partsOf(context).exchange }),
  ])
    expect(play(create), String(create)).toEqual(expected);
});

test('a sharing step alone rests on abs', () => {
  expect(play((context) => partsOf(context).exchange)).toEqual(
    play((context) => context.inherit('abs', partsOf(context).exchange)),
  );
});

test('a member that calls the inherited one does not make it run twice', () => {
  const wrapping = ({ inherit }) => {
    const base = inherit('abs');
    const steps = ['allocate', 'observe', 'renegotiate'].map((step) => [step, (...words) => base[step](...words)]);
    return { ...base, ...Object.fromEntries(steps) };
  };
  expect(play(wrapping)).toEqual(play(({ inherit }) => inherit('abs')));
});

test.each([
  [({ inherit }) => ({ ...inherit('abs'), alocate() {} }), /alocate, which is never used; allocate may be meant/],
  [({ inherit }) => ({ ...inherit('abs'), exchnage() {} }), /exchange may be meant/],
  [({ inherit }) => ({ ...inherit('abs'), hyper_period: 5 }), /hyperperiod may be meant/],
  [({ inherit }) => ({ ...inherit('abs'), exchange: 5 }), /it is no function/],
  [({ inherit }) => ({ ...inherit('abs'), exchange() {}, renegotiate() {} }), /has renegotiate too/],
  [({ inherit }) => inherit('abs', { onExchange() {} }), /exchange may be meant/],
  [({ inherit }) => inherit('abs', { schedule() {} }), /schedule, which is never used/],
  [({ inherit }) => inherit('abs', { stepSize: 1 }), /inherit\(base, parts, \{ stepSize \}\)/],
  [() => ({ allocate, exchange() {}, renegotiate() {} }), /has renegotiate too/],
  [() => ({ allocate, exchang() {} }), /exchange may be meant/],
])('what is never used is told: %s', (create, message) => {
  expect(play(create).warnings).toEqual([expect.stringMatching(message)]);
});

test('what the policy uses itself is left to it', () => {
  const own = play(() => ({
    allocate,
    calls: 0,
    _note() {},
    exchange(step) {
      expect(step).toBe(1);
      this.calls += step;
    },
    observe() {
      this.exchange(1);
    },
  }));
  class Trained {
    allocate = allocate;
    train() {}
  }
  expect([own, play(() => new Trained())]).toEqual(Array(2).fill(play(() => ({ allocate }))));
  expect(own.warnings).toEqual([]);
});

test('a member beside create is told', async () => {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  await loadPolicy(file('stray.mjs', 'export default { create() {}, exchange() {}, declaredSetings: {}, author: 1 };'));
  expect(write.mock.calls.join()).toMatch(/^[^\n]*exports exchange.*\n.*declaredSettings may be meant.\n$/);
});
