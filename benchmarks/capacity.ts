// How many more players a 5G cell carries when its operator shares.
import { type ClientResult, loadScenario, simulate } from '../dist/index.js';
import { allowedMisses } from '../dist/model/guarantee.js';
import { rate, withInterval } from '../dist/report/number-text.js';
import { urbanGaming } from '../dist/scenario/built-in/suite-1.js';
import { estimate, mean } from '../dist/statistics/student.js';
import { TUNED_ABS } from '../dist/suite/definition.js';
import { publish } from './harness/publish.js';

const SEEDS = Array.from({ length: 10 }, (_, index) => index + 1);
const LEAST_SATISFIED = 0.9;
/** Busy cells of these sizes bracket every policy's capacity; that is checked. */
const [FEWEST, MOST] = [4, 96];
const policies = {
  [TUNED_ABS.name]: TUNED_ABS.variant,
  'abs-exact alone': { from: 'abs-exact', hyperperiod: 1_000_000 },
};
const GROUPS = {
  'No sharing': ['no-sharing', 'fixed-sharing', 'abs-exact alone'],
  'Sharing, renegotiated once a hyperperiod': ['abs', TUNED_ABS.name, 'abs-plus', 'abs-exact'],
  'Sharing, renegotiated every period': ['online-dynamic'],
};

/** The busy cells and the quiet ones are counted apart, so that neither can hide the other. */
function carries(policy: string, seed: number, busyClients: number): boolean {
  const scenario = loadScenario({ ...urbanGaming(busyClients), policies, seed });
  const { clients } = simulate(scenario, { policy, listHyperperiods: false });
  const isSatisfied = ({ packets, misses }: ClientResult): boolean =>
    misses <= allowedMisses(scenario.guarantee, packets);
  return [true, false].every((busy) => {
    const group = clients.filter(({ length }) => (length === busyClients) === busy).flat();
    return group.filter(isSatisfied).length >= LEAST_SATISFIED * group.length;
  });
}

function capacityOf(policy: string, seed: number): number {
  let [low, high] = [FEWEST, MOST];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (carries(policy, seed, middle)) low = middle;
    else high = middle;
  }
  if (low === FEWEST || high === MOST) throw new Error(`The capacity of ${policy} at seed ${seed} is not bracketed.`);
  return low;
}

const capacities = Object.fromEntries(
  Object.values(GROUPS)
    .flat()
    .map((policy) => [policy, SEEDS.map((seed) => capacityOf(policy, seed))]),
);
const [baseline] = GROUPS['No sharing'].toSorted((a, b) => mean(capacities[b]) - mean(capacities[a]));

function rowOf(policy: string): string[] {
  const [own, alone] = [capacities[policy], capacities[baseline]];
  const more = own.map((clients, seed) => clients - alone[seed]);
  const percent = more.map((clients, seed) => (100 * clients) / alone[seed]);
  const differences = [more, percent].map((values) =>
    policy === baseline ? '' : withInterval(estimate(values), 1, { sign: true }),
  );
  return [policy, withInterval(estimate(own), 1), ...differences];
}

const { missRate } = loadScenario(urbanGaming(FEWEST)).guarantee;
publish(
  'capacity',
  'How many more clients a cell carries by sharing',
  'npx tsx benchmarks/capacity.ts',
  [
    {
      title: `Clients in a busy cell with ${rate(LEAST_SATISFIED)} satisfied, at a missRate of ${rate(missRate)}: means with 95% intervals over ${SEEDS.length} seeds`,
      headers: ['', 'clients', 'more than without sharing', 'more (%)'],
      sections: Object.entries(GROUPS).map(([heading, names]) => ({ heading, rows: names.map(rowOf) })),
      notes: [
        `A client is satisfied if at most ${rate(missRate)} of its frames miss. 3GPP's own measure of capacity allows only 1%. The share must be reached in the busy cells, and also in the quiet ones.`,
        `Differences are paired by seed, and are from the best scheduler that does not share, which is ${baseline}. "Alone" means that it never renegotiates, and fixed-sharing is given no sharing.`,
        'Each size is found by bisection. These are what the policies reach, not upper bounds: none of them gives up on its worst clients on purpose.',
      ],
    },
  ],
  "The scenario is the suite's `urban-gaming`, with the number of clients varied. Each of two operators has a 5G carrier of 40 MHz in each of two regions, and its clients play cloud games at 8 Mbit/s. Where one operator is busy, the other has a quarter as many clients. The gain comes from that imbalance, and would be smaller with less of it.",
);
