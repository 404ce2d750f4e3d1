import { expect, test } from 'vitest';
import { Environment, InputError, loadScenario, project, simulate } from '../../dist/index.js';
import { run } from '../support/command.js';
import { referenceScenario } from '../support/files.js';

const short = loadScenario('paper', { periods: 210 });
const LEND = [5, 15, 0, 20, 20, 0, 15, 5];

function episode(environment, seed, act) {
  const steps = [];
  let last = environment.reset({ seed });
  while (!last.truncated) {
    last = environment.step(act(last));
    steps.push(last);
  }
  return steps;
}

test.each(['paper', referenceScenario('three-operators'), referenceScenario('mixed-channels')])(
  'an agent that takes the step of ABS repeats its run: %s',
  (source) => {
    const scenario = loadScenario(source, { periods: 24, seed: 4, set: { 'policies.abs.hyperperiod': 7 } });
    const expected = simulate(scenario);
    const steps = episode(new Environment({ ...scenario, seed: 1 }), 4, ({ info: { sharing, prices } }) => {
      for (const [index, { region, operator }] of scenario.cells.entries())
        for (const row of sharing[scenario.regions.indexOf(region)])
          row[scenario.operators.indexOf(operator)] += scenario.policies.abs.stepSize * prices[index];
      return sharing;
    });
    expect(steps).toHaveLength(4);
    for (const [place, { reward, info, observation }] of steps.entries()) {
      const { qoe, misses, packets } = expected.hyperperiods[place];
      expect(reward).toBeCloseTo(qoe, 9);
      expect(info).toMatchObject({ misses, packets });
      expect(observation.filter((value) => !(value >= 0 && value <= 1))).toEqual([]);
    }
    expect(steps.at(-1).info.scores.qoe).toBeCloseTo(expected.qoe, 9);
  },
);

test('an action is projected, and the observation is the documented one', () => {
  const environment = new Environment(short);
  environment.reset();
  const point = [
    [
      [30, 9],
      [-4, 12],
    ],
    [
      [3, 3],
      [8, 1],
    ],
  ];
  const { info, observation } = environment.step(point);
  expect(info.sharing).toEqual(project({ point }));
  const price = info.prices[1] / 20;
  const wanted = [info.packets[1] / 600, info.misses[1] / info.packets[1], info.budgets[1] / 40, price / (1 + price)];
  expect(observation.slice(4, 8)).toEqual(wanted.map((value) => expect.closeTo(value, 12)));
});

test('the scheduler and the hyperperiod can be chosen', () => {
  const environment = new Environment(short, { scheduler: 'max-rate', hyperperiod: 100 });
  const steps = episode(environment, 2, ({ info }) => info.sharing);
  expect(steps.map(({ info }) => info.period)).toEqual([100, 200, 210]);
  expect(steps[2].info.scores.qoe).toBeCloseTo(simulate({ ...short, seed: 2 }, { policy: 'max-rate' }).qoe, 9);
});

test('without a seed, each episode takes the next one', () => {
  const environment = new Environment(short);
  expect([{}, {}, { seed: 9 }, {}].map((options) => environment.reset(options).info.seed)).toEqual([1, 2, 9, 10]);
});

test('bad input is refused, and leaves the episode as it was', () => {
  const environment = new Environment(short);
  expect(() => environment.step(LEND)).toThrow(/Call reset/);
  const [first] = episode(environment, 1, () => LEND);
  expect(() => environment.step(LEND)).toThrow(/Call reset/);
  environment.reset({ seed: 1 });
  for (const action of [[1, 2], LEND.with(0, Number.NaN), LEND.with(0, 1e300), undefined, 'lend'])
    expect(() => environment.step(action)).toThrow(InputError);
  expect(() => environment.reset({ seed: 0.5 })).toThrow(/whole number/);
  expect(environment.step(LEND)).toEqual(first);
  expect(() => new Environment('paper')).toThrow(/loadScenario/);
  expect(() => new Environment(short, { scheduler: 'abss' })).toThrow(/Did you mean "abs"/);
  expect(() => new Environment(short, { hyperperiod: 0 })).toThrow(/whole number/);
});

test('serve answers each line, and goes on after a bad one', () => {
  const calls = [
    { call: 'reset' },
    { call: 'open', version: 2 },
    { call: 'open', version: 1, periods: 210, id: 'x'.repeat(200_000) },
    { call: 'rest' },
    { call: 'reset', seed: 3 },
    { call: 'step', action: LEND },
  ];
  const { status, stdout } = run(['serve'], {
    input: `\ufeff[\r\n\r\n${calls.map((call) => JSON.stringify(call)).join('\r\n')}`,
  });
  const error = (pattern) => ({ error: expect.stringMatching(pattern) });
  expect(status).toBe(0);
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    error(/not a JSON object/),
    error(/Call open first/),
    error(/speaks 1/),
    { id: calls[2].id, steps: 11, observationSize: 16 },
    error(/Did you mean "reset"/),
    { info: { seed: 3 } },
    episode(new Environment(short), 3, () => LEND)[0],
  ]);
});
