import type { ScenarioInput } from '../schema/scenario.js';

type CellInput = ScenarioInput['cells'][number];

function paperCell(operator: string, region: string, rate: number): CellInput {
  return {
    operator,
    region,
    clients: 30,
    arrivals: { model: 'bernoulli', rate },
    channel: { model: 'constant', mbps: 10 },
  };
}

/** The paper's two operators and regions, with these arrival rates. */
export function paperScenario(lightRate = 0.1, heavyRate = 0.9): ScenarioInput {
  return {
    name: 'paper',
    periods: 6000,
    warmup: 0.5,
    cells: [
      paperCell('A', 'north', lightRate),
      paperCell('B', 'north', heavyRate),
      paperCell('A', 'south', heavyRate),
      paperCell('B', 'south', lightRate),
    ],
  };
}

function dailyCell(operator: string, region: string, clients: number, peakHour: number): CellInput {
  const arrivals = { model: 'daily', peak: 0.8, trough: 0.05, peakHour, periodsPerDay: 3000 } as const;
  return { operator, region, clients, arrivals, channel: { model: 'levels', mbps: [10, 15, 25] } };
}

/** Two days, the first as warm-up. A is strong among the offices, B in the suburbs, and they share the night life. */
export const DAY_NIGHT: ScenarioInput = {
  name: 'day-night',
  periods: 6000,
  warmup: 0.5,
  cells: [
    dailyCell('A', 'offices', 36, 12),
    dailyCell('B', 'offices', 10, 13),
    dailyCell('A', 'suburbs', 10, 19),
    dailyCell('B', 'suburbs', 36, 20),
    dailyCell('A', 'nightlife', 20, 22),
    dailyCell('B', 'nightlife', 20, 1),
  ],
};
