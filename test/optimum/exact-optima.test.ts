import { describe, expect, test } from 'vitest';
import { loadScenario, solve } from '../../dist/index.js';
import { poseProblem } from '../../dist/optimum/problem/pose.js';
import { boundFrom } from '../../dist/optimum/proof/evidence.js';
import { search } from '../../dist/optimum/search.js';
import { randomStream } from '../../dist/scenario/random.js';
import { OUTAGES } from '../support/closed-forms.js';
import { reference, referenceScenario } from '../support/files.js';
import { expectFeasible } from '../support/model.js';
import { randomScenario, seeds } from '../support/random-scenario.js';

const exact = { guarantee: 'exact', relax: false };

/** The decomposed method alone, with no mixed-integer search after it. */
function bargain(scenario, sharing) {
  const request = { ...exact, sharing, gap: 1e-3, deadline: Infinity, extraWork: 0, withEvidence: true };
  return search(poseProblem(scenario, request), request);
}

function expectConsistent(found, truth) {
  if (truth.status === 'infeasible') return expect(found.lower).toBeNull();
  expect(found.status).not.toBe('infeasible');
  expect(found.lower ?? -Infinity).toBeLessThanOrEqual(truth.upper + 1e-6);
  expect(found.upper).toBeGreaterThanOrEqual(truth.lower - 1e-6);
}

test('on small random scenarios it agrees with the mixed-integer programme, and is mostly within 2%', async () => {
  const outcomes = [];
  for (const seed of seeds(12)) {
    // With six periods the last one's mixed-integer programme takes longer than all the others together.
    const input = randomScenario(200 + seed, seed === 11 ? 4 : 6);
    // Few slots for many packets, so that the guarantee binds.
    const cells = input.cells
      .slice(0, 4)
      .map((cell) => ({ ...cell, clients: 3, arrivals: { rate: 0.4 + (seed % 3) / 4 } }));
    const scenario = loadScenario({ ...input, cells, guarantee: { minQuality: 1.7, missRate: 0.4 } });
    for (const sharing of ['none', 'static', 'dynamic']) {
      const truth = await solve(scenario, { ...exact, sharing, method: 'direct', solver: 'glpk', gap: 1e-3 });
      const found = await bargain(scenario, sharing);
      expect(truth.status).not.toBe('limit');
      expectConsistent(found, truth);
      const close = found.lower !== null && found.upper - found.lower <= 0.02 * Math.max(1, Math.abs(found.upper));
      outcomes.push(found.status === 'infeasible' ? 'infeasible' : close ? found.evidence.kind : 'wide');
    }
  }
  expect(outcomes).toEqual(expect.arrayContaining(['infeasible', 'cells', 'pools']));
  expect(outcomes.filter((outcome) => outcome === 'wide').length).toBeLessThanOrEqual(4);
});

const CASES = reference('optima').filter(({ guarantee }) => guarantee === 'exact');

test.each(CASES)('$scenario, $sharing: it agrees with the reference, whatever its trees hold', async (wanted) => {
  const scenario = loadScenario(referenceScenario(wanted.scenario));
  const found = await bargain(scenario, wanted.sharing);
  expectConsistent(found, wanted);
  const { evidence } = found;
  if (wanted.status === 'infeasible' || !['cells', 'pools'].includes(evidence.kind)) return;
  const random = randomStream('trees');
  const scramble = (part) => ({
    ...part,
    penalties: part.penalties.map((penalty) => penalty * 2 * random()),
    trees: part.trees.map((entry) => (entry < 0 ? -1 - Math.floor(3 * random()) : entry * (0.8 + 0.4 * random()))),
  });
  for (let trial = 0; trial < 20; trial++) {
    const parts = {
      regions: evidence.regions?.map(scramble),
      pieces: evidence.pieces?.map((own) => own.map(scramble)),
    };
    const { upper } = boundFrom(poseProblem(scenario, wanted), { ...evidence, ...parts });
    expect(upper).toBeGreaterThanOrEqual(wanted.lower - 1e-6);
  }
});

describe('at full size', () => {
  // Each range runs from a schedule to a bound that a separate program found on the same draws.
  test.each([
    ['a constant channel', { mbps: 10 }, 47.614, 47.619],
    ['Rayleigh fading', { model: 'rayleigh', bandwidthMhz: 2, meanSnrDb: 20 }, 55.316, 55.336],
  ])('OPT-SS on %s reaches 1e-3 by a certificate', async (_, channel, least, most) => {
    const scenario = loadScenario('paper', { set: { 'cells.*.channel': channel } });
    const optimum = await solve(scenario, { ...exact, schedule: true });
    expect(optimum).toMatchObject({ status: 'optimal', gap: 1e-3, proof: 'certificate' });
    expect(optimum.upper - optimum.lower).toBeLessThanOrEqual(1e-3 * optimum.upper);
    expect(optimum.upper).toBeGreaterThanOrEqual(least);
    expect(optimum.lower).toBeLessThanOrEqual(most);
    expectFeasible(scenario, optimum);
  });

  test.each(['static', 'dynamic'])('%s sharing on three levels reaches 1e-2', async (sharing) => {
    const channel = { model: 'levels', mbps: [4, 10, 25] };
    const scenario = loadScenario('paper', { periods: 600, set: { 'cells.*.channel': channel } });
    const optimum = await solve(scenario, { ...exact, sharing, gap: 1e-2, schedule: true });
    expect(optimum).toMatchObject({ status: 'optimal', gap: 1e-2, proof: 'certificate' });
    expectFeasible(scenario, optimum);
  });
});

describe('the least feasible missRate', () => {
  test('is the share of outages', async () => {
    const { infeasibility } = await solve(loadScenario(OUTAGES), { guarantee: 'exact' });
    expect(infeasibility).toMatchObject({ leastMissRate: 0.15, missRate: { feasible: 0.15, infeasible: 0.14 } });
  });

  test.each(['none', 'static', 'dynamic'])(
    'is the share of packets that do not fit, under %s sharing',
    async (sharing) => {
      // Qmin needs 0.817 slots, so 20 slots lift 24 of 30 packets: a fifth must miss.
      const cells = [{ operator: 'A', region: 'x', clients: 30, arrivals: { rate: 1 } }];
      const scenario = loadScenario({ periods: 200, cells });
      const request = { ...exact, sharing, deadline: Infinity, relax: 'missRate' };
      const { status, restsOnSearch, infeasibility } = await search(poseProblem(scenario, request), request);
      expect({ status, restsOnSearch }).toEqual({ status: 'infeasible', restsOnSearch: false });
      expect(infeasibility).toMatchObject({ cause: 'together', missRate: { feasible: 0.2, infeasible: 0.19 } });
    },
  );
});
