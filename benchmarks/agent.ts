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
const study = studyOf(scenario, runs);
const [underHinge, differences] = summaryTables(study, summarise(study, 'abs'));
const exact = { ...study, judgedBy: 'exact' } as const;
const [underMisses] = summaryTables(exact, summarise(exact, 'abs'));

const TRAINING = [
  'ppo is PPO from Stable-Baselines3, trained once for 200,000 steps with the settings in docs/examples/train_agent.py, which were not tuned. It chooses the sharing, and the scheduler is that of abs.',
  `It was rewarded for QoE alone, and trained on this same scenario with other seeds than ${SEEDS.join(', ')}. The other policies meet the scenario for the first time. The intervals are over workloads, not over trainings.`,
];

publish(
  'agent',
  'A PPO agent beside the optima',
  'python docs/examples/train_agent.py && npx tsx benchmarks/agent.ts',
  [
    { ...underHinge, title: `${underHinge.title}, under the hinge`, notes: [...TRAINING, ...underHinge.notes] },
    { ...underMisses, title: `${underMisses.title}, under the miss guarantee` },
    differences,
  ],
);
