// Solves the first COUNT random scenarios under one guarantee, and prints how each ended. Usage: settle.ts GUARANTEE COUNT
import { type GuaranteeKind, loadScenario, type Optimum, solve } from '../../dist/index.js';
import { settlingTrial } from './random-scenario.js';

export type Outcome = Pick<Optimum, 'status' | 'gap' | 'rounds'>;

const guarantee = process.argv[2] as GuaranteeKind;
const outcomes: Outcome[] = [];
for (let seed = 0; seed < Number(process.argv[3]); seed++) {
  const { input, sharing } = settlingTrial(seed);
  const options = { sharing, guarantee, method: 'decomposed', relax: false, threads: 1 } as const;
  const { status, gap, rounds, obstacle } = await solve(loadScenario(input), options);
  if (status === 'limit') process.stderr.write(`${guarantee}, seed ${seed}: ${obstacle}\n`);
  else if (seed % 100 === 99) process.stderr.write(`${guarantee}: ${seed + 1} done\n`);
  outcomes.push({ status, gap, rounds });
}
process.stdout.write(JSON.stringify(outcomes));
