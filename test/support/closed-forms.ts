// One-cell scenarios whose optimum under the miss guarantee is known without a solver.
const quality = (mbps) => Math.log((mbps + 0.1) / 0.4) / 0.8;
const cell = (mbps) => ({ operator: 'A', region: 'x', arrivals: { rate: 1 }, channel: mbps });

/** A strong and a weak client for 10 periods. Left to water-filling the weak one misses, and lifting it costs QoE. */
export const UNEQUAL = { periods: 10, guarantee: { missRate: 0.2 }, cells: [cell({ mbps: [10, 0.6] })] };

export function unequalOptimum(missRate) {
  const periodAt = (weakShare) => quality(0.6 * weakShare) + quality(10 * (1 - weakShare));
  const free = periodAt((1 + 0.1 / 10 - 0.1 / 0.6) / 2);
  const lifted = periodAt((0.4 * Math.exp(0.8 * 0.3) - 0.1) / 0.6);
  const misses = Math.floor(10 * missRate + 1e-9);
  return (misses * free + (10 - misses) * lifted) / 10;
}

/** One client with no signal in 3 periods of 20, so that no missRate below 0.15 is feasible. */
export const OUTAGES = {
  cells: [cell({ model: 'recorded', values: Array.from({ length: 20 }, (_, period) => [period < 3 ? 0 : 10]) })],
};

export const OUTAGES_OPTIMUM = (3 * quality(0) + 17 * quality(10)) / 20;
