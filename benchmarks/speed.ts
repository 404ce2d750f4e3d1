// The speed targets, each as a whole process in yardsticks. Usage: npx tsx benchmarks/speed.ts yardstick.c
import { type Timed, Yardstick } from './harness/command.js';
import { publish, verdict } from './harness/publish.js';

const yardstick = new Yardstick(process.argv[2]);
const MIXED = 'benchmarks/paper-mixed.yaml';
const LARGE = 'benchmarks/large-mixed.yaml';

function measure(command: string, repeats: number): Timed & { yardsticks: number; command: string } {
  const run = yardstick.measure(command.split(' '), repeats);
  if (command.startsWith('solve') && !/: optimal\n/.test(run.stdout))
    throw new Error(`${command} did not reach its gap:\n${run.stdout}`);
  return { ...run, command };
}

function row(run: ReturnType<typeof measure>, target = '', met?: boolean): string[] {
  return [
    run.command,
    run.seconds.toFixed(2),
    run.yardsticks.toFixed(2),
    run.megabytes.toFixed(0),
    target,
    met === undefined ? '' : verdict(met),
  ];
}

function within(command: string, most: number, repeats: number): string[] {
  const run = measure(command, repeats);
  return row(run, `${most} yardsticks`, run.yardsticks <= most);
}

const paper = measure('solve', 5);
const long = measure('solve --periods 60000', 3);
const growth = long.yardsticks / paper.yardsticks;
const simulation = measure('simulate --policy abs --periods 1000000', 7);
const listed = measure('simulate --policy abs --periods 1000000 --json', 3);
const rows = [
  row(paper, '6 yardsticks', paper.yardsticks <= 6),
  within('compare', 10, 5),
  row(long, `12 times solve (is ${growth.toFixed(1)}), 1,000 MB`, growth <= 12 && long.megabytes < 1000),
  within(`solve ${LARGE} --sharing static --gap 1e-3`, 100, 1),
  within(`solve ${LARGE} --sharing dynamic --gap 1e-3`, 100, 1),
  row(measure('solve --guarantee cvar --gap 1e-3', 3)),
  ...[simulation, listed].map((run) =>
    row(run, '2.5 yardsticks, 200 MB', run.yardsticks <= 2.5 && run.megabytes < 200),
  ),
  row(measure(`simulate ${MIXED} --policy abs --periods 1000000`, 3)),
];
publish('speed', 'Speed of the commands', 'npx tsx benchmarks/speed.ts yardstick.c', [
  {
    title: 'Whole processes; medians of up to seven runs, each between two runs of the yardstick',
    headers: ['bandshare ...', 'seconds', 'yardsticks', 'peak MB', 'at most', 'target'],
    wordColumns: [0, 4, 5],
    sections: [{ rows }],
    notes: [
      "A yardstick is the wall time of ABS in plain C for 1,000,000 periods. With no options, solve is the paper's scenario, static sharing, hinge and a gap of 1e-4.",
      "The paper's clients are alike, and equal rates share one logarithm. paper-mixed.yaml gives each client its own capacity.",
    ],
  },
]);
