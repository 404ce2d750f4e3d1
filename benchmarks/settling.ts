// How often an optimum settles on random scenarios. Usage: npx tsx benchmarks/settling.ts [--edges]
// With --edges it first finds each odd seed's edge of feasibility again.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { writeFileAtomically } from '../dist/io/files/write-file.js';
import { packageFile } from '../dist/io/package-files.js';
import { median } from '../dist/statistics/order.js';
import { publish } from './harness/publish.js';
import { EDGES_FILE, findEdge } from './harness/random-scenario.js';
import type { Outcome } from './harness/settle.js';

const SEEDS = Array.from({ length: 500 }, (_, seed) => seed);

if (process.argv.includes('--edges')) {
  const minQuality: number[] = [];
  for (const seed of SEEDS) if (seed % 2 === 1) minQuality.push(await findEdge(seed));
  writeFileAtomically(EDGES_FILE, `${JSON.stringify({ version: 1, minQuality })}\n`);
}

/** Wilson's 95% interval for a share, in percent. */
function shareText(count: number, all: number): string {
  const z = 1.96;
  const middle = (count + z ** 2 / 2) / (all + z ** 2);
  const half = (z * Math.sqrt((count * (all - count)) / all + z ** 2 / 4)) / (all + z ** 2);
  const percent = (share: number): string => (100 * share).toFixed(1);
  return `${percent(count / all)}% (${percent(middle - half)} to ${percent(Math.min(1, middle + half))})`;
}

function rowOf(name: string, optima: readonly Outcome[]): string[] {
  const count = (status: Outcome['status']): number => optima.filter((optimum) => optimum.status === status).length;
  const rounds = optima.map((optimum) => optimum.rounds);
  return [
    name,
    ...(['optimal', 'infeasible', 'limit'] as const).map((status) => String(count(status))),
    shareText(optima.length - count('limit'), optima.length),
    `${median(rounds)}, ${Math.max(...rounds)}`,
  ];
}

const sections: { heading: string; rows: string[][] }[] = [];
const notes = [
  'Each scenario has 2 to 6 operators, 400 to 1,000 periods, and a mix of arrivals, channels, quality curves and kinds of sharing.',
  'Half of the scenarios are solved as drawn. The other half are put at the edge: Qmin is set within 1e-2, 1e-3 or 1e-4 of the highest value at which the hinge can be kept, on either side of it. The same scenarios are used for all three guarantees, so they are at the edge only for the hinge.',
  'A round is one step of the search.',
  'The methods were developed on these same scenarios, and tuned on seeds 0 to 139, so new scenarios may settle less often.',
];
const GUARANTEES = ['hinge', 'cvar', 'exact'];
const outcomes = await Promise.all(
  GUARANTEES.map(async (guarantee): Promise<Outcome[]> => {
    const words = [...process.execArgv, packageFile('benchmarks/harness/settle.ts'), guarantee, String(SEEDS.length)];
    const running = promisify(execFile)(process.execPath, words);
    running.child.stderr?.pipe(process.stderr);
    return JSON.parse((await running).stdout);
  }),
);
for (const [place, guarantee] of GUARANTEES.entries()) {
  const optima = outcomes[place];
  const half = (parity: number): Outcome[] => optima.filter((_, seed) => seed % 2 === parity);
  sections.push({
    heading: guarantee,
    rows: [rowOf('as drawn', half(0)), rowOf('at the edge', half(1)), rowOf('all', optima)],
  });
  const open = SEEDS.filter((seed) => optima[seed].status === 'limit');
  if (open.length > 0)
    notes.push(`Not settled under ${guarantee}: seed${open.length > 1 ? 's' : ''} ${open.join(', ')}.`);
  const wide = optima.filter(({ status, gap }) => status === 'optimal' && gap > 1e-3).length;
  if (wide > 0)
    notes.push(
      `Under ${guarantee}, ${wide} of the optimal results reached only the wider of the two default gaps, 2e-2, and not 1e-3.`,
    );
}
publish(
  'settling',
  'How often an optimum settles',
  'npx tsx benchmarks/settling.ts',
  [
    {
      title: `${SEEDS.length} random scenarios, by the decomposed method`,
      headers: ['scenarios', 'optimal', 'infeasible', 'limit', 'settled, with a 95% interval', 'rounds: median, most'],
      sections,
      notes,
    },
  ],
  'The search for an optimum _settles_ if its bounds reach the default gap (`optimal`), or if it proves that the guarantee cannot be kept (`infeasible`). Otherwise it ends as `limit`, with bounds that hold but are further apart.',
);
