import { describe, expect, test } from 'vitest';
import { loadScenario, solve } from '../../dist/index.js';
import { poseProblem } from '../../dist/optimum/problem/pose.js';
import { audit } from '../../dist/optimum/proof/audit.js';
import { Bracket } from '../../dist/optimum/proof/bracket.js';
import { certify } from '../../dist/optimum/proof/certificate.js';
import { search } from '../../dist/optimum/search.js';
import { randomStream } from '../../dist/scenario/random.js';
import { UNEQUAL } from '../support/closed-forms.js';
import { reference, referenceScenario } from '../support/files.js';
import { expectFeasible, expectOverlap } from '../support/model.js';
import { CHANNELS, randomScenario, seeds } from '../support/random-scenario.js';

function expectRising(optima) {
  for (const [place, optimum] of optima.slice(1).entries())
    expect(optima[place].lower ?? -Infinity).toBeLessThanOrEqual((optimum.upper ?? -Infinity) + 1e-6);
}

test.each(seeds(16))('seed %i: the methods agree, and the orderings hold', async (seed) => {
  const scenario = loadScenario(randomScenario(seed, 6));
  const table = [];
  for (const sharing of ['none', 'static', 'dynamic']) {
    const row = [];
    for (const guarantee of ['hinge', 'cvar', 'exact', 'off']) {
      const options = { sharing, guarantee, schedule: true, relax: false, gap: guarantee === 'exact' ? 1e-3 : 1e-4 };
      const both = [await solve(scenario, { ...options, method: 'direct' })];
      if (guarantee !== 'exact') both.push(await solve(scenario, { ...options, method: 'decomposed' }));
      expect(both[0].status).not.toBe('limit');
      expectOverlap(both[0], both.at(-1));
      for (const optimum of both) if (optimum.schedule) expectFeasible(scenario, optimum);
      row.push(both[0]);
    }
    expectRising(row);
    table.push(row);
  }
  for (const column of table[0].keys()) expectRising(table.map((row) => row[column]));
});

test.each(seeds(10))('seed %i: on either side of the highest feasible Qmin, the methods agree', async (seed) => {
  const input = randomScenario(100 + seed);
  for (const cell of input.cells) Object.assign(cell, { arrivals: { rate: 0.7 }, channel: CHANNELS[1] });
  const at = (minQuality) => loadScenario(input, { set: { 'guarantee.minQuality': minQuality } });
  const sharing = seed % 2 ? 'static' : 'dynamic';
  const { feasible, infeasible } = (await solve(at(2.8), { sharing })).infeasibility.minQuality;
  expect(infeasible - feasible).toBeLessThan(0.0011);
  const barely = [];
  for (const method of ['direct', 'decomposed']) {
    barely.push(await solve(at(feasible), { sharing, method, schedule: true }));
    expectFeasible(at(feasible), barely.at(-1));
    expect((await solve(at(infeasible), { sharing, method, relax: false })).status).toBe('infeasible');
  }
  expectOverlap(barely[0], barely[1]);
});

test('prices that are wrong, or random, never give a bound below the optimum', async () => {
  const random = randomStream('prices');
  for (const wanted of reference('optima').filter(
    ({ scenario, status }) => ['tiny', 'outages', 'three-operators'].includes(scenario) && status === 'optimal',
  )) {
    const problem = poseProblem(loadScenario(referenceScenario(wanted.scenario)), wanted);
    for (const spread of [0.1, 0.5, 2, 8]) {
      const slots = new Float64Array(problem.packets.starts.length - 1).map(() => Math.exp(spread * (random() - 0.5)));
      const tolls = new Float64Array(problem.network.operators ** 2).map(() => spread * (random() - 0.5));
      expect(certify(problem, { slots, tolls }).upper).toBeGreaterThanOrEqual(wanted.lower - 1e-7);
    }
  }
});

test('the audit names each rule that a tampered schedule breaks', async () => {
  const request = { sharing: 'static', guarantee: 'hinge', gap: 1e-4, deadline: Infinity };
  const problem = poseProblem(loadScenario(referenceScenario('tiny')), request);
  const { schedule } = await search(problem, request);
  const faultAfter = (key, change) => audit(problem, { ...schedule, [key]: schedule[key].map(change) }).fault;
  expect(audit(problem, schedule).fault).toBeUndefined();
  expect(faultAfter('sharing', (slots, index) => (index === 0 ? -1e-6 : slots))).toBe('(2)');
  expect(faultAfter('sharing', (slots, index) => slots + (index === 0 ? 1e-6 : 0))).toBe('(3)');
  expect(faultAfter('slots', (slots) => slots + 1e-6)).toBe('(4)');
  expect(faultAfter('slots', (slots, index) => (index === 0 ? Number.NaN : slots))).toBe('(4)');
  expect(faultAfter('sharing', (_, index) => [3, 1, 0, 4, 4, 0, 0, 4][index])).toBe('(7)');
  expect(faultAfter('slots', (slots) => slots * 0.999)).toBe('the hinge guarantee');
});

test('the audit holds a schedule to the given sharing, to every period, and to slots of 0 or more', () => {
  const faultOf = (sharing, change) => {
    const problem = poseProblem(loadScenario(referenceScenario('tiny')), { sharing, guarantee: 'off' });
    const periods = sharing === 'dynamic' ? problem.packets.periods : 1;
    const schedule = {
      slots: new Float64Array(problem.packets.mbps.length),
      sharing: Float64Array.from(Array(periods).fill([4, 0, 0, 4, 4, 0, 0, 4]).flat()),
    };
    change(schedule);
    return audit(problem, schedule).fault;
  };
  const swap = ({ sharing }) => sharing.set([3, 1, 0, 4, 4, 0, 1, 3]);
  expect([faultOf('static', swap), faultOf('none', swap)]).toEqual([undefined, 'the given sharing']);
  expect(faultOf('dynamic', () => {})).toBeUndefined();
  expect(faultOf('dynamic', ({ sharing }) => sharing.fill(4.001, -1))).toBe('(3)');
  expect(faultOf('static', ({ slots }) => slots.fill(-1e-3, -1))).toBe('(4)');
});

describe('a weak client held at its allowance', () => {
  const problem = poseProblem(loadScenario(UNEQUAL), { sharing: 'none', guarantee: 'hinge' });
  const quality = (mbps) => Math.log((mbps + 0.1) / 0.4) / 0.8;
  /** Its share of the slots, when its 10 packets together fall `excess` further short than they may. */
  const shareAt = (excess) => (0.4 * Math.exp(0.8 * (0.308 - 0.2 * 0.008 - excess / 10)) - 0.1) / 0.6;
  const scheduleAt = (excess) => ({
    slots: Float64Array.from({ length: 20 }, (_, packet) => 20 * (packet % 2 ? shareAt(excess) : 1 - shareAt(excess))),
    sharing: Float64Array.of(20),
  });
  const strongMbps = 10 * (1 - shareAt(0));
  const optimum = quality(0.6 * shareAt(0)) + quality(strongMbps);

  test('passes the audit within 1e-6, and no further', () => {
    expect([0.9e-6, 1.1e-6].map((excess) => audit(problem, scheduleAt(excess)).fault)).toEqual([
      undefined,
      'the hinge guarantee',
    ]);
  });

  test('is proven optimal by the price that the strong client pays, and a negative weight proves no less', () => {
    const prices = { slots: new Float64Array(10).fill(1.25 / (strongMbps + 0.1) / 2), tolls: Float64Array.of(0) };
    const { upper, weights } = certify(problem, prices);
    expect(upper).toBeCloseTo(optimum, 7);
    expect(certify(problem, { ...prices, weights: weights.with(0, -5) }).upper).toBeGreaterThanOrEqual(optimum);
  });

  test("outweighs a solver's claim that lies below its schedule", () => {
    const bracket = new Bracket(problem, { gap: 1e-4, deadline: Infinity });
    bracket.offerSchedule(scheduleAt(0));
    for (const claim of [optimum + 1, optimum - 0.1]) bracket.offerClaim(claim);
    expect([bracket.status, bracket.upper]).toEqual(['limit', optimum + 1]);
  });
});
