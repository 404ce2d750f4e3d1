// What whole slots cost against real-valued ones, for the optima and the policies, on the paper's scenario.
import { loadScenario, type Optimum, type Scenario, simulate, solve } from '../dist/index.js';
import { withInterval } from '../dist/report/number-text.js';
import type { TextTable } from '../dist/report/text-table.js';
import { estimate } from '../dist/statistics/student.js';
import { publish } from './harness/publish.js';

const SLOTS = [20, 100, 400];
const SEEDS = [1, 2, 3, 4, 5];
const POLICIES = ['abs', 'abs-plus', 'abs-exact', 'online-dynamic', 'no-sharing', 'equal-split', 'proportional-fair'];
const OPTIMA = [
  ['none', 'off'],
  ['static', 'hinge'],
  ['static', 'cvar'],
  ['static', 'exact'],
  ['static', 'off'],
  ['dynamic', 'hinge'],
  ['dynamic', 'exact'],
] as const;
const PAPER = loadScenario('paper');

/** ABS's step is in slots and its prices are per slot, so the same pace needs a step in proportion to T². */
function paperAt(slotsPerPeriod: number, wholeSlots: boolean, seed = 1): Scenario {
  const stretch = slotsPerPeriod / PAPER.slotsPerPeriod;
  const stepSize = PAPER.policies.abs.stepSize * stretch ** 2;
  return loadScenario('paper', { seed, set: { slotsPerPeriod, wholeSlots, 'policies.abs.stepSize': stepSize } });
}

/** Rounded outward, so that the printed bounds still hold. */
function bracket(lower: number, upper: number): string {
  return `${(Math.floor(1000 * lower) / 1000).toFixed(3)} to ${(Math.ceil(1000 * upper) / 1000).toFixed(3)}`;
}

function boundsOf({ status, lower, upper }: Optimum): string {
  if (lower !== null && upper !== null) return bracket(lower, upper);
  return status === 'infeasible' ? 'infeasible' : 'unsettled';
}

function costAndGap(real: Optimum, { lower, upper }: Optimum): string[] {
  if (lower === null || upper === null || real.lower === null || real.upper === null) return ['-', '-'];
  const gap = (upper - lower) / Math.max(1, Math.abs(upper));
  return [bracket(Math.max(0, real.lower - upper), real.upper - lower), gap.toExponential(1)];
}

async function optimaAt(slots: number): Promise<TextTable['sections'][number]> {
  const rows: string[][] = [];
  for (const [sharing, guarantee] of OPTIMA) {
    const real = await solve(paperAt(slots, false), { sharing, guarantee, relax: false });
    const whole = await solve(paperAt(slots, true), { sharing, guarantee, relax: false });
    const times = whole.seconds.toFixed(1);
    rows.push([sharing, guarantee, boundsOf(real), boundsOf(whole), ...costAndGap(real, whole), times]);
  }
  return { heading: `T = ${slots}`, rows };
}

function policyRow(slots: number, policy: string): string[] {
  const [real, whole] = [false, true].map((wholeSlots) =>
    SEEDS.map((seed) => simulate(paperAt(slots, wholeSlots, seed), { policy, listHyperperiods: false })),
  );
  const mean = (values: number[]): string => withInterval(estimate(values), 2);
  const kept = (keeps: (run: (typeof real)[number]) => boolean): string =>
    [real, whole].map((runs) => runs.filter(keeps).length).join(', ');
  return [
    policy,
    ...[real, whole].map((runs) => mean(runs.map(({ qoe }) => qoe))),
    mean(real.map(({ qoe }, seed) => qoe - whole[seed].qoe)),
    [real, whole].map((runs) => (100 * Math.max(...runs.map((run) => run.worstMissRate))).toFixed(1)).join(', '),
    kept(({ satisfied }) => satisfied === 1),
    kept(({ worstShortfallRatio }) => worstShortfallRatio !== null && worstShortfallRatio <= 1),
  ];
}

const optima: TextTable['sections'][number][] = [];
for (const slots of SLOTS) optima.push(await optimaAt(slots));
publish('whole-slots', 'What whole slots cost', 'npx tsx benchmarks/whole-slots.ts', [
  {
    title: "The optima on the paper's scenario, seed 1: proven bounds on QoE",
    headers: ['sharing', 'guarantee', 'real-valued', 'whole', 'cost', 'gap of\nwhole', 'seconds'],
    wordColumns: [0, 1],
    sections: optima,
    notes: [
      'T is the number of slots in a period. Capacity is the same at every T, so a higher T only cuts it finer.',
      'The cost is the real-valued optimum less the whole one, and follows from the four bounds. "Infeasible" is proven.',
    ],
  },
  {
    title: `The policies: means with 95% intervals over seeds 1 to ${SEEDS.length}`,
    headers: [
      '',
      'QoE,\nreal-valued',
      'QoE,\nwhole',
      'cost',
      'worst\nmisses (%)',
      'seeds that kept\nthe miss guarantee',
      'seeds that kept\nthe hinge',
    ],
    sections: SLOTS.map((slots) => ({ heading: `T = ${slots}`, rows: POLICIES.map((name) => policyRow(slots, name)) })),
    notes: [
      'Each of the last three columns gives the figure for real-valued slots, and then for whole ones. Worst misses are those of the worst client in any seed.',
      "The step of abs is the paper's at T = 20, and grows as T² so that it moves at the same pace. On this scenario max-rate is the same as equal-split.",
    ],
  },
]);
