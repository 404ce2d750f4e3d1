// How abs-exact fares beside abs and abs-plus. Usage: abs-exact.ts [FOLDER], where ireland.yaml describes FOLDER.
import { loadScenario, type Scenario, simulate } from '../dist/index.js';
import { allowedMisses } from '../dist/model/guarantee.js';
import { withInterval } from '../dist/report/number-text.js';
import type { TextTable } from '../dist/report/text-table.js';
import { estimate } from '../dist/statistics/student.js';
import { irelandFor } from './harness/ireland.js';
import { byCell, NAMING, otherScenarios, paper, RAYLEIGH, RAYLEIGH_NAME } from './harness/policy-scenarios.js';
import { publish } from './harness/publish.js';

const POLICIES = ['abs-exact', 'abs', 'abs-plus'];
const ireland = irelandFor('abs-exact');

function play(scenario: Scenario, policy: string): { qoe: number; satisfied: number; worstMissRate: number } {
  const { qoe, worstMissRate, clients } = simulate(scenario, { policy, listHyperperiods: false });
  const all = clients.flat();
  const kept = all.filter(({ packets, misses }) => misses <= allowedMisses(scenario.guarantee, packets));
  return { qoe, satisfied: kept.length / all.length, worstMissRate };
}

function table(title: string, scenarios: readonly Scenario[], seeds: number, notes: string[]): TextTable {
  const sections = scenarios.map((scenario) => ({
    heading: scenario.name,
    rows: POLICIES.map((policy) => {
      const runs = Array.from({ length: seeds }, (_, index) => play({ ...scenario, seed: index + 1 }, policy));
      const column = (key: keyof (typeof runs)[number], scale: number): string =>
        withInterval(estimate(runs.map((run) => run[key])), 2, { scale });
      const whole = runs.filter(({ satisfied }) => satisfied === 1).length;
      return [policy, column('qoe', 1), column('satisfied', 100), column('worstMissRate', 100), `${whole} of ${seeds}`];
    }),
  }));
  return {
    title: `${title}: means with 95% intervals over seeds 1 to ${seeds}`,
    headers: ['', 'QoE', 'clients\nsatisfied (%)', 'worst\nmisses (%)', 'seeds with\nall satisfied'],
    sections,
    notes,
  };
}

const weakest = (count: number, mbps: number): number[] =>
  Array.from({ length: 30 }, (_, client) => (client < count ? mbps : 10));
const swap = byCell('arrivals.changes', [{ at: 4000, rate: 0.9 }], [{ at: 4000, rate: 0.1 }]);
const sixOperators = Array.from({ length: 18 }, (_, cell) => ({
  operator: `operator ${cell % 6}`,
  region: `region ${Math.floor(cell / 6)}`,
  clients: 20,
  arrivals: { rate: [0.15, 0.85, 0.3, 0.7, 0.1][cell % 5] },
  channel: { model: 'levels' as const, mbps: [5, 8, 14] },
}));

const others = [
  ...otherScenarios().filter(({ name }) => name !== RAYLEIGH_NAME),
  paper('levels of 4, 10 and 25 Mbit/s', { 'cells.*.channel': { model: 'levels', mbps: [4, 10, 25] } }),
  paper('missRate 0.01', { 'guarantee.missRate': 0.01 }),
  paper('missRate 0', { 'guarantee.missRate': 0 }),
  paper('1,000 periods', { periods: 1000 }),
  paper('light cells at a rate of 0.02', byCell('arrivals.rate', 0.02, 0.9)),
  paper('one client in each light cell', byCell('clients', 1, 30)),
  paper('the rates swap at period 4,000', swap),
  paper('three clients a cell at 0.3 Mbit/s', { 'cells.*.channel.mbps': weakest(3, 0.3) }),
  paper('three clients a cell at 1 Mbit/s', { 'cells.*.channel.mbps': weakest(3, 1) }),
  paper('everyone at 5 Mbit/s (overloaded)', { 'cells.*.channel.mbps': 5 }),
  paper('a distortion curve', { quality: { model: 'distortion', ceiling: 3, theta: 1.35 } }),
  loadScenario({ name: 'six operators', periods: 2000, warmup: 0.5, cells: sixOperators }),
];
const UNSEEN = [
  'equal rates',
  '10 clients, 8 slots',
  '100 clients at 32 Mbit/s',
  'three operators',
  'Markov channels',
  'six operators',
];
const unseen = others.filter(({ name }) => UNSEEN.includes(name));
const seen = others.filter(({ name }) => !UNSEEN.includes(name));

publish(
  'abs-exact',
  'abs-exact beside abs and abs-plus',
  ireland.command,
  [
    table(
      'The main scenarios',
      [paper("the paper's scenario", {}), paper(RAYLEIGH_NAME, RAYLEIGH), ...ireland.scenarios],
      20,
      [
        'A client is satisfied if at most missRate of its packets are misses. "Worst misses" is the highest share that any client had. Every policy has its default settings.',
        'The constants of abs-exact were tuned on these scenarios, with other seeds (101 to 106), so the figures may flatter it.',
        ireland.note,
      ],
    ),
    table('Other scenarios on which abs-exact was tuned', seen, 5, [
      NAMING,
      'The tuning used these and several dozen of the same kinds, with seeds 101 to 106.',
    ]),
    table('Scenarios on which abs-exact was not tuned', unseen, 5, []),
  ],
  '[`abs-exact`](../docs/policies.md#abs-exact) is our policy for the miss guarantee. This page shows how many clients it satisfies, and at what QoE.',
);
