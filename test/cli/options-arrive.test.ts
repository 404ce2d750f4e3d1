// The commands pass their flags through the library's options, so following a flag to its end follows the option too.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { compare, formatComparison, loadScenario, sweep } from '../../dist/index.js';
import { ROOT, scratch } from '../support/files.js';
import { attempt } from '../support/program.js';

const file = scratch();
const SMALL = { periods: 2, cells: [{ operator: 'A', region: 'x', clients: 2, arrivals: { rate: 1 } }] };
const GRID = { scenario: 's.json', seeds: 2, policies: ['abs', 'max-rate'], optima: ['static'] };

// By a flag and its value: the function that acts on it, and what its arguments hold once the value has arrived.
// A third entry holds what long functions return in place of running.
const SCENARIO = {
  '--seed 77': ['networkOf', '"seed":77'],
  '--periods 3': ['networkOf', '"periods":3'],
  '--set name=other': ['networkOf', '"name":"other"'],
};
const SOLVER = {
  '--solver glpk': ['superviseSearch', '"solver":"glpk"'],
  '--method direct': ['superviseSearch', '"method":"direct"'],
  '--gap 0.0123': ['superviseSearch', '"gap":0.0123'],
  '--time-limit 1e15': ['superviseSearch', '"deadline":1\\d{18}'],
  '--threads 77': ['superviseSearch', '"threads":77'],
};
const latex = (target, more = '--format latex', stubs?, column = 'qoe') => ({
  [`--columns ${column} ${more}`]: [target, `"columns":\\["${column}"`, stubs],
  [`--full-width ${more}`]: [target, '"fullWidth":true', stubs],
  [`--caption Mine ${more}`]: [target, '"caption":"Mine"', stubs],
  [`--label tab:x ${more}`]: [target, '"label":"tab:x"', stubs],
});
const PRINTED = { '--json': ['print', '^\\[(?:"\\{|\\{\\})'] };
const FORMATTED = {
  ...PRINTED,
  '--format latex': ['renderLatex', ''],
  '--out o.txt': ['writeLongFile', 'o.txt'],
  '--figures charts': ['writeFigures', '"charts"'],
};
const JOBS = {
  '--jobs 77': ['inWorkers', ',77\\]'],
  '--dry-run': ['print', 'to run'],
  '--shard 2/3': ['runJobs', '"index":2,"count":3'],
  '--merge runs': ['planToGather', '\\["runs"\\]'],
  '--gather': ['planToGather', ''],
  '--no-gather': ['runJobs', '"gather":"never"'],
};
const POLICY = { '--policy max-rate': ['createPolicy', '^\\["max-rate"'] };
const RANKED = { suite: { jobs: { points: 1, rows: 1, jobs: 1, outcomes: {} }, ranking: [{}] } };

const FLAGS = {
  'compare s.json': {
    ...SCENARIO,
    ...SOLVER,
    ...FORMATTED,
    ...POLICY,
    '--guarantee exact --matched': ['matchedOptimum', '"guarantee":"exact"'],
    ...latex('renderLatex'),
    '--details': ['detailsTable', ''],
    '--matched': ['matchedOptimum', ''],
    '--seeds 76-77 --threads 1': ['networkOf', '"seed":77'],
    '--threads 2 --seeds 3': ['inWorkers', 'seed-worker.*,2\\]$'],
    '--baseline abs-plus --seeds 2': ['summarise', ',"abs-plus"\\]$'],
  },
  'frontier s.json': {
    ...SCENARIO,
    ...SOLVER,
    ...FORMATTED,
    ...POLICY,
    ...latex('renderLatex', '--format latex', {}, 'gap'),
    '--miss-rates 0.123': ['tightenPoint', '"missRate":0.123'],
  },
  'solve s.json': {
    ...SCENARIO,
    ...SOLVER,
    ...PRINTED,
    '--sharing dynamic': ['superviseSearch', '"sharing":"dynamic"'],
    '--hyperperiod 77 --sharing periodic': ['superviseSearch', '"hyperperiod":77'],
    '--guarantee cvar': ['superviseSearch', '"guarantee":"cvar"'],
    '--no-relax': ['superviseSearch', '"relax":false'],
    '--schedule o.json': ['writeLongFile', 'o.json'],
    '--certificate o.json': ['writeLongFile', 'o.json'],
    '--export o.lp': ['writeLongFile', 'o.lp'],
  },
  'simulate s.json': {
    ...SCENARIO,
    ...PRINTED,
    ...POLICY,
    '--schedule o.json': ['writeLongFile', 'o.json'],
    '--packets o.csv': ['writeLongFile', 'o.csv'],
    '--time-limit 77 --policy ./mine.mjs': ['superviseGuests', '77'],
  },
  'validate s.json': {
    ...SCENARIO,
    ...SOLVER,
    ...PRINTED,
    ...POLICY,
    '--guarantee exact': ['superviseSearch', '"guarantee":"exact"'],
    '--strict': ['validationTable', '"strict":true'],
  },
  'explain s.json': {
    ...SCENARIO,
    ...SOLVER,
    ...PRINTED,
    ...POLICY,
    '--guarantee hinge': ['superviseSearch', '"guarantee":"hinge"'],
    '--figures charts': FORMATTED['--figures charts'],
  },
  'record s.json': { ...SCENARIO, ...PRINTED, '--out o.json': ['writeLongFile', 'o.json'] },
  'table runs': {
    ...FORMATTED,
    ...latex('renderLatex'),
    '--baseline max-rate': ['summarise', ',"max-rate"\\]$'],
    '--all-points --figures charts': ['galleriesToWrite', 'true\\]$'],
    '--guarantee exact': ['summarise', '"judgedBy":"exact"'],
  },
  'sweep g.json --out new': {
    ...JOBS,
    ...latex('renderLatex', '--tables --out runs'),
    '--json --dry-run': PRINTED['--json'],
    '--out other': ['runJobs', '"other"'],
    '--tables --out runs': ['formatStudy', '"markdown"'],
    '--guarantee exact': ['planSweep', '"exact"'],
    '--slurm 7 --jobs 5 --guarantee exact': ['writeScripts', '"exact"\\],"shards":7,"threads":5'],
    '--sbatch=--time=5 --slurm 2': ['writeScripts', '--time=5'],
  },
  'suite --policy abs': {
    ...JOBS,
    '--policy max-rate': ['planSweep', '"max-rate"'],
    '--out other': ['runJobs', '"other"'],
    '--set policies.abs.v=77': ['planSweep', '"policies.abs.v":77'],
    '--time-limit 77': ['planSweep', '"timeLimit":77'],
    '--json': ['formatSuite', '"json"', RANKED],
    '--format html': ['formatSuite', '"html"', RANKED],
    '--figures charts': ['writeSuiteFigures', '"charts"', RANKED],
    ...latex('formatSuite', '--format latex', RANKED, 'score'),
  },
  'reproduce --out paper': {
    '--out other': ['checkReproductionFolder', '"other"'],
    '--json': ['answer', ',true,', { reproduce: {}, writeReproduction: {}, verdictsTable: {} }],
    '--seeds 77': ['runTrials', '^\\[77,'],
    '--hyperperiods 1600': ['runTrials', ',1600,'],
    '--jobs 77': ['runTrials', ',77,'],
  },
  bench: {
    '--filter simd/mixed/27': ['measure', '^\\[\\[\\{"name":"simd/mixed/27'],
    '--allocator mine.mjs': ['buildProgram', 'mine.mjs'],
    '--save o.json': ['writeLongFile', 'o.json', { bench: {}, formatBench: '{}' }],
    '--format markdown': ['formatBench', '"markdown"', { bench: {} }],
    '--json': ['formatBench', '"json"', { bench: {} }],
    '--against a.json': ['readSavedRun', 'a.json'],
    '--threshold 77 --against a.json': ['gate', '"threshold":0.77'],
  },
};

test('every flag reaches the function that acts on it', async () => {
  file('s.json', SMALL);
  file('mine.mjs', 'export default () => ({ allocate() {} });');
  await sweep(file('g.json', GRID), { out: file('runs'), threads: 1 });
  const cases = Object.entries(FLAGS).flatMap(([line, flags]) =>
    Object.entries(flags).map(([flag, [target, pattern, stubs]]) => ({
      words: `${line} ${flag}`.split(' '),
      target,
      pattern,
      stubs,
    })),
  );
  const { stdout, stderr } = spawnSync(process.execPath, [join(ROOT, 'test/support/arrivals.mjs')], {
    cwd: file(''),
    input: JSON.stringify(cases),
    encoding: 'utf8',
  });
  expect(stdout.trimEnd().split('\n').at(-1), stderr.slice(-500)).toBe('[]');
});

test.each(Object.entries(FLAGS))('no flag of %s is left out of that test', async (line, flags) => {
  const [command] = line.split(' ');
  const offered = (await attempt([command, '--help'])).printed.match(/(?<=^ {2})--[\w-]+/gm);
  const followed = new Set(Object.keys(flags).map((flag) => flag.split(/[ =]/)[0]));
  expect([...followed].sort()).toEqual(offered.sort());
});

afterEach(() => vi.restoreAllMocks());

test.each([
  ['compare @ --details --seeds 2', '--details'],
  ['compare @ --baseline abs', '--baseline'],
  ['bench --threshold 5 --filter none', '--threshold'],
  ['sweep @ --out @ --merge a --no-gather', '--no-gather'],
  ['sweep @ --out @ --shard 1/2 --gather', '--shard'],
  ['sweep @ --merge a --dry-run', '--merge'],
])('%s says that %s has no effect', async (line, flag) => {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  await attempt(line.split(' ').map((word) => word.replace('@', file('missing'))));
  expect(write).toHaveBeenCalledWith(expect.stringContaining(`warning: ${flag}: has no effect`));
});

test('so does the library, of LaTeX options where it writes no LaTeX', async () => {
  const [scenario, onWarning] = [loadScenario(SMALL), vi.fn()];
  await formatComparison(scenario, await compare(scenario), 'csv', { caption: 'Mine', onWarning });
  await sweep({ scenario: SMALL }, { dryRun: true, latex: { caption: 'Mine' }, onWarning });
  expect(onWarning.mock.calls.flat()).toEqual([
    'formatComparison: caption has no effect without the format latex.',
    'sweep: latex has no effect without tables: true.',
  ]);
});
