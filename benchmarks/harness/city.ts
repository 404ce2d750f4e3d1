import type { ScenarioInput } from '../../dist/index.js';

const RATES = [0.15, 0.3, 0.6, 0.9];

/** Four operators with 30 clients a cell on three levels of capacity. Each is the busiest in a quarter of the regions. */
export function city(regions: number): ScenarioInput {
  const cells = Array.from({ length: 4 * regions }, (_, cell) => ({
    operator: 'ABCD'[cell % 4],
    region: `r${cell >> 2}`,
    clients: 30,
    arrivals: { rate: RATES[(cell + (cell >> 2)) % 4] },
    channel: { model: 'levels' as const, mbps: [7, 10, 16] },
  }));
  return { name: `city of ${regions}`, periods: 1000, cells };
}
