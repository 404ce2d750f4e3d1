// Results for the tests of tables and figures: one small comparison, dressed up with all that makes a layout hard.
import { compare, loadScenario, studyOf } from '../../dist/index.js';
import { referenceScenario } from './files.js';

export const LONG_NAMES = [
  'my_lyapunov_drift_plus_penalty_scheduler_with_momentum_v2',
  'W'.repeat(24),
  'größe-ą-β-ж <&%>',
];

export const scenario = loadScenario(referenceScenario('tiny'));
export const plain = await compare(scenario, {
  matched: true,
  gap: 0.1,
  method: 'decomposed',
  policies: ['abs', 'abs-plus'],
});

const abs = plain.rows.find(({ name }) => name === 'abs');
export const crowded = { ...plain, rows: [...plain.rows, ...LONG_NAMES.map((name) => ({ ...abs, name }))] };

/** Every figure of a row times `factor`, which gives seeds their wide intervals. */
const scaled = (row, factor) =>
  Object.fromEntries(
    Object.entries(row).map(([key, value]) => [key, /^(qoe|ga|worstS)/.test(key) && value ? value * factor : value]),
  );

export const seeds = studyOf(
  scenario,
  [1, 2, 3].map((seed) => ({ ...crowded, seed, rows: crowded.rows.map((row) => scaled(row, 100 * seed)) })),
);

const parameters = ['cells.0.channel', 'policies.custom.a_setting_whose_name_goes_on_for_longer_than_a_column_is_wide'];
const channels = [{ model: 'trace', files: ['/data/a/long/path/to/some/measured_trace.csv'] }, { mbps: 10 }];
const grid = channels.flatMap((channel) => [0.001, 0.01, 0.1, 1].map((step) => [channel, step]));

/** Eight points, in one of which a policy timed out. */
export const swept = {
  ...seeds,
  parameters,
  axes: parameters.map((path) => [path]),
  runs: grid.flatMap((values, point) =>
    seeds.runs.map((run) => ({
      ...run,
      point,
      values,
      rows: run.rows.map((row) =>
        point === 0 && run.seed === 2 && row.name === 'abs'
          ? { name: 'abs', kind: 'policy', status: 'timeout', error: 'slow' }
          : scaled(row, 1 + point),
      ),
    })),
  ),
};

const point = (sharing, missRate) => ({
  sharing,
  missRate,
  status: 'optimal',
  lower: 40 + missRate,
  upper: 40.1 + missRate,
});

export const surveyed = {
  ...plain,
  points: ['static', 'dynamic'].flatMap((sharing) => [0, plain.guarantee.missRate, 1].map((at) => point(sharing, at))),
  policies: ['abs', ...LONG_NAMES].map((name, place) => ({
    name,
    qoe: 30 + 2 * place,
    missRate: 0,
    keptMissRate: true,
    imbalance: 0,
    static: point('static', 0),
    dynamic: point('dynamic', 0),
  })),
};

const entrants = ['abs', 'abs-plus', 'proportional-fair', 'fixed-sharing', 'online-dynamic', ...LONG_NAMES];

export const ranked = {
  version: 1,
  suite: 'suite',
  seeds: [1, 2],
  set: {},
  ranking: entrants.map((policy, place) => ({
    policy,
    rank: place + 1,
    apart: false,
    score: 90 - 10 * place,
    halfWidth: 12.5,
    kept: 6,
    runs: 8,
    satisfied: 0.9,
  })),
  scenarios: ['paper', 'unequal-operators', 'fading', 'overload'].map((name) => ({
    name,
    missRate: 0.05,
    policies: entrants.map((policy, place) => ({
      policy,
      share: { mean: 0.9 - 0.4 * place, halfWidth: 0.123, n: 2 },
      kept: place % 3,
      forfeits: {},
    })),
  })),
};
