import { randomStream } from '../../dist/scenario/random.js';

export const CHANNELS = [
  { mbps: 5 },
  { model: 'levels', mbps: [1.5, 4, 20] },
  { model: 'rayleigh', bandwidthMhz: 2, meanSnrDb: 15 },
  { model: 'levels', mbps: [0, 6], probabilities: [0.02, 0.98] },
];
const CURVES = [
  undefined,
  undefined,
  { gamma: 1.3, scaleMbps: 0.3 },
  { model: 'distortion', ceiling: 3, theta: 1.5, offsetMbps: 0.2 },
];

/** Up to four operators, with missing and idle cells, outages, mixed curves and a ζ of each pair's own. */
export function randomScenario(seed, periods = 12) {
  const random = randomStream('scenario', seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const operators = [...'ABCD'].slice(0, pick(2, 3, 4));
  const cells = operators
    .flatMap((operator) => ['x', 'y'].map((region) => ({ operator, region })))
    .filter((_, index) => index === 0 || random() < 0.85)
    .map((cell) => ({
      ...cell,
      clients: pick(1, 2, 4),
      arrivals: { rate: pick(0, 0.3, 0.6, 1) },
      channel: pick(...CHANNELS),
      quality: pick(...CURVES),
    }));
  const pairs = operators
    .slice(1)
    .map((operator, index) => ({ between: [operators[index], operator], bound: pick(0, 0.5, 3, 50) }));
  const guarantee = { missRate: pick(0, 0.05, 0.25), alpha: pick(0.008, 0.1) };
  return {
    seed,
    operators,
    periods,
    slotsPerPeriod: pick(4, 10),
    balanceBound: { default: pick(0, 2), pairs },
    guarantee,
    cells,
  };
}

export const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
