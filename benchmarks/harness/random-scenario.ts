import { readFileSync } from 'node:fs';
import { loadScenario, type ScenarioInput, solve } from '../../dist/index.js';
import { packageFile } from '../../dist/io/package-files.js';
import { randomStream } from '../../dist/scenario/random.js';

export interface Trial {
  readonly input: ScenarioInput;
  readonly sharing: 'none' | 'static' | 'dynamic';
}

type Cell = ScenarioInput['cells'][number];

const CURVES = [
  { model: 'log', gamma: 1.2, scaleMbps: 0.6 },
  { model: 'log', gamma: 1.6, scaleMbps: 0.3 },
  { model: 'distortion', ceiling: 3, theta: 1.5, offsetMbps: 0.2 },
] as const;

/** Two to four operators, now and then six, with mixed arrivals, channels, classes and bounds on lending. */
export function randomTrial(seed: number): Trial {
  const random = randomStream('trial', seed);
  const pick = <Choice>(...choices: Choice[]): Choice => choices[Math.floor(random() * choices.length)];
  const between = (low: number, high: number): number => Number((low + (high - low) * random()).toFixed(2));
  const operators = [...'ABCDEF'].slice(0, pick(2, 2, 2, 3, 3, 4, 4, 6));
  const regions = [...'xyz'].slice(0, operators.length > 3 ? 2 : pick(2, 2, 3));
  const mbps = between(8, 22);
  const fades = random() < 0.15;
  const cellOf = (operator: string, region: string, heavy: boolean): Cell => {
    const rate = heavy ? between(0.5, 0.95) : between(0.05, 0.4);
    return {
      operator,
      region,
      clients: pick(10, 20, 30, 30),
      arrivals: pick<Cell['arrivals']>(
        { rate },
        { rate },
        { model: 'markov', rates: [rate / 2, Math.min(1, 1.3 * rate)], leave: [0.02, 0.02], together: random() < 0.5 },
      ),
      channel: pick<Cell['channel']>(
        { mbps },
        { model: 'levels', mbps: [0.7 * mbps, mbps, 1.6 * mbps] },
        { model: 'markov', mbps: [0.75 * mbps, 1.8 * mbps], leave: [0.05, 0.03] },
        fades
          ? { model: 'rayleigh', bandwidthMhz: mbps / 6, meanSnrDb: 25 }
          : { mbps: between(0.8 * mbps, 1.2 * mbps) },
      ),
      ...(random() < 0.2 && {
        classes: [{ name: 'other', clients: pick(3, 8), quality: pick<Cell['quality'] & object>(...CURVES) }],
      }),
    };
  };
  const cells = regions.flatMap((region, row) =>
    operators.map((operator, column) => cellOf(operator, region, ((row + column) % 2 === 1) !== random() < 0.15)),
  );
  const input: ScenarioInput = {
    name: `random ${seed}`,
    seed,
    periods: pick(400, 400, 600, 1000),
    balanceBound: pick<ScenarioInput['balanceBound']>(0.001, 0.001, 0.001, 0, 2, {
      default: 0,
      pairs: [{ between: ['A', 'B'], bound: 5 }],
    }),
    guarantee: pick({}, {}, {}, { missRate: 0.01 }, { missRate: 0.1, alpha: 0.1 }),
    cells: cells.filter((_, index) => index < 2 * operators.length || random() < 0.9),
  };
  return { input, sharing: pick('static', 'static', 'static', 'dynamic', 'dynamic', 'dynamic', 'none') };
}

function atQuality({ input, sharing }: Trial, minQuality: number): Trial {
  return { input: { ...input, guarantee: { ...input.guarantee, minQuality } }, sharing };
}

/**
 * For an odd seed: a Qmin within 1e-2, 1e-3 or 1e-4 of the highest that the hinge guarantee can keep, on one side of it
 * and the other by turns.
 */
export async function findEdge(seed: number): Promise<number> {
  const trial = randomTrial(seed);
  let [low, high] = [-1.7, 2.3];
  while (high - low > 10 ** -(2 + (seed % 3))) {
    const middle = (low + high) / 2;
    const scenario = loadScenario(atQuality(trial, middle).input);
    const { status } = await solve(scenario, { sharing: trial.sharing, gap: 1, relax: false });
    // A point that does not settle is as near the edge as can be told, and is kept.
    if (status === 'limit') return middle;
    if (status === 'optimal') low = middle;
    else high = middle;
  }
  return seed % 4 === 1 ? low : high;
}

/** `findEdge` for seeds 1, 3, 5 and so on, which takes far longer than the trials do. */
export const EDGES_FILE = packageFile('benchmarks/edges.json');

/** A random scenario, which for an odd seed is pushed to the edge of feasibility. */
export function settlingTrial(seed: number): Trial {
  const edges: { minQuality: number[] } = JSON.parse(readFileSync(EDGES_FILE, 'utf8'));
  return seed % 2 === 0 ? randomTrial(seed) : atQuality(randomTrial(seed), edges.minQuality[seed >> 1]);
}
