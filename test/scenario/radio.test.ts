import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { InputError, loadScenario, record, simulate } from '../../dist/index.js';
import { besselJ0 } from '../../dist/scenario/radio/fading.js';
import { PlacedClients } from '../../dist/scenario/radio/placed-clients.js';
import { Route } from '../../dist/scenario/radio/route.js';
import { randomStream } from '../../dist/scenario/random.js';
import { ClientStreams } from '../../dist/scenario/workload/client-streams.js';
import { jobsOf } from '../../dist/sweep/jobs.js';
import { planSweep } from '../../dist/sweep/plan.js';
import { scratch } from '../support/files.js';
import { correlation, deviation, expectShare, integral, mean, normalDensity } from '../support/samples.js';

const file = scratch();
const NR = { model: 'nr', bandwidthMhz: 20, subcarrierKhz: 30 };
/** Mbit/s for each bit a symbol, on that carrier. */
const PER_BIT = 1e-6 * 12 * 51 * 28_000 * 0.86;
const TABLES = {
  1: '0.1523 0.2344 0.3770 0.6016 0.8770 1.1758 1.4766 1.9141 2.4063 2.7305 3.3223 3.9023 4.5234 5.1152 5.5547',
  2: '0.1523 0.3770 0.8770 1.4766 1.9141 2.4063 2.7305 3.3223 3.9023 4.5234 5.1152 5.5547 6.2266 6.9141 7.4063',
};
const bitsOf = (table) => [0, ...TABLES[table].split(' ').map(Number)];
const close = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

const inputOf = (cell, rest = {}) => ({ periods: 1, cells: [{ operator: 'A', region: 'x', ...cell }], ...rest });
const capacities = (cell, rest = {}) => record(loadScenario(inputOf(cell, rest))).cells[0].channel.values;
const given = (keys) => capacities({ channel: { ...NR, ...keys } })[0];

describe('the carrier', () => {
  test('gives the published rates', () => {
    expect(given({ snrDb: 15 })[0]).toBeCloseTo(40.239, 3);
    expect(given({ bandwidthMhz: 100, cqiTable: 2, snrDb: 40 })[0]).toBeCloseTo(584.25, 2);
    expect(given({ bandwidthMhz: 100, cqiTable: 2, cqi: 15, layers: 4 })[0]).toBeCloseTo(2337, 1);
  });

  test.each([
    [15, [25, 52, 79, 106, 133, 160, 216, 270]],
    [30, [11, 24, 38, 51, 65, 78, 106, 133, 162, 217, 273]],
    [60, [0, 11, 18, 24, 31, 38, 51, 65, 79, 107, 135]],
  ])('has its resource blocks at %d kHz', (subcarrierKhz, blocks) => {
    for (const [place, bandwidthMhz] of [5, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100].entries()) {
      const rate = () => given({ bandwidthMhz, subcarrierKhz, cqi: [15] })[0];
      if (blocks[place]) expect(rate()).toBeCloseTo((5.5547 * PER_BIT * blocks[place] * subcarrierKhz) / (51 * 30), 9);
      else expect(rate).toThrow(/bandwidthMhz: .* is not a known bandwidth/);
    }
  });

  test.each([1, 2])('takes the highest CQI of table %d below the Shannon rate with its gap', (cqiTable) => {
    const bits = bitsOf(cqiTable);
    const snrDb = Array.from({ length: 1001 }, (_, step) => step / 20 - 10);
    const wanted = snrDb.map((db) => bits.findLast((each) => each < Math.log2(1 + 10 ** (db / 10) / 5.52937)));
    expect(new Set(wanted).size).toBe(16);
    expect(given({ cqiTable, snrDb })).toEqual(close(wanted.map((each) => each * PER_BIT)));
    expect(given({ cqiTable, cqi: [...bits.keys()] })).toEqual(close(bits.map((each) => each * PER_BIT)));
  });
});

test("a client's normal draws follow the bell into its tails, and owe nothing to its neighbour's", () => {
  const streams = new ClientStreams(2, randomStream('bell'));
  const [draws, beside] = [0, 1].map((client) => Float64Array.from({ length: 400_000 }, () => streams.normal(client)));
  for (const edge of [-3.8, -3.3, -2, -1, -0.2, 0, 0.1, 0.5, 1.5, 2.5, 3.5, 4])
    expectShare(draws, (draw) => draw < edge, integral(normalDensity, -9, edge));
  expect(Math.abs(deviation(draws) - 1)).toBeLessThan(0.0045);
  expect(Math.abs(correlation(draws, beside))).toBeLessThan(0.0064);
  expect(Math.abs(correlation(draws.slice(1), draws.slice(0, -1)))).toBeLessThan(0.0064);
});

describe('placed clients', () => {
  const STILL = { fading: false, shadowing: { losDb: 0, nlosDb: 0 } };
  /** The loss in dB, a row for each period. Before it, the SNR is 44 dBm over a noise of −174 + 73.01 + 9 dBm. */
  function losses(placement, clients, periods = 1, periodSeconds = 0.02) {
    const { channel } = loadScenario(inputOf({ clients, channel: { ...NR, placement } })).cells[0];
    const placed = new PlacedClients(channel.placement, clients, periodSeconds, randomStream('placed'));
    return Array.from({ length: periods }, () => {
      const snr = new Float64Array(clients);
      placed.step(snr);
      return snr.map((ratio) => 44 + 174 - 73.0103 - 9 - 10 * Math.log10(ratio));
    });
  }
  const lg = Math.log10;
  const inSight = (r, f = 4, mast = 25, handset = 1.5) => {
    const [d, b] = [Math.hypot(r, mast - handset), (4 * (mast - 1) * (handset - 1) * f) / 0.3];
    return r <= b
      ? 28 + 22 * lg(d) + 20 * lg(f)
      : 28 + 40 * lg(d) + 20 * lg(f) - 9 * lg(b ** 2 + (mast - handset) ** 2);
  };
  const hidden = (r, f = 4, mast = 25, handset = 1.5) =>
    Math.max(
      inSight(r, f, mast, handset),
      13.54 + 39.08 * lg(Math.hypot(r, mast - handset)) + 20 * lg(f) - 0.6 * (handset - 1.5),
    );
  const sightChance = (r) => (r <= 18 ? 1 : 18 / r + Math.exp(-r / 63) * (1 - 18 / r));

  test('lose what the formulas say, on both sides of the breakpoint', () => {
    const distanceM = [1, 35, 100, 639, 641, 5000];
    const loss = (keys) => [...losses({ ...STILL, distanceM, ...keys }, 6)[0]];
    expect(loss({ lineOfSight: true })[2]).toBeCloseTo(84.298, 3);
    expect(loss({ lineOfSight: true })).toEqual(
      close(
        distanceM.map((r) => inSight(r)),
        4,
      ),
    );
    expect(loss({ lineOfSight: false })).toEqual(
      close(
        distanceM.map((r) => hidden(r)),
        4,
      ),
    );
    const site = { carrierGhz: 0.7, mastHeightM: 12, handsetHeightM: 9, lineOfSight: false };
    const budget = { powerDbmPer20Mhz: 43, noiseDbmPerHz: -172, noiseFigureDb: 13, interferenceMarginDb: 8 };
    expect(loss({ ...site, ...budget })).toEqual(
      close(
        distanceM.map((r) => hidden(r, 0.7, 12, 9) + 15),
        4,
      ),
    );
  });

  test.each([18, 35, 100, 290])('have line of sight as often as they should at %d m, and keep it for a while', (r) => {
    // 25 m a period.
    const rows = losses({ ...STILL, distanceM: r, speedKmh: 90 }, 6000, 4, 1);
    const seen = rows.map((row) => row.map((loss) => +(loss < inSight(r) + 0.01)));
    for (const row of [seen[0], seen[3]]) expectShare(row, Boolean, sightChance(r));
    const changes = 2 * sightChance(r) * (1 - sightChance(r)) * (1 - Math.exp(-25 / 50));
    expectShare(seen[3], (now, client) => now !== seen[2][client], changes);
  });

  test('start and stay spread evenly over the ring', () => {
    const rows = losses({ ...STILL, lineOfSight: true, speedKmh: 360 }, 8000, 8, 1);
    for (const row of [rows[0], rows[1], rows[7]])
      for (const r of [35, 60, 150, 250, 290])
        expectShare(row, (loss) => loss < inSight(r), (r * r - 35 ** 2) / (290 ** 2 - 35 ** 2));
  });

  test('head in every direction, at their speed and never faster', () => {
    const random = randomStream('routes');
    const routes = Array.from({ length: 4000 }, () => new Route(35, 290, random));
    const outward = routes.map((route) => (route.distanceAfter(700.001) - route.distanceAfter(700)) / 0.001);
    for (const cosine of [-1.0001, -0.9, -0.3, 0.5, 1.0001])
      expectShare(outward, (speed) => speed > cosine, Math.acos(Math.max(-1, Math.min(1, cosine))) / Math.PI);
  });

  test.each([
    [true, 4, 37],
    [false, 6, 50],
  ])('are shadowed with the right spread and memory (line of sight: %s)', (lineOfSight, sigma, metres) => {
    // 0.1 m a period, so that a stride takes two.
    const rows = losses({ fading: false, lineOfSight, distanceM: 100, speedKmh: 17.99 }, 4000, 201);
    for (const row of [rows[0], rows[200]]) {
      expect(Math.abs(mean(row) - (lineOfSight ? inSight : hidden)(100))).toBeLessThan((4 * sigma) / Math.sqrt(4000));
      expect(Math.abs(deviation(row) / sigma - 1)).toBeLessThan(4 / Math.sqrt(8000));
    }
    expect(Math.abs(correlation(rows[0], rows[200]) - Math.exp(-20 / metres))).toBeLessThan(0.04);
  });

  const bessel = (x) => integral((angle) => Math.cos(x * Math.sin(angle)), 0, Math.PI) / Math.PI;

  test('J0 is its integral', () => {
    for (const x of [0, 1e-9, 0.3, 1.4, 2.404825557695773, 3.8, 14, 56, 999, 9999])
      expect(besselJ0(x)).toBeCloseTo(bessel(x), 11);
  });

  test.each([
    [3, 0.02],
    [3, 0.005],
    [30, 0.005],
  ])('fade with exponential power, correlated as J0 says at %d km/h and %d s', (speedKmh, seconds) => {
    const rows = losses({ ...STILL, fading: true, lineOfSight: true, distanceM: 100, speedKmh }, 12_000, 6, seconds);
    const powers = rows.map((row) => row.map((loss) => 10 ** ((inSight(100) - loss) / 10)));
    for (const row of [powers[0], powers[5]])
      for (const level of [0.02, 0.5, 1, 4]) expectShare(row, (power) => power < level, 1 - Math.exp(-level));
    // The powers of two complex normals correlate as the square of their own correlation.
    const rho = bessel(2 * Math.PI * (speedKmh / 3.6) * (4e9 / 3e8) * seconds);
    for (const lag of [1, 2])
      expect(Math.abs(correlation(powers[3], powers[3 + lag]) - rho ** (2 * lag))).toBeLessThan(0.045);
  });

  test('are in outage as often as fading takes them below CQI 1', () => {
    const placement = { ...STILL, fading: true, lineOfSight: false, distanceM: 290, interferenceMarginDb: 6 };
    const [row] = capacities({ clients: 8000, channel: { ...NR, placement } });
    const meanSnr = 10 ** ((135.9897 - 6 - hidden(290)) / 10);
    expectShare(row, (mbps) => mbps === 0, 1 - Math.exp((-5.52937 * (2 ** 0.1523 - 1)) / meanSnr));
  });

  test('keep their channel while they stand, and move by periodMs', () => {
    const channel = (speedKmh) => ({ ...NR, placement: { speedKmh } });
    const standing = capacities({ channel: channel(0) }, { periods: 20 });
    expect(standing[19]).toEqual(standing[0]);
    expect(capacities({ channel: channel(9) }, { periods: 20, periodMs: 10 })).toEqual(
      capacities({ channel: channel(4.5) }, { periods: 20, periodMs: 20 }),
    );
  });

  const urban = (clients) => ({ clients, channel: { ...NR, placement: {} }, frames: { model: 'xr' } });

  test('draw the same however many share the cell', () => {
    const [few, many] = [3, 40].map((clients) => capacities(urban(clients), { periods: 50 }));
    expect(many.map((row) => row.slice(0, 3))).toEqual(few);
    expect(capacities(urban(3), { periods: 50, seed: 2 })).not.toEqual(few);
  });

  test('draw the same bits in every release, since published results rest on them', () => {
    const text = JSON.stringify(capacities(urban(20), { periods: 500 }));
    expect(createHash('sha256').update(text).digest('hex').slice(0, 16)).toBe('13938d0a022b79b0');
  });
});

describe('a measured signal', () => {
  const log = file('signal.csv', 'time_s,CQI,SNR\n0,15,15\n1,0,-20\n2,7,15\n3,7,40\n');
  const played = (keys) =>
    capacities({ clients: 2, channel: { ...NR, ...keys } }, { periods: 2, periodMs: 1500 }).flat();
  /** Client 1 starts half way through, and each period spans a second and a half. */
  const wanted = ([a, b, c, d]) =>
    close([2 * a + b, 2 * c + d, b + 2 * c, d + 2 * a].map((bits) => (bits * PER_BIT) / 3));

  test('gives the mean of the capacities over a period, not the capacity of the mean signal', () => {
    expect(played({ cqi: { files: log, column: 'CQI' } })).toEqual(wanted([5.5547, 0, 1.4766, 1.4766]));
    expect(played({ snrDb: { files: log, column: 'SNR' } })).toEqual(wanted([2.7305, 0, 2.7305, 5.5547]));
  });
});

describe('frames', () => {
  const sizesOf = (cell, rest) =>
    capacities({ channel: { mbps: 12 }, ...cell }, rest).map((row) => row.map((mbps) => 12 / mbps));

  test.each([
    [{}, 0.105, 0.5],
    [{ deviation: 0.3, cut: 0.4 }, 0.3, 0.4],
  ])('of the XR model are a truncated normal: %j', (keys, sigma, cut) => {
    const sizes = sizesOf({ frames: { model: 'xr', ...keys } }, { periods: 2000 }).flat();
    const below = (excess) => integral(normalDensity, -cut / sigma, excess / sigma);
    for (const excess of [-cut, -0.3, -0.1, 0, 0.05, 0.2, 0.39, cut])
      expectShare(sizes, (size) => size <= 1 + excess, below(excess) / below(cut));
    expect(Math.abs(correlation(sizes.slice(30), sizes.slice(0, -30)))).toBeLessThan(4 / Math.sqrt(sizes.length));
  });

  const logs = [
    file('a.csv', '# bytes, gap\n100,0.016\n300,0.016\n200,0.016\n400,0.016\n'),
    file('b.csv', '# bytes, gap\n10,0.016\n30,0.016\n'),
  ];

  test('of a log come in order, one for each packet, over the mean of their own file', () => {
    const arrivals = {
      model: 'recorded',
      values: [
        [1, 1, 1],
        [1, 1, 0],
        [1, 1, 1],
        [1, 1, 1],
        [1, 1, 1],
      ],
    };
    const sizes = sizesOf({ arrivals, frames: { model: 'trace', files: logs } }, { periods: 5 });
    expect([0, 1, 2].map((client) => sizes.map((row) => row[client]))).toEqual([
      close([0.4, 1.2, 0.8, 1.6, 0.4]),
      close([0.5, 1.5, 0.5, 1.5, 0.5]),
      close([0.8, 1.6, 1.6, 0.4, 1.2]),
    ]);
  });

  test.each([{ model: 'xr' }, { model: 'trace', files: logs }])(
    'are folded in by record, and move no other draw: $model',
    (frames) => {
      const channel = { ...NR, placement: {}, changes: [{ at: 30, scale: 0.5 }] };
      const cells = [{ operator: 'A', arrivals: { rate: 0.8 } }, { operator: 'B' }, { operator: 'C', clients: 0 }];
      const load = (frames) =>
        loadScenario({ periods: 60, defaults: { region: 'x', clients: 5, channel, frames }, cells });
      const [recorded, equal] = [record(load(frames)), record(load({ model: 'equal' }))];
      expect(Object.keys(recorded.cells[0])).toEqual(['operator', 'region', 'clients', 'arrivals', 'channel']);
      expect(simulate(loadScenario(file('recorded.json', recorded))).hyperperiods).toEqual(
        simulate(load(frames)).hyperperiods,
      );
      expect(recorded.cells[0].arrivals).toEqual(equal.cells[0].arrivals);
      const ratios = equal.cells[0].channel.values
        .flat()
        .map((mbps, place) => mbps / recorded.cells[0].channel.values.flat()[place]);
      expect(ratios.filter((size) => size < 0.399 || size > 1.601)).toEqual([]);
      expect(load({ model: 'equal' })).toEqual(load(undefined));
    },
  );
});

test("a job's key follows what signal and frame logs hold, and the carrier", async () => {
  const keyOf = async (cqi, bytes, carrier = {}) => {
    const channel = { ...NR, ...carrier, cqi: { files: file('keyed-cqi.csv', `time_s,CQI\n0,${cqi}\n1,3\n`) } };
    const frames = { model: 'trace', files: file('keyed-frames.csv', `# bytes, gap\n${bytes},0.016\n300,0.016\n`) };
    const [job] = jobsOf(await planSweep({ scenario: inputOf({ channel, frames }), policies: ['abs'], optima: [] }));
    return job.key;
  };
  const keys = [await keyOf(7, 100), await keyOf(8, 100), await keyOf(7, 200), await keyOf(7, 100, { layers: 2 })];
  expect(new Set(keys).size).toBe(4);
  expect(await keyOf(7, 100)).toBe(keys[0]);
});

test.each([
  [{ channel: NR }, /cells.0.channel: has no signal/],
  [{ channel: { ...NR, snrDb: 3, placement: {} } }, /channel.placement: gives the signal, and so does snrDb/],
  [{ channel: { model: 'nr', bandwidthMhz: 20, snrDb: 3 } }, /subcarrierKhz: is missing/],
  [{ channel: { ...NR, subcarrierKhz: 120, snrDb: 3 } }, /subcarrierKhz: 120 kHz .* 15, 30, 60/],
  [{ channel: { ...NR, cqiTable: 3, snrDb: 3 } }, /cqiTable: 3 is too large/],
  [{ channel: { ...NR, layers: 0, snrDb: 3 } }, /layers: 0 is too small/],
  [{ channel: { ...NR, cqi: 7.5 } }, /cqi: 7.5 will not do. Give a whole number/],
  [{ channel: { ...NR, cqi: [3, 16] } }, /cqi.1: 16 is too large/],
  [{ channel: { ...NR, snrDb: [1, 2] }, clients: 3 }, /snrDb: has 2 values but the cell has 3/],
  [{ channel: { ...NR, snrDb: { file: 'a.csv' } } }, /snrDb.file: unknown key. Did you mean "files"/],
  [{ channel: { ...NR, cqi: { files: 'gone.csv' } } }, /channel.cqi.files: gone.csv: no such file/],
  [{ channel: { ...NR, placement: { speedKmh: [1, 2], distanceM: [50] } } }, /speedKmh: has 2 values/],
  [{ channel: { ...NR, placement: { maxDistanceM: 20 } } }, /placement: minDistanceM, 35, is above maxDistanceM, 20/],
  [{ frames: { model: 'trace', files: 'gone.csv' } }, /cells.0.frames.files: gone.csv: no such file/],
  [{ frames: { model: 'vr' } }, /frames.model: "vr" is not known/],
  [{ frames: { model: 'xr', cut: 1 } }, /frames.cut: 1 is too large/],
])('bad radio %#', (cell, message) => {
  expect(() => loadScenario(inputOf(cell))).toThrow(InputError);
  expect(() => loadScenario(inputOf(cell))).toThrow(message);
});
