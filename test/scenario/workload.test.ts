import { expect, test } from 'vitest';
import { loadScenario, record, simulate } from '../../dist/index.js';
import { scratch } from '../support/files.js';
import { sum } from '../support/model.js';
import { expectShare } from '../support/samples.js';

const file = scratch();
const inputs = (cell, rest = {}) =>
  record(loadScenario({ periods: 20_000, cells: [{ operator: 'A', region: 'x', ...cell }], ...rest })).cells[0];
const column = ({ values }, client) => values.map((row) => row[client]);

const expectRate = (draws, rate) => expectShare(draws, (draw) => draw === 1, rate);

test('every client gets its own rate, however small or large, in a cell of any size', () => {
  const rate = Array.from({ length: 37 }, (_, client) => [0, 1, 0.003, 0.997, 0.1, 0.5, 0.9][client % 7]);
  const { arrivals } = inputs({ arrivals: { rate } });
  for (const [client, wanted] of rate.entries()) expectRate(column(arrivals, client), wanted);
});

test('clients are independent: bursts are as frequent as the binomial says', () => {
  const counts = inputs({ clients: 30, arrivals: { rate: 0.1 } }, { periods: 100_000 }).arrivals.values.map(sum);
  expectRate(
    counts.map((count) => +(count === 0)),
    0.9 ** 30,
  );
  expectRate(
    counts.map((count) => +(count >= 8)),
    0.0077836,
  );
});

test('a longer run extends a shorter one, and one cell leaves the others alone', () => {
  const set = { 'cells.*.channel': { model: 'rayleigh', bandwidthMhz: 5, meanSnrDb: 10 } };
  const cells = (options) => record(loadScenario('paper', { periods: 30, set, ...options })).cells;
  const base = cells({});
  expect(
    cells({ periods: 60 }).map(({ channel, arrivals }) => [channel.values.slice(0, 30), arrivals.values.slice(0, 30)]),
  ).toEqual(base.map(({ channel, arrivals }) => [channel.values, arrivals.values]));
  expect(cells({ set: { ...set, 'cells.0.clients': 3, 'cells.0.arrivals.rate': 0.7 } }).slice(1)).toEqual(
    base.slice(1),
  );
  expect(base[1].arrivals).not.toEqual(base[2].arrivals);
  expect(cells({ seed: 11 })[0].arrivals).not.toEqual(base[0].arrivals);
});

test('a recorded scenario plays as its source does', () => {
  const scenario = loadScenario('day-night', { periods: 200 });
  expect(simulate(loadScenario(file('recorded.json', record(scenario)), { seed: 99 })).hyperperiods).toEqual(
    simulate(scenario).hyperperiods,
  );
});

test('changes come at their period, for the clients named', () => {
  const { arrivals, channel } = inputs(
    {
      clients: 2,
      arrivals: {
        rate: 0,
        changes: [
          { at: 2, rate: 0 },
          { at: 1, rate: 1, clients: [1] },
        ],
      },
      channel: {
        mbps: 4,
        changes: [
          { at: 1, scale: 0.5 },
          { at: 2, mbps: 9, clients: [0] },
        ],
      },
    },
    { periods: 3 },
  );
  expect([arrivals.values, channel.values]).toEqual([
    [
      [0, 0],
      [0, 1],
      [0, 0],
    ],
    [
      [4, 4],
      [2, 2],
      [9, 2],
    ],
  ]);
});

test('levels and Rayleigh fading have their distributions', () => {
  const draws = (channel) => column(inputs({ clients: 1, channel }).channel, 0);
  expectRate(
    draws({ model: 'levels', mbps: [1, 5, 9], probabilities: [0.2, 0, 0.8] }).map((mbps) => +(mbps === 1)),
    0.2,
  );
  // 2·log₂(1 + SNR) < 4 when SNR < 3.
  expectRate(
    draws({ model: 'rayleigh', bandwidthMhz: 2, meanSnrDb: 10 }).map((mbps) => +(mbps < 4)),
    1 - Math.exp(-0.3),
  );
});

test('Markov chains leave each state as often as stated', () => {
  const { arrivals, channel } = inputs({
    clients: 2,
    arrivals: { model: 'markov', rates: [0, 1], leave: [0.1, 0.3], together: true },
    channel: { model: 'markov', mbps: [0, 1], leave: [0.1, 0.3] },
  });
  for (const states of [column(arrivals, 0), column(channel, 1)]) {
    expectRate(
      states.slice(1).filter((_, period) => states[period] === 0),
      0.1,
    );
    expectRate(
      states.slice(1).filter((_, period) => states[period] === 1),
      0.7,
    );
  }
  expect(column(arrivals, 0)).toEqual(column(arrivals, 1));
  expect(column(channel, 0)).not.toEqual(column(channel, 1));
});

test('a daily curve peaks at its hour', () => {
  const { values } = inputs(
    { clients: 5000, arrivals: { model: 'daily', peak: 0.8, trough: 0.2, peakHour: 6, periodsPerDay: 4 } },
    { periods: 4 },
  ).arrivals;
  for (const [period, rate] of [0.5, 0.8, 0.5, 0.2].entries()) expectRate(values[period], rate);
});

test('a load curve is picked out, scaled to its peak, compressed and looped', () => {
  const path = file(
    'load.csv',
    `id,time,load\n${[1, 2].flatMap((id) => [10, 40, 20, 0].map((load, step) => `${id}.0,2020-01-01 ${6 * step}:00:00,${load + 99 * (id - 1)}`)).join('\n')}`,
  );
  const arrivals = { model: 'load', file: path, column: 'load', peak: 0.8, periodsPerDay: 4 };
  const { values } = inputs({ clients: 5000, arrivals: { ...arrivals, where: { id: 1 } } }, { periods: 5 }).arrivals;
  for (const [period, rate] of [0.2, 0.8, 0.4, 0, 0.2].entries()) expectRate(values[period], rate);
  expect(() => inputs({ arrivals })).toThrow(/several curves.*where/);
});

test('clients take files in turn, start spread out, loop, and get time-weighted means', () => {
  file('set/a.csv', 'time_s,mbps\n0,1\n1,2\n2,3\n3,4\n');
  file('set/b.csv', 'time_s,kbps\n0,8000\n4,0\n');
  const played = (files, extra = {}) => {
    const path = file('traced.json', {
      periods: 2,
      periodMs: 1500,
      cells: [{ operator: 'A', region: 'x', clients: 4, channel: { model: 'trace', files, ...extra } }],
    });
    return record(loadScenario(path)).cells[0].channel.values.flat();
  };
  const wanted = [4 / 3, 8, 10 / 3, 0, 8 / 3, 8 / 3, 2, 16 / 3];
  for (const files of [['set/a.csv', 'set/b.csv'], 'set', ['set/*.csv']])
    expect(played(files)).toEqual(wanted.map((mbps) => expect.closeTo(mbps, 12)));
  expect(played('set', { scale: 3 })[0]).toBeCloseTo(4, 12);
});
