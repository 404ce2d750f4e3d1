// Writes out the perturbed KKT conditions of docs/interior-point.md, and checks the eliminated Newton step against them.
import { expect, test } from 'vitest';
import { loadScenario } from '../../../dist/index.js';
import { operatorPairs } from '../../../dist/model/network.js';
import * as layout from '../../../dist/optimum/decomposed/layout.js';
import { RatioTest } from '../../../dist/optimum/decomposed/ratio-test.js';
import { RegionBatch } from '../../../dist/optimum/decomposed/region-batch.js';
import { TollStates } from '../../../dist/optimum/decomposed/toll-states.js';
import { RULES } from '../../../dist/optimum/guarantees/rules.js';
import { poseProblem } from '../../../dist/optimum/problem/pose.js';

const MU = 0.3;
/** It cuts 12 periods into stages of 5, 5 and 2, and 11 into 5, 5 and 1. */
const hyperperiod = 5;
const sum = (values) => values.reduce((total, value) => total + value, 0);

function threeOperators(clients, periods) {
  const distortion = { model: 'distortion', ceiling: 3, theta: 1.5, offsetMbps: 0.2 };
  const cells = [0.9, 0.4, 0.6, 0.3, 0.8, 0.5].map((rate, cell) => ({
    operator: 'ABC'[cell % 3],
    region: cell < 3 ? 'north' : 'south',
    clients,
    arrivals: { rate },
    channel: { model: 'levels', mbps: [0.4 * clients, 0.7 * clients, clients] },
    ...(cell === 1 && { quality: distortion }),
  }));
  return loadScenario({ periods, warmup: 0, balanceBound: 0.5, guarantee: { minQuality: -0.5 }, cells });
}

/** The variables of a cell's packets, rounds and clients, read from the kernel's memory. */
function readCell({ network, packets }, state) {
  const { periods, starts } = packets;
  const first = starts[state.cell * periods];
  const doubles = state.packets.length / state.packetCount;
  const rounds = Array.from({ length: periods }, (_, period) => ({
    lambda: state.rounds[layout.ROUND_FIELDS * period + layout.PRICE],
    u: state.rounds[layout.ROUND_FIELDS * period + layout.UNSPENT],
    packets: [],
  }));
  const clients = state.clients.rows.map(({ at, complements: [e, beta], ...row }) => ({
    ...row,
    number: network.cells[state.cell].firstClient + at / layout.CLIENT_FIELDS,
    nu: state.clients.records[at + layout.NU],
    alpha: state.clients.records[at + layout.ALPHA],
    e,
    beta,
    packets: [],
  }));
  for (const [period, round] of rounds.entries()) {
    for (
      let packet = starts[state.cell * periods + period];
      packet < starts[state.cell * periods + period + 1];
      packet++
    ) {
      // In the order of kernel/packet.ts.
      const [x, perSlot, , , z, r, w = 0, s, v] = state.packets.subarray((packet - first) * doubles).slice(0, doubles);
      const curve = network.curves[packets.client[packet]];
      const client = clients.find(({ number }) => number === packets.client[packet]);
      const slope = curve.slope(x * perSlot) * perSlot;
      const relativeCurvature = ((1 + curve.power) * perSlot) / (x * perSlot + curve.offset);
      const read = { x, z, r, w, s, v, quality: curve.quality(x * perSlot), slope, relativeCurvature, client };
      round.packets.push(read);
      client?.packets.push(read);
    }
  }
  return { rounds, clients };
}

/** Lists [name, residual] for each condition. Stationarity in x also gives x and the curvature that the method omits. */
function residuals(problem, batch, tolls) {
  const { network, stageStarts, packets } = problem;
  const { operators, slotsPerPeriod } = network;
  const knee = RULES[problem.guarantee].knee(problem.stated);
  const pairs = operatorPairs(operators);
  const net = pairs.map(() => 0);
  const list = [];
  for (const { cells, market } of batch.groups.flat()) {
    const states = cells.map((state) => readCell(problem, state));
    const budgets = states.map(() => new Array(stageStarts.length - 1).fill(market ? 0 : slotsPerPeriod));
    for (const [lender, eta] of market?.lenderPrices.entries() ?? []) {
      const [stage, from] = [Math.floor(lender / operators), lender % operators];
      const given = market.slots.subarray(lender * operators, (lender + 1) * operators);
      list.push(['supply', sum(given) - slotsPerPeriod]);
      for (const [to, slots] of given.entries()) {
        const pair = pairs.findIndex(([low, high]) => low === Math.min(from, to) && high === Math.max(from, to));
        const sign = Math.sign(to - from);
        const xi = market.reducedCosts[lender * operators + to];
        const rounds = states[to].rounds.slice(stageStarts[stage], stageStarts[stage + 1]);
        const kappa = (rounds.length * (stageStarts.length - 1)) / packets.periods;
        const toll = sign * kappa * (tolls.tolls[pair] ?? 0);
        list.push(['route', eta + toll - sum(rounds.map(({ lambda }) => lambda)) - xi]);
        list.push(['S·ξ', slots * xi - rounds.length * MU]);
        budgets[to][stage] += slots;
        if (sign !== 0) net[pair] += sign * kappa * slots;
      }
    }
    for (const [operator, { rounds, clients }] of states.entries()) {
      for (const [period, { lambda, u, packets }] of rounds.entries()) {
        const stage = stageStarts.findLastIndex((start) => start <= period);
        list.push(['budget', sum(packets.map(({ x }) => x)) + u - budgets[operator][stage]]);
        list.push(['u·λ', u * lambda - MU]);
        for (const { x, z, r, w, s, v, quality, slope, relativeCurvature, client } of packets) {
          const omitted = relativeCurvature * ((1 + w) * slope - Math.max(0, lambda - z));
          list.push(['stationarity', (1 + w) * slope + z - lambda, x, omitted], ['x·z', x * z - MU]);
          if (!client) continue;
          list.push(['knee', quality + s - r - knee - client.alpha], ['w + v', w + v - client.nu]);
          list.push(['r·w', r * w - MU], ['s·v', s * v - MU]);
        }
      }
      for (const { nu, e, alpha, beta, allowance, tail, weight, packets } of clients) {
        list.push(['allowance', sum(packets.map(({ s }) => s)) + e - allowance - tail * alpha]);
        list.push(['e·ν', e * nu - weight * MU]);
        if (tail === 0) continue;
        list.push(['Σ w', sum(packets.map(({ w }) => w)) - tail * nu - beta], ['α·β', alpha * beta - weight * MU]);
      }
    }
  }
  for (const [pair, sides] of tolls.sides.entries()) {
    list.push(['toll', sides[0].dual - sides[1].dual - tolls.tolls[pair]]);
    for (const { sign, slack, dual } of sides) {
      list.push(['balance', sign * net[pair] + slack - tolls.bounds[pair]]);
      list.push(['slack·dual', slack * dual - packets.periods * MU]);
    }
  }
  return list;
}

/** Returns a function that takes Newton steps toward MU, none longer than `most`, and then lists the residuals. */
function stepper(problem) {
  const tolls = new TollStates(problem, 1);
  const batch = new RegionBatch({ problem, mu: 1 }, [[0, 1]]);
  const advance = (maxStepLength) => batch.advance({ tolls: tolls.tolls, maxStepLength, restingMu: 0, mu: MU })[0];
  let tollSystem = advance(0);
  return (most, count = 1) => {
    for (let iteration = 0; iteration < count; iteration++) {
      const ratioTest = new RatioTest();
      tolls.findDirection(tollSystem, MU, ratioTest);
      const stepLength = Math.min(most, ratioTest.stepLength(0), ...batch.findDirection(tolls.changes, 0));
      tolls.takeStep(stepLength);
      tollSystem = advance(stepLength);
    }
    return residuals(problem, batch, tolls);
  };
}

const CASES = ['none', 'static', 'periodic', 'dynamic'].flatMap((sharing) =>
  ['off', 'hinge', 'cvar'].map((guarantee) => [sharing, guarantee, 4, 12]),
);

test.each([
  ...CASES,
  // More periods than are eliminated at a time, and then enough clients for conjugate gradients.
  ['dynamic', 'hinge', 2, 140],
  ['periodic', 'hinge', 2, 141],
  ['static', 'cvar', 210, 3],
  ['periodic', 'cvar', 210, 11],
])(
  'a short step t takes the share t off each residual: %s, %s, %i clients a cell, %i periods',
  (sharing, guarantee, clients, periods) => {
    const step = stepper(poseProblem(threeOperators(clients, periods), { sharing, hyperperiod, guarantee }));
    const t = 1e-7;
    // The start is symmetric and meets many conditions, which would hide faults.
    const before = step(0.2, 2);
    const after = step(t);
    const wrong = before.filter(([, residual, x = 0, omitted = 0], at) => {
      const [, next, nextX = 0] = after[at];
      const slope = (next - residual + omitted * (nextX - x)) / t;
      return !(Math.abs(slope + residual) < 1e-4 * (1 + Math.abs(residual)));
    });
    expect(Math.max(...before.map(([, residual]) => Math.abs(residual)))).toBeGreaterThan(0.1);
    expect([...new Set(wrong.map(([name]) => name))]).toEqual([]);
  },
);

test.each(CASES)('steps at one μ reach the central path: %s, %s', (sharing, guarantee, clients, periods) => {
  const scenario = threeOperators(clients, periods);
  const step = stepper(poseProblem(scenario, { sharing, hyperperiod, guarantee }));
  expect(step(1, 40).filter(([, residual]) => !(Math.abs(residual) < 1e-8))).toEqual([]);
});
