// The ranking of every built-in policy, and how long the suite takes.
import { join } from 'node:path';
import type { SuiteResult } from '../dist/index.js';
import { rankingTable, scenarioTable, shareTables } from '../dist/report/tables/suite-tables.js';
import type { TextTable } from '../dist/report/text-table.js';
import { scratchFolder, Yardstick } from './harness/command.js';
import { publish } from './harness/publish.js';

const yardstick = new Yardstick();
const out = join(scratchFolder(), 'suite');
const timed = (name: string, ...words: string[]) => ({
  name,
  ...yardstick.measure(['suite', '--out', out, '--json', ...words], 1),
});

const runs = [
  timed('every built-in policy, from an empty folder'),
  timed('the same again'),
  timed('one more policy, in JavaScript', '--policy', './docs/examples/momentum.mjs'),
  timed('one more in Python, which chooses the sharing', '--policy', './docs/examples/momentum.py'),
  timed('one more in Python, which hands out the slots', '--policy', './docs/examples/equal_slots.py'),
];
const result: SuiteResult = JSON.parse(runs[0].stdout);

const times: TextTable = {
  title: 'How long the suite takes on two cores, in one run each',
  headers: ['', 'jobs run', 'seconds', 'yardsticks'],
  sections: [
    {
      rows: runs.map(({ name, stdout, seconds, yardsticks }) => [
        name,
        String((JSON.parse(stdout) as SuiteResult).jobs.ran),
        seconds.toFixed(1),
        yardsticks.toFixed(1),
      ]),
    },
  ],
  notes: [],
};

const ABOUT = `[The suite](../docs/suite.md) plays each policy through a fixed set of scenarios and gives it one score. \`npx bandshare suite\` prints the ranking and the shares below.

We wrote both the suite and two of its policies, so it is no blind test of them:

- \`abs-plus\` was shaped on the paper's scenario, and its fallbacks on overloaded cells and on Rayleigh fading.
- \`abs-exact\` was shaped on the paper's scenario, on Rayleigh fading, on \`day-night\`, and on other versions of mild imbalance, bursts, a swap of loads and overload; see [its page](abs-exact.md). Its rule for a step that turns back was made for \`load-swap\`, where it failed on some of the suite's own seeds without it.
- \`abs-tuned\` is ABS at the V and step that [score best in these very scenarios](abs-tuning.md), on other seeds.
- The size of \`urban-gaming\`'s cells and the slots of \`whole-slots\` were chosen with the policies' results on other seeds in view, so that the guarantee can be kept.

\`fixed-sharing\` is given no sharing here, so it is ABS's scheduler with no lending.`;

publish(
  'suite',
  'The ranking of the built-in policies',
  'npx tsx benchmarks/suite.ts',
  [rankingTable(result), ...shareTables(result), scenarioTable(result), times],
  ABOUT,
);
