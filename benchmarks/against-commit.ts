// This checkout's speed as ratios to an earlier commit's, timed in turn. Usage: npx tsx benchmarks/against-commit.ts COMMIT
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bandshareVersions } from '../dist/bench/git/bandshare-builds.js';
import { Probe } from '../dist/bench/probe.js';
import { packageFile } from '../dist/io/package-files.js';
import { brief, nanoseconds } from '../dist/report/number-text.js';
import { median } from '../dist/statistics/order.js';
import { bandshare, scratchFolder, Yardstick } from './harness/command.js';
import { publishSection } from './harness/publish.js';

const [commit] = process.argv.slice(2);
if (!commit) throw new Error('Name the commit to compare with.');
const folder = scratchFolder();
const { sides } = await bandshareVersions(commit, folder);
const [now, then] = sides.map(({ root }) => root as string);
const yardstick = new Yardstick();

const TWENTY = 'fixtures/policies/twenty-operators.json';
const FILES: Record<string, string> = {
  MIXED: packageFile('benchmarks/paper-mixed.yaml'),
  CROWDED: packageFile('fixtures/solver/crowded-cell.yaml'),
  TWENTY: packageFile(TWENTY),
  TWO: join(folder, 'two-operators.json'),
};
const twenty = JSON.parse(readFileSync(FILES.TWENTY, 'utf8'));
writeFileSync(FILES.TWO, JSON.stringify({ ...twenty, cells: twenty.cells.slice(0, 4) }));

function secondsOf(command: string, root: string): number {
  const run = bandshare(
    command.split(' ').map((word) => FILES[word] ?? word),
    root,
  );
  if (run.status !== 0) throw new Error(`bandshare ${command} failed: ${run.stderr}`);
  return run.seconds;
}

interface Turn {
  readonly before: number;
  readonly after: number;
}

function ratioOf(turns: readonly Turn[]): string[] {
  const ratios = turns.map(({ before, after }) => before / after);
  const range = turns.length > 1 ? `${brief(Math.min(...ratios))} to ${brief(Math.max(...ratios))}` : '';
  return [`${brief(median(ratios))}×`, range, String(turns.length)];
}

function commandRow(command: string, count: number, [earlier, root] = [command, then]): string[] {
  const turns = Array.from({ length: count }, () => ({
    before: secondsOf(earlier, root),
    after: secondsOf(command, now),
    unit: yardstick.seconds(),
  }));
  const seconds = (side: keyof Turn): string => `${brief(median(turns.map((turn) => turn[side])))} s`;
  const yardsticks = brief(median(turns.map(({ after, unit }) => after / unit)));
  const row = [command, seconds('before'), seconds('after'), yardsticks, ...ratioOf(turns)];
  process.stderr.write(`${row.join('  ')}\n`);
  return row;
}

async function caseRow(name: string): Promise<string[]> {
  const turns: Turn[] = [];
  while (turns.length < 9) {
    const probes = [then, now].map((root) => new Probe(root));
    for (const probe of probes) await probe.prepare([name]);
    const times: number[] = [];
    for (const probe of probes) times.push(median((await probe.time(name, 100)).samples));
    for (const probe of probes) probe.close();
    turns.push({ before: times[0], after: times[1] });
  }
  const time = (side: keyof Turn): string => nanoseconds(median(turns.map((turn) => turn[side])));
  return [name, time('before'), time('after'), '', ...ratioOf(turns)];
}

const commands = (list: Record<string, number>): string[][] =>
  Object.entries(list).map(([command, count]) => commandRow(command, count));
const sections = [
  {
    heading: 'Playing',
    rows: commands({
      'simulate --periods 1000000': 9,
      'simulate MIXED --periods 1000000': 9,
      'simulate --policy abs-exact --periods 1000000': 3,
      'simulate --periods 100': 15,
    }),
  },
  { heading: 'One call, in bench', rows: [await caseRow('miss/alike/27'), await caseRow('miss/varied/27')] },
  {
    heading: 'Many operators, and overload',
    rows: commands({
      'simulate TWENTY --periods 30000': 3,
      'simulate TWENTY --periods 60000': 1,
      'simulate TWO --policy abs-plus': 3,
      'simulate TWENTY --policy abs-plus': 1,
      'solve CROWDED --guarantee exact': 1,
    }),
  },
  {
    heading: 'Against this checkout on one thread',
    rows: [commandRow('compare --seeds 6', 1, ['compare --seeds 6 --threads 1', now])],
  },
];

publishSection('speed', 'Against an earlier commit', `npx tsx benchmarks/against-commit.ts ${commit}`, [
  {
    title: `This checkout against ${commit}`,
    headers: ['run', 'then', 'now', 'yardsticks now', 'times as fast', 'least and most', 'turns'],
    sections,
    notes: [
      'A turn times the earlier side, this checkout and the yardstick, one after another. Each figure is the median over the turns, and commands are timed from start to exit.',
      `MIXED is benchmarks/paper-mixed.yaml, and CROWDED is fixtures/solver/crowded-cell.yaml. TWENTY is ${TWENTY}, and TWO is its first two operators.`,
      "On TWENTY, ABS's default step becomes unstable near period 44,000. From there its sharing swings from end to end, and each projection takes about five times as many passes.",
    ],
  },
]);
