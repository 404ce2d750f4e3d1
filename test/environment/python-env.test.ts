import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { loadPolicy, loadScenario, simulate } from '../../dist/index.js';
import { ROOT, scratch } from '../support/files.js';
import { isRunning } from '../support/processes.js';
import { hasPython, runPython } from '../support/python.js';

const file = scratch();

/** Runs the code with warnings as errors, and returns what it gave to `show`. */
function shown(code, options = {}) {
  const preamble = `import json, os, warnings, gymnasium, numpy as np, bandshare
warnings.simplefilter("error")
def show(value): print(json.dumps(value), flush=True)
def refusal(action):
    try: action()
    except Exception as error: return f"{type(error).__name__}: {error}"
`;
  const { stdout, stderr } = runPython(preamble + code, options);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

describe.skipIf(!hasPython('gymnasium'))('the Gymnasium environment', () => {
  test("passes Gymnasium's checker without a warning, made either way", () => {
    const shapes = shown(`
from gymnasium.utils.env_checker import check_env
envs = [bandshare.Env("paper"), gymnasium.make(bandshare.ENV_ID, scenario="day-night", normalize_actions=True).unwrapped]
for env in envs: check_env(env)
show([[env.observation_space.shape, env.action_space.shape] for env in envs])`);
    expect(shapes).toEqual([
      [[16], [2, 2, 2]],
      [[24], [12]],
    ]);
  });

  test.each(['sync', 'async'])("a %s vector of them repeats compare's seeds, and starts new episodes", (mode) => {
    const { qoe, misses, seeds } = shown(`
envs = gymnasium.make_vec(bandshare.ENV_ID, 2, "${mode}", periods=40)
_, info = envs.reset(seed=5)
_, _, _, _, last = [envs.step(info["sharing"]) for _ in range(2)][-1]
_, _, _, _, fresh = envs.step(info["sharing"])
envs.close()
show({"qoe": last["scores"]["qoe"].tolist(), "misses": last["misses"].tolist(), "seeds": fresh["seed"].tolist()})`);
    for (const [place, seed] of [5, 6].entries()) {
      const expected = simulate(loadScenario('paper', { periods: 40, seed }), { policy: 'fixed-sharing' });
      expect(qoe[place]).toBeCloseTo(expected.qoe, 9);
      expect(misses[place]).toEqual(expected.hyperperiods[1].misses);
    }
    expect(new Set(seeds.filter((seed) => seed >= 1e6)).size).toBe(2);
  });

  test('an agent scores as a policy exactly what it scores in the environment', async () => {
    const agent = `import numpy as np, bandshare
options = dict(hyperperiod=7, scheduler="abs-exact", normalize_actions=True)
def act(seen): return np.tanh(np.random.default_rng(0).normal(size=(8, 16)) @ seen)
create = bandshare.agent_policy(act, **options)
`;
    const qoe = shown(`${agent}
with bandshare.Env("paper", periods=100, **options) as env:
    (seen, info), truncated = env.reset(seed=3), False
    while not truncated: seen, _, _, truncated, info = env.step(act(seen))
show(info["scores"]["qoe"])`);
    const policy = await loadPolicy(file('agent.py', agent));
    expect(simulate(loadScenario('paper', { periods: 100, seed: 3 }), { policy }).qoe).toBe(qoe);
  });

  test('bad input raises, and the environment goes on', () => {
    const messages = shown(`
import pathlib, pickle
cells = [{"operator": "A", "region": "x", "clients": np.int64(2), "arrivals": {"rate": 1}, "channel": {"mbps": 5}}]
env = pickle.loads(pickle.dumps(bandshare.Env({"periods": 40, "cells": cells})))
early = refusal(lambda: env.step([20]))
env.reset()
refused = [refusal(lambda: env.step(action)) for action in ([1, 2], [np.nan])]
packets = env.step([20])[4]["packets"].tolist()
env.close(); env.close()
show([early, *refused, packets, refusal(env.reset), refusal(lambda: bandshare.Env(pathlib.Path("papr")))])`);
    const patterns = [/^ResetNeeded/, /^InputError.*shape/, /^InputError.*NaN/, /closed/, /Did you mean "paper"/];
    expect(messages).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)).toSpliced(3, 0, [40]));
  });

  test('no process is left after close, collection, or the sudden end of Python', async () => {
    const { states, pid } = shown(`
envs = [bandshare.Env() for _ in range(3)]
processes = [env._simulator._process for env in envs]
envs[0].close()
del envs[1]
show({"states": [process.poll() is None for process in processes], "pid": processes[2].pid})
os._exit(0)`);
    expect(states).toEqual([false, false, true]);
    await vi.waitFor(() => expect(isRunning(pid)).toBe(false), { timeout: 100_000 });
  });

  test('an installed copy finds the clone that it came from, and says what is missing', () => {
    cpSync(join(ROOT, 'src/python'), file('site'), { recursive: true });
    file('site/bandshare-0.dist-info/METADATA', 'Name: bandshare\nVersion: 0\n');
    file('site/bandshare-0.dist-info/direct_url.json', { url: pathToFileURL(join(ROOT, 'src/python')).href });
    file('unbuilt/package.json', '{}');
    file('unbuilt/src/python/bandshare/__init__.py', '');
    const outcomes = shown(
      `
outcomes = [refusal(bandshare.Env)]
for name, value in [("BANDSHARE_HOME", "unbuilt"), ("BANDSHARE_HOME", "site"), ("PATH", "site")]:
    os.environ[name] = value
    outcomes.append(refusal(bandshare.Env))
show(outcomes)`,
      { cwd: file(''), env: { PYTHONPATH: file('site') } },
    );
    const patterns = [/not built.*npm install/, /does not hold/, /needs Node\.js/];
    expect(outcomes).toEqual([null, ...patterns.map((pattern) => expect.stringMatching(pattern))]);
  });

  test("the manual's loop runs", () => {
    const [, code] = /```python\n(import bandshare\n.*?)```/s.exec(readFileSync(join(ROOT, 'docs/python.md'), 'utf8'));
    expect(Number(runPython(code).stdout)).toBeGreaterThan(45);
  });
});

test('the Python package has the version of the simulator', () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(readFileSync(join(ROOT, 'src/python/pyproject.toml'), 'utf8')).toContain(`version = "${version}"`);
});
