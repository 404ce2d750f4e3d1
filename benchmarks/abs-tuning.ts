// Finds the V and step at which ABS scores best in the suite, on seeds that the suite does not use.
import { join } from 'node:path';
import type { SuiteCell, SuiteResult } from '../dist/index.js';
import { fixed, withInterval } from '../dist/report/number-text.js';
import type { TextTable } from '../dist/report/text-table.js';
import { STANDARD_SUITE, TUNED_ABS } from '../dist/suite/definition.js';
import { runSuite } from '../dist/suite/suite.js';
import { scratchFolder } from './harness/command.js';
import { publish } from './harness/publish.js';

const TUNING_SEEDS = [101, 102, 103];
const WEIGHTS = [0.001, 0.01, 0.03, 0.1, 0.3, 1, 3];
const STEPS = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1];

const nameOf = (v: number, stepSize: number): string => `V ${v} with step ${stepSize}`;
const variants = new Map(
  WEIGHTS.flatMap((v) => STEPS.map((stepSize) => [nameOf(v, stepSize), { from: 'abs', v, stepSize }] as const)),
);

/** Plays the suite with these variants in each scenario. */
async function play(
  out: string,
  seeds: readonly number[],
  variantsOf: (place: number) => Record<string, { readonly from: string }>,
): Promise<SuiteResult> {
  const entries = STANDARD_SUITE.entries.map(({ reason, scenario }, place) => ({
    reason,
    scenario: { ...scenario, policies: variantsOf(place) },
  }));
  return runSuite({ ...STANDARD_SUITE, seeds, entries }, { out, policies: Object.keys(variantsOf(0)) });
}

function bestOf(cells: readonly SuiteCell[]): string {
  const satisfied = (cell: SuiteCell): number => cell.satisfied?.mean ?? 0;
  return cells.toSorted((a, b) => b.points - a.points || b.kept - a.kept || satisfied(b) - satisfied(a))[0].policy;
}

function gridTable({ ranking }: SuiteResult): TextTable {
  const scoreOf = (name: string): string => fixed(ranking.find(({ policy }) => policy === name)?.score, 1);
  const [{ policy, score, halfWidth }, second] = ranking;
  const shipped = nameOf(TUNED_ABS.variant.v, TUNED_ABS.variant.stepSize);
  return {
    title: `The suite's score on seeds ${TUNING_SEEDS.join(', ')}`,
    headers: ['', ...STEPS.map((step) => `step ${step}`)],
    sections: [{ rows: WEIGHTS.map((v) => [`V ${v}`, ...STEPS.map((step) => scoreOf(nameOf(v, step)))]) }],
    notes: [
      `The best is ${policy}, at ${withInterval({ mean: score, halfWidth, n: TUNING_SEEDS.length }, 1)}. It leads ${second.policy} by ${withInterval(ranking[0].lead, 1)}. Both intervals are of 95%.`,
      `${TUNED_ABS.name} is ${shipped}, and the default of abs is ${nameOf(1, 0.01)}.`,
    ],
  };
}

function ownSettingsTable(best: readonly string[], { scenarios, seeds, ranking: [own] }: SuiteResult): TextTable {
  const rows = scenarios.map(({ name, policies: [{ share, kept }] }, place) => [
    name,
    best[place],
    withInterval(share ?? undefined, 1, { scale: 100 }),
    `${kept}/${seeds.length}`,
  ]);
  return {
    title: "ABS with its own setting for each scenario, chosen on those seeds and then played on the suite's",
    headers: ['', 'setting', "share of the optimum's gain (%)", 'seeds with the guarantee kept'],
    wordColumns: [0, 1],
    sections: [{ rows }],
    notes: [
      `That scores ${withInterval({ mean: own.score, halfWidth: own.halfWidth, n: seeds.length }, 1)}, with its 95% interval. It is not in the ranking, where a policy has one setting for all scenarios.`,
    ],
  };
}

const folder = scratchFolder();
const grid = await play(join(folder, 'grid'), TUNING_SEEDS, () => Object.fromEntries(variants));
const best = grid.scenarios.map(({ policies }) => bestOf(policies));
const own = await play(join(folder, 'own'), STANDARD_SUITE.seeds, (place) => ({
  own: variants.get(best[place]) as { from: string },
}));
publish(
  'abs-tuning',
  'ABS at its best settings',
  'npx tsx benchmarks/abs-tuning.ts',
  [gridTable(grid), ownSettingsTable(best, own)],
  'ABS has two settings that matter: V, which weighs quality against the guarantee, and the step by which it moves the sharing. This page finds the pair that scores best in [the suite](../docs/suite.md), on seeds that the suite does not use.',
);
