// Fails if the allocator takes more passes than results/pass-counts.json records; --write records them anew.
// Pass counts are the same on every machine, so unlike times they can be checked in CI.
import { readFileSync } from 'node:fs';
import { benchCases } from '../dist/bench/cases/cases.js';
import { Allocator } from '../dist/index.js';
import { writeFileAtomically } from '../dist/io/files/write-file.js';
import { packageFile } from '../dist/io/package-files.js';
import { MOST_PASSES, worstPasses } from './harness/worst-input.js';

const RECORD = packageFile('results/pass-counts.json');
const counts: Record<string, number> = {};
for (const { name, role, prepare } of benchCases()) {
  const passes = role === 'product' ? (await prepare()).facts.passes : undefined;
  if (passes !== undefined) counts[name] = passes;
}
if (process.argv.includes('--write')) {
  writeFileAtomically(
    RECORD,
    `${JSON.stringify({ version: 1, command: 'npx tsx benchmarks/pass-counts.ts --write', meanPasses: counts }, null, 2)}\n`,
  );
}
const recorded: Record<string, number> = JSON.parse(readFileSync(RECORD, 'utf8')).meanPasses;
const faults = Object.keys({ ...recorded, ...counts })
  .filter((name) => !(counts[name] <= recorded[name] + 1e-9))
  .map((name) => `${name}: ${recorded[name]} passes recorded, ${counts[name]} now`);
const worst = worstPasses(new Allocator({ capacity: 64 }));
if (worst > MOST_PASSES) faults.push(`the worst input takes ${worst} passes, above the stated ${MOST_PASSES}`);
console.log(
  faults.join('\n') || `Pass counts hold in ${Object.keys(counts).length} cases; the worst input takes ${worst}.`,
);
process.exitCode = faults.length > 0 ? 1 : 0;
