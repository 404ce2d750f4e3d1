// What Python costs: a policy beside abs, and the environment's steps. The interpreter needs gymnasium.
import { execFileSync } from 'node:child_process';
import { pythonInterpreter } from '../dist/hosts/external/python-policy.js';
import { packageFile } from '../dist/io/package-files.js';
import { median } from '../dist/statistics/order.js';
import { Yardstick } from './harness/command.js';
import { publishSection } from './harness/publish.js';

const REPEATS = Number(process.env.REPEATS ?? 5);
const yardstick = new Yardstick();

const POLICIES = {
  abs: 'abs',
  'sharing in JavaScript': 'docs/examples/momentum.mjs',
  'sharing in Python': 'docs/examples/momentum.py',
  'allocation in Python': 'docs/examples/equal_slots.py',
};
const timed = Object.entries(POLICIES).map(([label, policy]) => ({
  label,
  policy,
  ...yardstick.measure(['simulate', '--policy', policy], REPEATS),
}));

function stepsPerSecond(copies: number): number {
  const run = (): number =>
    Number(
      execFileSync(pythonInterpreter(), ['-B', packageFile('benchmarks/env_steps.py'), String(copies)], {
        env: { ...process.env, PYTHONPATH: packageFile('src/python') },
        encoding: 'utf8',
      }),
    );
  return median(Array.from({ length: REPEATS }, run));
}

const version = execFileSync(pythonInterpreter(), ['--version'], { encoding: 'utf8' }).trim();
publishSection(
  'speed',
  'Python',
  'npx tsx benchmarks/python.ts',
  [
    {
      title: "The time of simulate on the paper's scenario, from start to exit",
      headers: ['policy', 'file', 'seconds', 'yardsticks', 'yardsticks\nmore than abs'],
      wordColumns: [0, 1],
      sections: [
        {
          rows: timed.map(({ label, policy, seconds, yardsticks }) => [
            label,
            policy,
            ...[seconds, yardsticks, yardsticks - timed[0].yardsticks].map((value) => value.toFixed(2)),
          ]),
        },
      ],
      notes: [`Each figure is the median of ${REPEATS} runs, with ${version}.`],
    },
    {
      title: 'bandshare.Env("paper") under random actions',
      headers: ['', 'steps a second'],
      sections: [
        {
          rows: [
            ['one environment', stepsPerSecond(1).toFixed(0)],
            ['two in an AsyncVectorEnv, together', stepsPerSecond(2).toFixed(0)],
          ],
        },
      ],
      notes: [
        `A step is one hyperperiod. Each figure is the median of ${REPEATS} runs. A run is 20 episodes in each environment, timed from the first reset.`,
      ],
    },
  ],
  'A [Python policy](../docs/python.md) runs in a process of its own, so each call into it takes time. A policy that chooses the sharing is called once a hyperperiod, and one that allocates slots is called for every cell in every period, though [several cells may be sent at once](../docs/protocol.md).',
);
