import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { Engine } from '../../dist/engine/engine.js';
import { loadScenario, record, simulate } from '../../dist/index.js';
import { branchOf, randomStream } from '../../dist/scenario/random.js';
import { networkOf } from '../../dist/scenario/scenario.js';
import { MAIN } from '../support/command.js';
import { scratch } from '../support/files.js';
import { qualityOf, sum } from '../support/model.js';

const file = scratch();
const RAYLEIGH = { model: 'rayleigh', bandwidthMhz: 2, meanSnrDb: 12 };
const cell = (operator, region, keys) => ({ operator, region, ...keys });
/** Cells of every size around a group of draws, with outages, bursts, frames and a warm-up that ends inside a block. */
const MIXED = {
  periods: 333,
  warmup: 0.37,
  policies: { abs: { hyperperiod: 45 } },
  cells: [
    cell('A', 'x', { clients: 1, arrivals: { rate: 0.5 } }),
    cell('B', 'x', { clients: 33, arrivals: { rate: 0.93 }, channel: RAYLEIGH }),
    cell('C', 'x', { clients: 32, arrivals: { rate: 1 }, frames: { model: 'xr' } }),
    cell('A', 'y', { clients: 70, arrivals: { model: 'markov', rates: [0.02, 0.8], leave: [0.1, 0.1] } }),
    cell('B', 'y', { clients: 5, arrivals: { rate: 0.6 }, channel: { model: 'levels', mbps: [0, 1, 30] } }),
  ],
};
const CLASSES = { 'cells.1.classes': [{ clients: 7, quality: { gamma: 1.3, offsetMbps: 0.3 } }] };

test("the kernel's draws are those of seedrandom's streams, bit for bit", () => {
  const rates = Array.from({ length: 45 }, (_, client) => (client % 9) / 8.3);
  const scenario = loadScenario({ periods: 500, cells: [cell('A', 'x', { arrivals: { rate: rates } })] });
  const random = randomStream(scenario.seed, 'A', 'x', 'arrivals');
  const tieBreaker = branchOf(random);
  const wanted = Array.from({ length: 500 }, () => {
    const words = Array.from({ length: 16 }, () => random.int32());
    return rates.map((rate, client) => {
      const bits = (words[8 * Math.floor(client / 32) + (client % 8)] >> (client & 24)) & 127;
      const threshold = Math.floor(128 * rate);
      return Number(bits === threshold ? tieBreaker() < 128 * rate - threshold : bits < threshold);
    });
  });
  expect(record(scenario).cells[0].arrivals.values).toEqual(wanted);
});

describe.each([
  ['one curve', {}],
  ['several curves', CLASSES],
])('with %s', (_, set) => {
  const scenario = loadScenario(MIXED, { set });

  test.each(['abs', 'no-sharing', 'fixed-sharing'])('%s plays a block just as it plays its periods', (policy) => {
    expect(simulate(scenario, { policy })).toEqual(simulate(scenario, { policy, onPacket() {} }));
  });

  test("a user's sharing step is told the same either way", () => {
    const reportsWith = (parts) => {
      const reports = [];
      const exchange = (report) => void reports.push(report);
      simulate(scenario, { policy: { name: 'mine', create: ({ inherit }) => inherit('abs', { exchange, ...parts }) } });
      return reports;
    };
    expect(reportsWith({})).toHaveLength(7);
    expect(reportsWith({})).toEqual(reportsWith({ observe() {} }));
  });

  test("the totals are those of the packets' own qualities", () => {
    const packets = [];
    simulate(scenario, { onPacket: (packet) => packets.push(packet) });
    const qualities = packets.map(({ cell: index, client, mbps, slots }) => {
      const [group] = scenario.cells[index].classes ?? [];
      return qualityOf(client < (group?.clients ?? 0) ? group.quality : scenario.quality, (slots * mbps) / 20);
    });
    const result = simulate(scenario);
    expect(result).toMatchObject({
      qoe: expect.closeTo(sum(qualities) / 210, 10),
      missRate: qualities.filter((quality) => quality < 0.3 - 1e-9).length / packets.length,
      p5Quality: expect.closeTo(qualities.toSorted((a, b) => a - b)[Math.ceil(0.05 * packets.length) - 1], 3),
      slotUse: expect.closeTo(sum(packets.map(({ slots }) => slots)) / (210 * 120), 12),
    });
    const shortfall = sum(qualities.map((quality) => Math.max(0, 0.308 - quality)));
    expect(sum(result.clients.flat().map((client) => client.shortfall))).toBeCloseTo(shortfall, 8);
  });
});

test('a policy that replaces a step after inheriting it is shown every period, and never a block', () => {
  let [calls, members] = [0, []];
  const create = ({ inherit }) => {
    const base = inherit('abs');
    members = Object.keys(base);
    return { ...base, observe: () => void calls++, playBlock: () => expect.fail('a guest was handed a block') };
  };
  simulate(loadScenario('paper', { periods: 40 }), { policy: { name: 'mine', create } });
  expect(calls).toBe(160);
  expect(members).not.toContain('playBlock');
});

test.each(['the policy', 'its parts'])(
  'a scheduler that an exchange puts on %s serves from that period on',
  (where) => {
    const served = [];
    const allocate = ({ count, slots }) => {
      served.push(count);
      slots.fill(-1);
    };
    const create = ({ inherit }) => {
      const parts = { exchange: ({ round }) => void (round === 2 && Object.assign(owner, { allocate })) };
      const policy = inherit('abs', parts);
      const owner = where === 'its parts' ? parts : policy;
      return policy;
    };
    const scenario = loadScenario('paper', { periods: 80 });
    const { hyperperiods, brokenRules } = simulate(scenario, { policy: { name: 'mine', create } });
    expect(served).toHaveLength(4 * 40);
    expect(sum(served)).toBe(sum(hyperperiods.slice(2).flatMap(({ packets }) => packets)));
    expect(brokenRules).toContain('non-negative');
  },
);

test.each([{}, { observe() {} }])('a budget below 0 serves nobody, and breaks a rule: %o', (parts) => {
  const exchange = () => [-5, 20, 0, 20, 20, 0, 0, 20];
  const policy = { name: 'mine', create: ({ inherit }) => inherit('abs', { exchange, ...parts }) };
  const { brokenRules, clients } = simulate(loadScenario('paper', { periods: 80 }), { policy });
  expect(brokenRules).toEqual(['non-negative', 'balance']);
  expect(clients[0].map(({ misses }) => misses)).toEqual(clients[0].map(({ packets }) => packets));
});

test('with no WebAssembly at all, the draws are the same and the scores agree', () => {
  const words = ['--no-expose-wasm', MAIN, 'simulate', file('mixed.json', MIXED), '--json'];
  const { stdout, stderr } = spawnSync(process.execPath, words, {
    encoding: 'utf8',
    env: { ...process.env, BANDSHARE_KERNEL: 'scalar' },
  });
  const { qoe, p5Quality, slotUse, hyperperiods } = simulate(loadScenario(MIXED));
  expect(JSON.parse(stdout), stderr).toMatchObject({
    kernel: 'scalar',
    qoe: expect.closeTo(qoe, 8),
    slotUse: expect.closeTo(slotUse, 8),
    p5Quality,
    hyperperiods: hyperperiods.map(({ packets, misses }) => ({ packets, misses })),
  });
});

/** The kernel's qualities under the curve ln(rate + 1e-300). */
function logarithms(values) {
  const network = networkOf(loadScenario({ slotsPerPeriod: 1, cells: [cell('A', 'x', { clients: values.length })] }));
  const curve = Object.assign(network.curves[0], { offset: 1e-300, gain: 1, base: 0 });
  const [block] = new Engine({ ...network, curves: values.map(() => curve) }).cells;
  block.starts[1] = values.length;
  block.packets.set([...values.keys()]);
  block.fixCapacities(Float64Array.from(values));
  block.show(0).slots.fill(1);
  block.serveShown(0);
  return [...block.shown.quality];
}

test('the vector logarithm is within two units in the last place', () => {
  const values = Array.from({ length: 2001 }, (_, k) => (k % 2 ? 1 + (k - 1000) / 2500 : Math.exp((k - 1000) / 3)));
  for (const [k, found] of logarithms(values).entries())
    expect(Math.abs(found - Math.log(values[k]))).toBeLessThanOrEqual(
      2 * Number.EPSILON * Math.abs(Math.log(values[k])),
    );
});

test.each([[[2, 2, 2, 2, 2]], [[2, 3, 2, 3]], [[2, 2, 2, 2, 3]], [[2, 2, 2, 2, 2, 3, 3, 3, 5, 3, 5]]])(
  'one logarithm serves all of %j only where it may',
  (values) => expect(logarithms(values)).toEqual(values.map((value) => expect.closeTo(Math.log(value), 14))),
);
