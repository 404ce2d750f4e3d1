import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadScenario, solve } from '../../dist/index.js';
import { Curve } from '../../dist/model/quality.js';
import { poseProblem } from '../../dist/optimum/problem/pose.js';
import { standardTerms } from '../../dist/optimum/problem/problem.js';
import { boundFrom } from '../../dist/optimum/proof/evidence.js';
import { search } from '../../dist/optimum/search.js';
import { reference, referenceScenario } from '../support/files.js';
import { expectOverlap } from '../support/model.js';
import { bracketFor, busyCell, quality } from '../support/problems.js';

const solved = (problem, options = {}) => search(problem, { deadline: Infinity, ...options });

describe('operators that own unequal slots', () => {
  const { cells, ...rest } = JSON.parse(readFileSync(referenceScenario('unequal-slots'), 'utf8'));
  function posed(question, wholeSlots = false) {
    const scenario = loadScenario({ ...rest, wholeSlots, cells: cells.map(({ slots, ...cell }) => cell) });
    const problem = poseProblem(scenario, question);
    const supply = new Float64Array(4);
    for (const [place, { region, operator }] of problem.network.cells.entries())
      supply[2 * region + operator] = cells[place].slots;
    const givenSharing = problem.givenSharing?.map((slots, at) => (slots > 0 ? supply[at >> 1] : 0));
    return { ...problem, givenSharing, network: { ...problem.network, supply } };
  }
  const cases = reference('more-optima').filter(({ scenario }) => scenario === 'unequal-slots');

  test.each(cases)('$sharing, $guarantee', async (wanted) => {
    for (const method of ['direct', 'decomposed']) expectOverlap(await solved(posed(wanted), { method }), wanted);
  });

  test.each(['static', 'periodic', 'dynamic'])(
    '%s, under exact and in whole slots, lies between its neighbours',
    async (sharing) => {
      const [off, hinge] = cases.filter((each) => each.sharing === sharing);
      const options = { method: 'decomposed', gap: 2e-2 };
      const exact = await solved(posed({ ...off, guarantee: 'exact' }), options);
      const whole = await solved(posed(off, true), options);
      expect([exact.status, whole.status]).toEqual(['optimal', 'optimal']);
      expect(exact.upper).toBeGreaterThan(hinge.lower);
      expect(Math.max(exact.lower, whole.lower)).toBeLessThan(off.upper);
      expect(whole.lower).toBeGreaterThan(0.95 * off.lower);
    },
  );
});

describe('clients with terms of their own', () => {
  const scenario = loadScenario(referenceScenario('one-region'));
  /** The first operator's quality counts `weight` times. */
  function weighted(question, weight) {
    const problem = poseProblem(scenario, question);
    const curve = new Curve({ ...scenario.quality, gamma: scenario.quality.gamma / weight });
    const { minQuality, alpha, missRate } = problem.stated;
    const guarantee = { missRate, minQuality: weight * minQuality, alpha: weight * alpha };
    const terms = problem.terms.map((own, client) =>
      client < scenario.cells[0].clients
        ? standardTerms(question.guarantee, problem.packets, client, curve, guarantee)
        : own,
    );
    return { ...problem, terms, network: { ...problem.network, curves: terms.map((own) => own.curve) } };
  }

  test.each(['hinge', 'cvar'])('under %s, a weight scales what an operator gets alone', async (guarantee) => {
    const [first, second] = (await solve(scenario, { sharing: 'none', guarantee, gap: 1e-6 })).operators;
    const { lower } = await solved(weighted({ sharing: 'none', guarantee }, 3), { method: 'decomposed', gap: 1e-6 });
    expect(lower).toBeCloseTo(3 * first.qoe + second.qoe, 3);
  });

  test.each(['hinge', 'cvar', 'exact'])('under %s, both methods agree on weighted sharing', async (guarantee) => {
    const problem = weighted({ sharing: 'dynamic', guarantee }, 3);
    const gap = guarantee === 'exact' ? 2e-3 : 1e-4;
    expectOverlap(
      await solved(problem, { method: 'direct', gap }),
      await solved(problem, { method: 'decomposed', gap }),
    );
  });

  test('packets that were promised different qualities are no twins in a proof', () => {
    // Two slots carry 1 Mbit/s. The first client may miss, and would need them all. The second may not, and needs half.
    const input = { periods: 1, slotsPerPeriod: 2, cells: [{ ...busyCell('A', 2), channel: { mbps: 1 } }] };
    const { problem } = bracketFor(input, 'none', 'exact');
    const terms = problem.terms.map((own, client) => ({
      ...own,
      guarantee: { ...own.guarantee, minQuality: quality([1.5, 0.5][client]) },
      allowance: 1 - client,
    }));
    const piece = { upTo: 2, reach: 2, penalties: Float64Array.of(101, 100), trees: Float64Array.of(-1, 1, 1) };
    const evidence = { kind: 'cells', budgetPrices: [0], tolls: [0], pieces: [[piece]] };
    expect(boundFrom({ ...problem, terms }, evidence).upper).toBeGreaterThan(2 * quality(0.5));
  });
});
