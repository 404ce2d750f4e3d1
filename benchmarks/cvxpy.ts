// OPT-SS* by solve, beside the same programme in CVXPY on Clarabel. The interpreter needs cvxpy.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pythonInterpreter } from '../dist/hosts/external/python-policy.js';
import { packageFile } from '../dist/io/package-files.js';
import { brief, fixed } from '../dist/report/number-text.js';
import { bandshare, scratchFolder } from './harness/command.js';
import { publishSection } from './harness/publish.js';

const PATIENT = { min_terminate_step_length: 1e-8, min_switch_step_length: 1e-3, max_iter: 400 };
const SETTINGS = {
  defaults: {},
  'short steps': { ...PATIENT, max_step_fraction: 0.8 },
  tuned: { ...PATIENT, tol_gap_rel: 1e-4, tol_feas: 1e-6, iterative_refinement_enable: false },
};
const TRIED: [periods: number, settings: (keyof typeof SETTINGS)[]][] = [
  [600, ['defaults', 'short steps', 'tuned']],
  [6000, ['tuned']],
];

const recorded = join(scratchFolder(), 'recorded.json');
let version = '';

const sections = TRIED.map(([periods, names]) => {
  const size = ['--periods', String(periods)];
  writeFileSync(recorded, bandshare(['record', ...size]).stdout);
  const run = bandshare(['solve', ...size, '--threads', '1', '--json']);
  const { status, lower, upper, seconds } = JSON.parse(run.stdout);
  const theirs = names.map((name) => {
    const started = performance.now();
    const words = ['-B', packageFile('benchmarks/paper_cvxpy.py'), recorded, JSON.stringify(SETTINGS[name])];
    const found = JSON.parse(execFileSync(pythonInterpreter(), words, { encoding: 'utf8' }));
    version = found.version;
    const answer =
      found.qoe === undefined
        ? ['', '', '']
        : [
            fixed(found.qoe, 5),
            found.qoe >= lower && found.qoe <= upper ? 'yes' : 'no',
            fixed(found.worstShortfall, 4),
          ];
    return [
      `CVXPY, ${name}`,
      found.status,
      brief(found.seconds),
      brief((performance.now() - started) / 1000),
      ...answer,
    ];
  });
  const ours = [
    'bandshare solve',
    status,
    brief(seconds),
    brief(run.seconds),
    `${fixed(lower, 5)} to ${fixed(upper, 5)}`,
    '',
    '',
  ];
  return { heading: `${periods / 2} scored periods`, rows: [ours, ...theirs] };
});

publishSection(
  'speed',
  'Against CVXPY',
  'npx tsx benchmarks/cvxpy.ts',
  [
    {
      title: `OPT-SS* on the paper's scenario, by bandshare and by CVXPY ${version} on Clarabel`,
      headers: [
        'by',
        'status',
        'seconds solving',
        'seconds from start to exit',
        'QoE',
        'within our bounds',
        'worst shortfall / allowance',
      ],
      wordColumns: [0, 1],
      sections,
      notes: [
        "Each is one run. Solving includes CVXPY's compilation. Clarabel's QoE is its own claim. The last column is worked out from its slots, and above 1 they break the hinge, which can lift that claim above the optimum.",
        ...(['short steps', 'tuned'] as const).map(
          (name) =>
            `Clarabel's settings for "${name}": ${Object.entries(SETTINGS[name])
              .map((pair) => pair.join(' = '))
              .join(', ')}.`,
        ),
        'The tuned settings ask for the same gap as solve, and were the fastest tried on 300 periods whose answer lay within our bounds.',
      ],
    },
  ],
  "Without bandshare, a researcher would write the paper's programme in a modelling language. `benchmarks/paper_cvxpy.py` does so, on the same traffic.",
);
