import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadScenario, record, solve, verify } from '../../../dist/index.js';
import { json, run } from '../../support/command.js';
import { ROOT, reference, referenceScenario, scratch } from '../../support/files.js';
import { hasPython, python } from '../../support/python.js';

const file = scratch();
const tiny = referenceScenario('tiny');
const short = loadScenario('paper', { periods: 400, set: { 'guarantee.missRate': 0.04 } });

async function certified(scenario, options) {
  const { certificate, ...optimum } = await solve(scenario, { ...options, certificate: true, relax: false });
  return { optimum, certificate: JSON.parse(JSON.stringify(certificate)) };
}

const refusals = (scenario, certificate) =>
  verify(scenario, certificate)
    .checks.filter(({ holds }) => !holds)
    .map(({ name }) => name);

test.each(
  reference('optima').filter(({ scenario }) => ['three-operators', 'outages', 'overloaded'].includes(scenario)),
)('$scenario, $sharing, $guarantee: the certificate is accepted, and holds the reference', async (wanted) => {
  const scenario = loadScenario(referenceScenario(wanted.scenario));
  const { optimum, certificate } = await certified(scenario, { ...wanted, gap: 1e-2, method: 'decomposed' });
  expect(verify(scenario, certificate)).toMatchObject({ passed: true, lower: optimum.lower });
  if (optimum.proof === 'certificate')
    expect(certificate).toMatchObject({ status: wanted.status, upper: optimum.upper });
  if (wanted.status === 'optimal') expect(certificate.upper).toBeGreaterThanOrEqual(wanted.lower - 1e-6);
});

describe.each([
  ['static', 'hinge', short],
  ['dynamic', 'cvar', short],
  ['static', 'exact', short],
  [
    'dynamic',
    'exact',
    loadScenario('paper', { periods: 400, set: { 'cells.*.channel': { model: 'levels', mbps: [4, 10, 25] } } }),
  ],
  [
    [
      [
        [20, 0],
        [2, 18],
      ],
      [
        [18, 2],
        [0, 20],
      ],
    ],
    'off',
    short,
  ],
])('%j sharing, %s', (sharing, guarantee, scenario) => {
  test('a figure that claims more, or changed evidence, is refused', async () => {
    const { certificate } = await certified(scenario, { sharing, guarantee, gap: 3e-3 });
    const { lower, upper, bound, schedule } = certificate;
    const scaled = (value) =>
      JSON.parse(JSON.stringify(value), (_, each) => (typeof each === 'number' ? 0.9 * each : each));
    expect(refusals(scenario, certificate)).toEqual([]);
    expect(refusals(scenario, { ...certificate, upper: upper - 1e-7 })).toEqual(['upper']);
    expect(refusals(scenario, { ...certificate, lower: lower + 1e-3 })).toEqual(['lower']);
    expect(refusals(scenario, { ...certificate, gap: 1e-16, upper: upper + 1e-6 })).toEqual(['status']);
    expect(refusals(scenario, { ...certificate, status: 'infeasible' })).toEqual(['infeasible']);
    expect(refusals(scenario, { ...certificate, bound: scaled(bound) })).toEqual(['upper']);
    expect(refusals(scenario, { ...certificate, bound: null, schedule: null })).toEqual(['lower', 'upper']);
    expect(refusals(scenario, { ...certificate, schedule: { ...schedule, floorMbps: [[1]] } })).toEqual(['lower']);
    if (guarantee !== 'off')
      expect(refusals(scenario, { ...certificate, schedule: scaled(schedule) })).toEqual(['lower']);
    if (guarantee !== 'exact') return;
    // However weak the claim, evidence that does not cover the question proves nothing.
    const weak = { ...certificate, status: 'limit', lower: null, upper: 1e9 };
    expect([bound.kind, refusals(scenario, weak)]).toEqual([sharing === 'static' ? 'cells' : 'pools', []]);
    const halved = (piece) => ({ ...piece, upTo: piece.upTo / 2 });
    const misfits =
      sharing === 'static'
        ? [
            { sharing: 'dynamic', bound: { ...bound, pieces: bound.pieces.map((own) => own.slice(-1)) } },
            { bound: { ...bound, pieces: bound.pieces.map((own) => own.map(halved)) } },
          ]
        : [{ bound: { ...bound, regions: bound.regions.map((region) => ({ ...region, reach: 39 })) } }];
    for (const misfit of [...misfits, { guarantee: 'off' }])
      expect(refusals(scenario, { ...weak, ...misfit })).toEqual(['upper']);
  });
});

test('a proof of infeasibility does not pass for a weaker guarantee, or for more sharing', async () => {
  const { certificate } = await certified(short, { sharing: 'none' });
  expect(verify(short, certificate)).toMatchObject({ passed: true, status: 'infeasible' });
  expect(refusals(short, { ...certificate, guarantee: 'off' })).toEqual(['infeasible']);
  expect(refusals(short, { ...certificate, sharing: 'static' })).toEqual(['infeasible']);
  for (const clients of [[31], []])
    expect(refusals(short, { ...certificate, bound: { kind: 'alone', clients } })).toEqual(['infeasible']);
});

test('after branch and bound, the file states the looser bound that needs no solver', async () => {
  const scenario = loadScenario(tiny);
  const { optimum, certificate } = await certified(scenario, { guarantee: 'exact', method: 'direct', solver: 'glpk' });
  expect(optimum.proof).toBe('branch-and-bound');
  expect(certificate.upper).toBeGreaterThan(optimum.upper);
  expect(verify(scenario, certificate)).toMatchObject({ passed: true, status: 'limit' });
});

test("the commands: the paper's certificate is small, and serves only its own scenario", () => {
  const { lower, upper } = json(['solve', '--certificate', file('paper.json')]);
  expect(statSync(file('paper.json')).size).toBeLessThan(200_000);
  expect(json(['verify', 'paper', file('paper.json')])).toMatchObject({ passed: true, lower, upper });
  expect(run(['verify', 'paper', file('paper.json'), '--seed', '2'])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/other rules or packets/),
  });
  const lenient = verify(loadScenario('paper', { set: { 'guarantee.missRate': 0.06 } }), file('paper.json'));
  expect([lenient.passed, JSON.stringify(lenient)]).toEqual([false, expect.stringMatching(/other rules or packets/)]);
  expect(run(['verify', 'paper', file('cut.json', '{"version": 1, "lower"')])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/cut\.json/),
  });
});

test('a stored certificate of version 1 is still accepted', () => {
  expect(verify(loadScenario(tiny), join(ROOT, 'fixtures/formats/certificate.json'))).toMatchObject({
    passed: true,
    status: 'optimal',
  });
});

test('verify loads no solver and no search', () => {
  const loaded = new Set([join(ROOT, 'src/optimum/proof/verify.js')]);
  for (const path of loaded) {
    const code = readFileSync(path.replace(/js$/, 'ts'), 'utf8').replace(/^(im|ex)port type [^;]*;/gm, '');
    for (const [, name] of code.matchAll(/(?:from |import\()'(\.[^']+)'/g)) loaded.add(join(dirname(path), name));
  }
  expect(loaded).toContain(join(ROOT, 'src/optimum/proof/audit.js'));
  const ofOptima = [...loaded].filter((path) => /src.(lp|optimum)/.test(path));
  expect(ofOptima.filter((path) => !/src.optimum.(proof|problem|guarantees)./.test(path))).toEqual([]);
});

test('a false bound is a fault of ours, and no answer', () => {
  cpSync(join(ROOT, 'dist'), file('broken/dist'), { recursive: true });
  cpSync(join(ROOT, 'package.json'), file('broken/package.json'));
  symlinkSync(join(ROOT, 'node_modules'), file('broken/node_modules'), 'junction');
  const path = file('broken/dist/setup/joined-modules.js');
  const source = readFileSync(path, 'utf8');
  writeFileSync(path, source.replace('const upper = (', 'const upper = 0.9 * ('));
  expect(readFileSync(path, 'utf8')).not.toBe(source);
  for (const more of [[], ['--time-limit', '6000']]) {
    const words = [file('broken/dist/cli/main.js'), 'solve', '--periods', '400', ...more];
    expect(spawnSync(process.execPath, words, { encoding: 'utf8' })).toMatchObject({
      status: 3,
      stdout: '',
      stderr: expect.stringMatching(/passed the audit, but the certificate allows at most/),
    });
  }
});

describe.skipIf(!hasPython('numpy'))('the NumPy checker', () => {
  const script = join(ROOT, 'docs/examples/check_certificate.py');

  /** One Python for all of the files. */
  function verdicts(scenario, certificates) {
    const paths = certificates.map((stated, place) => file(`stated-${place}.json`, stated));
    const code = `import runpy, sys, warnings
warnings.simplefilter("ignore")
verdict = runpy.run_path(sys.argv[1])["verdict"]
for path in sys.argv[3:]: print(verdict(sys.argv[2], path))`;
    const words = ['-c', code, script, file('recorded.json', record(scenario)), ...paths];
    const { stdout, stderr } = spawnSync(python, words, { encoding: 'utf8' });
    expect(stderr).toBe('');
    return stdout.trimEnd().split('\n');
  }

  test.each([
    [join(ROOT, 'fixtures/solver/one-class.json'), 'dynamic', 'optimal'],
    [referenceScenario('mixed-channels'), 'static', 'optimal'],
    [referenceScenario('paper-40'), 'none', 'infeasible'],
    [referenceScenario('outages'), 'static', 'infeasible'],
    [referenceScenario('outages'), 'periodic', 'infeasible'],
  ])('agrees on %s, %s', async (path, sharing, status) => {
    const scenario = loadScenario(path);
    const { certificate } = await certified(scenario, { sharing });
    const changes =
      status === 'infeasible'
        ? [{ bound: null }, { status: 'optimal' }, { bound: { kind: 'alone', clients: [] } }]
        : [{ upper: certificate.upper - 1e-5 }, { lower: certificate.lower + 1e-5 }, { status: 'infeasible' }];
    expect(verdicts(scenario, [certificate, ...changes.map((change) => ({ ...certificate, ...change }))])).toEqual([
      expect.stringMatching(`^Proven: ${status}`),
      ...changes.map(() => expect.stringMatching(/^NOT proven: /)),
    ]);
  });

  test('follows periodic sharing, with a short first and last stage', async () => {
    const scenario = loadScenario(referenceScenario('mixed-channels'), { set: { warmup: 0.2 } });
    const { certificate } = await certified(scenario, { sharing: 'periodic', hyperperiod: 7 });
    const changes = [
      { upper: certificate.upper - 1e-5 },
      { lower: certificate.lower + 1e-5 },
      { hyperperiod: 1, lower: null, status: 'limit' },
      ...[8, 0, 7.5, '7', null, 1e15].map((hyperperiod) => ({ hyperperiod })),
    ];
    expect(verdicts(scenario, [certificate, ...changes.map((change) => ({ ...certificate, ...change }))])).toEqual([
      expect.stringMatching(/^Proven: optimal/),
      ...changes.map(() => expect.stringMatching(/^NOT proven: /)),
    ]);
  });

  test('calls nothing optimal that is not, and has a verdict for any file', async () => {
    const scenario = loadScenario(tiny);
    const { certificate } = await certified(scenario, {});
    const { bound, schedule } = certificate;
    const wide = { lower: 1, upper: 1000 };
    const scaled = (table, factor) => table.map((row) => row.map((value) => (1 + value) * factor));
    const changes = [
      { lower: null, upper: null, bound: null, schedule: null },
      { lower: null },
      { upper: null },
      ...[1e-4, 1, 1000].map((gap) => ({ ...wide, gap })),
      ...[null, '1', true].map((gap) => ({ gap })),
      { status: 'limit', lower: null, upper: null },
      { status: 'Optimal' },
      { sharing: 'periodic' },
      { guarantee: 'exact' },
      { version: 2 },
      { lower: [certificate.lower] },
      ...[1, 'x', [], { kind: 'prices' }].flatMap((part) => [{ bound: part }, { schedule: part }]),
      ...[[], [[1]], null].flatMap((list) => [
        ...['prices', 'tolls', 'weights'].map((key) => ({ bound: { ...bound, [key]: list } })),
        ...['floorMbps', 'lending'].map((key) => ({ schedule: { ...schedule, [key]: list } })),
      ]),
      ...[-1, 0.5, 1e9].map((packet) => ({ schedule: { ...schedule, shortPackets: [packet], shortSlots: [0] } })),
      ...[1e20, 1e308].map((factor) => ({
        status: 'infeasible',
        bound: { ...bound, prices: scaled(bound.prices, factor / 100), weights: scaled(bound.weights, factor / 100) },
      })),
    ];
    const text = JSON.stringify(certificate);
    const files = [
      ...changes.map((change) => ({ ...certificate, ...change })),
      ...['', '[]', '{}', 'null', '['.repeat(1e5), text.slice(0, 200), Uint8Array.of(0xff, 0, 0x80)],
      ...['NaN', 'Infinity', `1${'0'.repeat(400)}`].map((word) => text.replace(/"upper":[^,]+/, `"upper":${word}`)),
    ];
    expect(verdicts(scenario, [`\ufeff${text}`, { ...certificate, ...wide, status: 'limit' }, ...files])).toEqual([
      expect.stringMatching(/^Proven: optimal within a gap of 0.0001/),
      expect.stringMatching(/^Proven: limit/),
      ...files.map(() => expect.stringMatching(/^NOT proven: /)),
    ]);
    const said = (...paths) => spawnSync(python, [script, ...paths], { encoding: 'utf8' });
    expect(said(file('recorded.json'), file('stated-0.json'))).toMatchObject({ status: 0, stderr: '' });
    expect(said(file('absent.json'), file('stated-0.json'))).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^NOT proven: .*absent.json is not a scenario/),
      stderr: '',
    });
  });
});
