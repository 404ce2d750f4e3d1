// The model written out again from its definition, so that tests do not lean on the code that they test.
import { expect } from 'vitest';
import { record } from '../../dist/index.js';

export const sum = (values) => values.reduce((total, value) => total + value, 0);

export function qualityOf(model, mbps) {
  return model.model === 'distortion'
    ? model.ceiling - model.theta / (mbps + model.offsetMbps) ** model.exponent
    : Math.log((mbps + model.offsetMbps) / model.scaleMbps) / model.gamma;
}

export function expectSharingInOmega({ operators, slotsPerPeriod, balanceBound }, sharing) {
  expect(Math.min(...sharing.flat(3))).toBeGreaterThanOrEqual(-1e-7);
  expect(Math.max(...sharing.flat(2).map(sum))).toBeLessThanOrEqual(slotsPerPeriod + 1e-7);
  for (const [i, first] of operators.entries()) {
    for (const [j, second] of operators.slice(0, i).entries()) {
      const net = sum(sharing.flat().map((region) => region[i][j] - region[j][i])) / sharing.length;
      const pair = balanceBound.pairs?.find(({ between }) => between.includes(first) && between.includes(second));
      expect(Math.abs(net)).toBeLessThanOrEqual((pair?.bound ?? balanceBound.default ?? balanceBound) + 1e-7);
    }
  }
}

/** Checks every rule on a solved optimum's schedule, and that its true QoE is `lower`. */
export function expectFeasible(scenario, { schedule, lower, guarantee: kind, alphas, hyperperiod }) {
  const recorded = record(scenario);
  const { minQuality, missRate, alpha } = recorded.guarantee;
  const skipped = recorded.periods - schedule.slots[0].length;
  expectSharingInOmega(recorded, schedule.sharing);
  if (hyperperiod) {
    const inForce = schedule.slots[0].map((_, period) => Math.max(0, period - ((skipped + period) % hyperperiod)));
    expect(schedule.sharing).toEqual(inForce.map((start) => schedule.sharing[start]));
  }
  let total = 0;
  for (const [index, cell] of recorded.cells.entries()) {
    const models = [...(cell.classes ?? []).flatMap((group) => Array(group.clients).fill(group.quality))];
    const qualities = Array.from({ length: cell.clients }, () => []);
    for (const [period, slots] of schedule.slots[index].entries()) {
      const region = (schedule.sharing[period] ?? schedule.sharing[0])[recorded.regions.indexOf(cell.region)];
      const budget = sum(region.map((row) => row[recorded.operators.indexOf(cell.operator)]));
      if (sum(slots) > budget + 1e-7 || slots.some((given) => !(given >= 0)))
        expect.fail(`cell ${index} overspends in period ${period}`);
      for (const [client, given] of slots.entries()) {
        const mbps = (given * cell.channel.values[skipped + period][client]) / recorded.slotsPerPeriod;
        if (cell.arrivals.values[skipped + period][client])
          qualities[client].push(qualityOf(models[client] ?? cell.quality ?? recorded.quality, mbps));
        else if (given !== 0) expect.fail('slots with no packet');
      }
    }
    for (const [client, own] of qualities.entries()) {
      total += sum(own);
      const margin = kind === 'cvar' ? alphas[index][client] : alpha;
      const shortfall = sum(own.map((quality) => Math.max(0, minQuality + margin - quality)));
      if (kind === 'hinge' || kind === 'cvar')
        expect(shortfall).toBeLessThanOrEqual(missRate * margin * own.length + 1e-6);
      if (kind === 'exact')
        expect(own.filter((quality) => quality < minQuality - 1e-9).length).toBeLessThanOrEqual(
          missRate * own.length + 1e-9,
        );
    }
  }
  expect(total / schedule.slots[0].length).toBeCloseTo(lower, 8);
}

export function expectOverlap(one, other) {
  expect(one.status).toBe(other.status);
  if (one.status === 'infeasible') return;
  expect(one.lower).toBeLessThanOrEqual(other.upper + 1e-6);
  expect(other.lower).toBeLessThanOrEqual(one.upper + 1e-6);
}
