// How the agent of docs/examples/train_agent.py compares, on seeds that it never met. Train it first.
import { compare, loadPolicy, loadScenario, studyOf, summarise } from '../dist/index.js';
import { packageFile } from '../dist/io/package-files.js';
import { summaryTables } from '../dist/report/tables/summary-tables.js';
import { publish } from './harness/publish.js';

const SEEDS = [1, 2, 3, 4, 5];

const scenario = loadScenario('paper');
const policies = ['abs', 'abs-exact', await loadPolicy(packageFile('docs/examples/ppo.py'))];
const runs = [];
for (const seed of SEEDS) runs.push(await compare({ ...scenario, seed }, { policies }));
const study = { ...studyOf(scenario, runs), judgedBy: 'exact' } as const;
const [means, ...differences] = summaryTables(study, summarise(study, 'abs'));

const TRAINING = [
  'The agent, ppo, is proximal policy optimisation (PPO) from Stable-Baselines3. It was trained once, for 200,000 steps, with the untuned settings in docs/examples/train_agent.py. It chooses the sharing, and the scheduler of abs gives out the slots.',
  `Its reward was QoE alone. It was trained on the paper's scenario, with seeds other than the ${SEEDS.length} scored here, while the other policies start with no knowledge of the scenario. The intervals cover the choice of seed, and not the luck of the training.`,
];

publish(
  'agent',
  'A PPO agent beside the optima',
  'python docs/examples/train_agent.py && npx tsx benchmarks/agent.ts',
  [{ ...means, notes: [...TRAINING, ...means.notes] }, ...differences],
  'This page sets an agent that was trained in the [Gymnasium environment](../docs/python.md#the-gymnasium-environment) beside the built-in policies and the optima.',
);
