import { DEFAULT_OPTIMA, JUDGED_GUARANTEES, OPTIMUM_NAMES } from '../experiments/rows/optima.js';
import { DEFAULT_POLICIES } from '../experiments/rows/policy-row.js';
import { formatVersion, keys } from '../io/documents/schema-check.js';
import { LIMITS } from '../io/limits.js';
import * as z from '../io/zod.js';
import { SOLVER_NAMES } from '../lp/solver.js';
import { METHODS } from '../optimum/choice.js';
import { filePath, name } from '../scenario/schema/values.js';

const scenario = z.union([filePath, z.record(z.string(), z.unknown())]);
const scenarios = z.union([z.array(scenario).min(1), filePath, z.record(z.string(), z.unknown())]);
const valuesByPath = z.record(z.string(), z.array(z.unknown()).min(1));

export const sweepSchema = keys({
  $schema: z.string().optional(),
  version: formatVersion,
  name: name.optional(),
  scenario: scenarios.optional().describe('A built-in name, a file or the scenario itself; or a list of them'),
  scenarios: scenarios.optional().describe('Another name for scenario'),
  seeds: z
    .union([z.array(z.int()).min(1), z.int().min(1).max(LIMITS.sweepJobs)])
    .optional()
    .describe("A list, or a count from 1; the scenario's seed by default"),
  policies: z
    .array(filePath)
    .default([...DEFAULT_POLICIES])
    .describe("Names, the scenario's variants, or paths of your own policy files"),
  optima: z
    .array(z.enum(OPTIMUM_NAMES))
    .default([...DEFAULT_OPTIMA])
    .describe('The periodic ones renegotiate as often as abs does'),
  set: z.record(z.string(), z.unknown()).default({}).describe('Values by path that hold at every point'),
  vary: valuesByPath.default({}).describe('Lists of values by path; every combination is run'),
  tie: z
    .union([z.array(valuesByPath), valuesByPath])
    .default([])
    .describe('Groups of paths whose lists advance together'),
  matched: z.boolean().default(false),
  guarantee: z.enum(JUDGED_GUARANTEES).default('hinge').describe('What the tables and matched optima refer to'),
  gap: z.number().min(1e-9).max(1).optional().describe('By default each optimum has its own'),
  method: z.enum(METHODS).optional(),
  solver: z.enum(SOLVER_NAMES).optional(),
  timeLimit: z.number().positive().max(1e6).optional().describe('Seconds for each job'),
});

export type SweepInput = z.input<typeof sweepSchema>;
export type CheckedSweep = z.output<typeof sweepSchema>;

/** The JSON Schema of sweep files, for editors. */
export function sweepJsonSchema(): object {
  return { title: 'bandshare sweep', ...z.toJSONSchema(sweepSchema, { io: 'input', target: 'draft-7' }) };
}
