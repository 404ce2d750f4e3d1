import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { listening } from '../../dist/hosts/reads/notes.js';
import { loadPolicy, loadScenario, simulate, sweep, validate } from '../../dist/index.js';
import { run, start } from '../support/command.js';
import { ROOT, scratch } from '../support/files.js';
import { limitOf, PATIENT } from '../support/patience.js';
import { isRunning } from '../support/processes.js';
import { hasPython } from '../support/python.js';

const file = scratch();
const MOMENTUM = join(ROOT, 'docs/examples/momentum.py');
const CLASSES = { 'cells.1.classes': [{ clients: 10, quality: { model: 'distortion', ceiling: 3, theta: 1.35 } }] };
const paper = (set = {}, periods = 100) => loadScenario('paper', { periods, set });
const withEnv = (env) => ({ env: { ...process.env, ...env } });
const play = (path, options = {}) => run(['simulate', '--periods', '60', '--policy', path, '--json'], options);

/** A policy whose exchange is these lines, of which the first is the file's fourth. */
const exchanging = (name, ...lines) =>
  file(
    `${name}.py`,
    `import os, sys\nclass Policy:\n    def exchange(self, report):\n${lines.map((line) => `        ${line}\n`).join('')}`,
  );
const notingPid = (name) => `open(${JSON.stringify(file(`${name}.pid`))}, "w").write(str(os.getpid()))`;
const pidOf = (name) => Number(readFileSync(file(`${name}.pid`), 'utf8'));
const expectGone = (name, pid = pidOf(name)) =>
  vi.waitFor(() => expect(isRunning(pid)).toBe(false), { timeout: 100_000 });

test('a missing interpreter is named, with the way to choose one', () => {
  for (const env of [{ BANDSHARE_PYTHON: file('no-python') }, { BANDSHARE_PYTHON: '', PATH: file('nowhere') }]) {
    const { status, stderr } = play(MOMENTUM, withEnv(env));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: .*momentum\.py: .*BANDSHARE_PYTHON.*\n$/)]);
  }
});

test.skipIf(process.platform === 'win32')("the manual's program in another language is a policy", () => {
  const [, script] = /```sh\n(#!.*?)```/s.exec(readFileSync(join(ROOT, 'docs/protocol.md'), 'utf8'));
  chmodSync(file('lend.sh', script), 0o755);
  const { policy, budgets } = JSON.parse(play(file('lend.sh')).stdout);
  expect([policy, budgets]).toEqual(['lend', [5, 35, 35, 5]]);
});

describe.skipIf(!hasPython())('a policy in Python', () => {
  test('momentum.py is the one shown, equals ABS at 0, and equals momentum.mjs otherwise', async () => {
    expect(readFileSync(join(ROOT, 'docs/python.md'), 'utf8')).toContain(readFileSync(MOMENTUM, 'utf8'));
    const policy = await loadPolicy(MOMENTUM);
    const still = paper({ ...CLASSES, 'policies.custom.momentum': 0, 'policies.abs.stepDecay': 0.5 }, 400);
    expect(simulate(still, { policy }).qoe).toBeCloseTo(simulate(still).qoe, 9);
    const twin = await loadPolicy(MOMENTUM.replace(/py$/, 'mjs'));
    expect(simulate(paper(), { policy }).qoe).toBeCloseTo(simulate(paper(), { policy: twin }).qoe, 9);
    expect(() => simulate(paper({ 'policies.custom.momentum': 'high' }), { policy })).toThrow(/Give a number/);
  });

  test('cells that are sent together get what they would one by one, though the policy reuses one list', async () => {
    const source = `
class Policy:
    inherits = "abs"
    def __init__(self, context):
        self.ra, self.slots, self.calls = context.ra, [0.0] * 5, 0
    def allocate(self, cell, budget):
        self.calls += 1
        price = self.ra(cell, budget * (1 - self.calls % 7 / 10))
        self.slots[:] = cell.slots
        cell.slots = self.slots
        return price
`;
    const scenario = loadScenario({
      periods: 45,
      regions: 5,
      defaults: { clients: 5, region: '*' },
      cells: [{ operator: 'A' }, { operator: 'B', arrivals: { rate: 0.9 } }],
    });
    // One that observes is called cell by cell.
    const sources = [source, `${source}    def observe(self, cell):\n        pass\n`];
    const [together, apart] = await Promise.all(
      sources.map((text, place) => loadPolicy(file(`${place}/many.py`, text))),
    );
    const played = simulate(scenario, { policy: together });
    expect(played).toEqual(simulate(scenario, { policy: apart }));
    expect([played.valid, played.budgets[0] < 20]).toEqual([true, true]);
  });

  test("a scheduler that asks for RA under its own debts is ABS's, and validate checks its claim", async () => {
    const source = `
class Policy:
    inherits = "abs"
    def __init__(self, context):
        self.ra, self.rules = context.ra, context.network.guarantee
        self.owed = [[0.0] * cell.clients for cell in context.network.cells]
        curve = context.network.curves[30]
        assert abs(curve.quality(0.9) - 1.65) < 1e-12 and abs(curve.rate_for(1.65) - 0.9) < 1e-12
        assert abs(curve.slope(0.9) - 1.35) < 1e-12
    def allocate(self, cell, budget):
        return self.ra(cell, budget, debts=self.owed[cell.index])
    def allocator_claim(self, cell):
        return {"v": 1, "debts": self.owed[cell.index]}
    def observe(self, cell):
        rules, owed = self.rules, self.owed[cell.index]
        for n in cell.packets:
            shortfall = max(0, rules.min_quality + rules.alpha - cell.quality[n])
            owed[n] = max(0, owed[n] + shortfall - rules.miss_rate * rules.alpha)
    def debts(self):
        return self.owed
`;
    const policy = await loadPolicy(file('debts.py', source));
    const curve = { model: 'distortion', ceiling: 3, theta: 1.35, offsetMbps: 0.1, exponent: 1 };
    const scenario = paper({ 'cells.1.classes': [{ clients: 10, quality: curve }] }, 60);
    const [own, abs] = [simulate(scenario, { policy }), simulate(scenario)];
    expect(own.qoe).toBeCloseTo(abs.qoe, 9);
    expect(own.finalDebts[2][0]).toBeCloseTo(abs.finalDebts[2][0], 9);
    const outcomes = async (choice) =>
      (await validate(scenario, { policy: choice })).checks.map(({ name, holds }) => [name, holds]);
    expect(await outcomes(policy)).toEqual(await outcomes('abs'));
  });

  test('one that only allocates, and inherits nothing, shares nothing', async () => {
    const example = readFileSync(join(ROOT, 'docs/examples/equal_slots.py'), 'utf8');
    expect(readFileSync(join(ROOT, 'docs/python.md'), 'utf8')).toContain(example);
    const source = example.replace('inherits = "abs"', '');
    // The other tests name their interpreter, and this one has it found on the PATH.
    vi.stubEnv('BANDSHARE_PYTHON', '');
    onTestFinished(() => void vi.unstubAllEnvs());
    const policy = await loadPolicy(file('equal.py', Buffer.from(`\ufeff${source}`, 'utf16le')));
    expect(simulate(paper(), { policy }).qoe).toBe(simulate(paper(), { policy: 'equal-split' }).qoe);
  });

  test('each run starts afresh, with chance fixed by the seed, and its process is gone when simulate returns', async () => {
    const source = `import os, random
runs = []
def create(context):
    runs.append(1)
    ${notingPid('chance')}
    def renegotiate(period, cells):
        lent = 5 * len(runs) * (random.random() + context.random()) + cells[0].count / 10
        return [20 - lent, lent, 0, 20, 20, 0, lent, 20 - lent]
    return context.inherit("abs", renegotiate=renegotiate)`;
    const policy = await loadPolicy(file('chance.py', source));
    const [first, again, other] = [1, 1, 2].map((seed) => simulate({ ...paper(), seed }, { policy }).budgets[0]);
    expect(isRunning(pidOf('chance'))).toBe(false);
    expect(again).toBe(first);
    expect(other).not.toBe(first);
  });

  test('prints go to standard error, however they are made, and no cache is left beside the file', () => {
    file('loud/helper.py', 'print("importing")');
    const path = exchanging('loud/loud', 'import helper', 'print({"error": 1}, end="")', 'os.write(1, b"raw")');
    const { status, stdout, stderr } = play(path);
    expect([status, JSON.parse(stdout).policy]).toEqual([0, 'loud']);
    expect(stderr).toBe(`importing\n${"{'error': 1}raw".repeat(2)}`);
    expect(readdirSync(file('loud')).sort()).toEqual(['helper.py', 'loud.py']);
  });

  test.each([
    ['1 / 0', /exchange failed in period 20: ZeroDivisionError: division by zero \(bad\.py:4\)/],
    ['return (', /bad\.py: cannot be loaded: SyntaxError: .*\(bad\.py:\d\)/],
  ])('%s is bad input, with no trace of our own code', (line, message) => {
    const { status, stdout, stderr } = play(exchanging('bad', line));
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/bandshare_policy|^\s+at /m);
  });

  test.each([
    ['input()', /EOFError/],
    ['import no_such_module', /Install it for .*BANDSHARE_PYTHON/],
    ['return [1, 2]', /2 × 2 × 2 finite numbers/],
    ['return [float("nan")] * 8', /NaN or infinite/],
    ['return object()', /cannot be sent/],
    ['sys.exit(0)', /it called exit\(0\) \(bad\.py:4\)/],
    ['os._exit(0)', /its process ended \(exit code 0\)/],
  ])('%s fails the run', async (line, message) => {
    const policy = await loadPolicy(exchanging('bad', line));
    const played = (async () => simulate(paper(), { policy }))();
    await expect(played).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
    await expect(played).rejects.not.toThrow(/bandshare_policy|^\s+at /m);
  });

  test.each([
    ['x = 1', /neither create\(context\) nor a class Policy/],
    ['declaredSettings = {}', /declared_settings may be meant/],
    ['def create(context): pass', /returned nothing/],
    ['class Policy: pass', /decides nothing/],
    ['class Policy:\n  def exchnge(self, report): pass', /exchange may be meant/],
    ['class Policy:\n  initialSharing = []', /initial_sharing may be meant/],
    ['class Policy:\n  async def exchange(self, report): pass', /must be synchronous/],
    ['class Policy:\n  def allocate(self, cell, budget): return [1]', /must write to cell\.slots/],
    ['class Policy:\n  def allocate(self, cell, budget): cell.slots = [1]', /list of 30 finite numbers/],
    ['def create(context): return context.inherit("abs", step=print)', /no part called step/],
    ['def create(context): context.project([1])', /2 × 2 × 2 finite numbers \(shape\.py:1\)/],
  ])('a policy of the wrong shape is refused: %s', async (source, message) => {
    const played = loadPolicy(file('shape.py', source)).then((policy) => simulate(paper(), { policy }));
    await expect(played).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  });

  test('a hang is stopped, with its line', PATIENT, (context) => {
    const path = exchanging('hang', notingPid('hang'), 'while True: __import__("time").sleep(0.01)');
    const seconds = limitOf(context, 1);
    const { status, stderr } = play(path, withEnv({ BANDSHARE_POLICY_TIMEOUT: String(seconds) }));
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining(`no reply in ${seconds} s, and was stopped at hang.py:5`),
    ]);
    expect(isRunning(pidOf('hang'))).toBe(false);
  });

  // On Linux it waits in native code that keeps the interpreter's lock, so no other Python thread can run.
  const SPIN =
    process.platform === 'linux' ? 'import ctypes; ctypes.PyDLL(None).sleep(1000)' : 'while True: os.getpid()';

  test('its process does not outlive a simulator that is killed', async () => {
    const child = start(['simulate', '--policy', exchanging('orphan', notingPid('orphan'), SPIN)]);
    await vi.waitFor(() => expect(pidOf('orphan')).toBeGreaterThan(0), { timeout: 100_000 });
    child.kill('SIGKILL');
    await expectGone('orphan');
  });

  test('a sweep plays it, and ends its process with a job that overruns', PATIENT, async (context) => {
    const policies = ['abs', MOMENTUM, exchanging('slow', notingPid('slow'), SPIN)];
    const plan = {
      scenarios: ['paper'],
      seeds: 1,
      set: { periods: 60, 'policies.custom.momentum': 0 },
      optima: [],
      timeLimit: limitOf(context, 0.1),
      policies,
    };
    const out = file(`runs-${plan.timeLimit}`);
    await sweep(file('sweep.json', plan), { out, threads: 1 });
    await expectGone('slow');
    const rows = parse(readFileSync(join(out, 'results.csv')), { columns: true });
    expect(rows.map(({ status }) => status)).toEqual(['ok', 'ok', 'timeout']);
    expect(Number(rows[1].qoe)).toBeCloseTo(Number(rows[0].qoe), 9);
  });

  async function readsOf(path) {
    const policy = await loadPolicy(path);
    const reads = { paths: [], variables: [], unknowable: [] };
    const listener = {
      read: (kind, name) => (kind === 'variable' ? reads.variables : reads.paths).push(name),
      unknowable: (reason) => reads.unknowable.push(reason),
    };
    listening(listener, () => simulate(paper(), { policy }));
    return reads;
  }

  test('it reports what it read, imported, listed and looked for, but not what it wrote', async () => {
    const read = [file('reads/weights.json', '1'), file('reads/helper.py', ''), file('reads/parts')];
    file('reads/parts/one', '');
    const reads = await readsOf(
      exchanging(
        'reads/reader',
        'import helper, pathlib, importlib.util',
        'here = pathlib.Path(__file__).resolve().parent',
        '(here / "weights.json").read_text(), list(here.glob("parts/*")), (here / "absent").exists()',
        'importlib.util.find_spec("optional"), os.getenv("STEP"), (here / "log").write_text("x")',
      ),
    );
    expect(reads.paths).toEqual(expect.arrayContaining([...read, file('reads/absent'), file('reads/optional.py')]));
    expect(reads.paths).not.toContain(file('reads/log'));
    expect(reads).toMatchObject({ variables: expect.arrayContaining(['STEP']), unknowable: [] });
  });

  test.each(['os.system("exit 0")', 'import sqlite3; sqlite3.connect(":memory:")', 'open(__file__, "a").write("\\n")'])(
    'after %s, what it read is unknown',
    async (line) => expect((await readsOf(exchanging('opaque', line))).unknowable).toHaveLength(1),
  );
});
