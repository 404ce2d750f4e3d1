import { formatVersion, keys } from '../../io/documents/schema-check.js';
import { LIMITS } from '../../io/limits.js';
import * as z from '../../io/zod.js';
import { PAPER_GUARANTEE } from '../../model/guarantee.js';
import { periodCount, positive } from '../../model/values.js';
import { type CellSettings, cellSchema } from './cell.js';
import { policiesSchema } from './policies.js';
import { qualitySchema } from './quality.js';
import { name, probability } from './values.js';

const bound = z.number().min(0).max(1e12);

function namesOrCount(most: number): z.ZodType<string[] | number, (string | number)[] | number> {
  return z
    .union([z.array(name).min(1).max(most), z.number().int().min(1).max(most)])
    .describe('Their names, or how many there are, which numbers them from 1; by default those that the cells name');
}

export const scenarioSchema = keys({
  $schema: z.string().optional(),
  version: formatVersion,
  name: name.optional(),
  operators: namesOrCount(LIMITS.operators).optional(),
  regions: namesOrCount(LIMITS.regions).optional(),
  slotsPerPeriod: z.number().positive({ abort: true }).min(1e-3).max(1e6).default(20).describe('T'),
  periodMs: positive.default(20).describe("How far a trace's clock, and a placed client, move on in a period"),
  periods: periodCount.optional().describe('By default the length of recorded values, else 6,000'),
  warmup: z.number().min(0).lt(1).default(0).describe('The share of periods that scores and optima leave out'),
  seed: z.int().default(1),
  balanceBound: z
    .union([
      bound,
      keys({
        default: bound.default(0.001),
        pairs: z.array(keys({ between: z.tuple([name, name]), bound })).default([]),
      }),
    ])
    .default(0.001)
    .describe('ζ: the most net lending between two operators, in slots a period'),
  quality: qualitySchema.prefault({}),
  guarantee: keys({
    minQuality: z.number().min(-1e6).max(1e6).default(PAPER_GUARANTEE.minQuality),
    missRate: probability.default(PAPER_GUARANTEE.missRate),
    alpha: z.number().min(0).max(1e6).default(PAPER_GUARANTEE.alpha),
  }).prefault({}),
  policies: policiesSchema.prefault({}),
  defaults: cellSchema.optional().describe("Keys that every cell starts from; a cell's own key replaces one whole"),
  cells: z
    .array(cellSchema)
    .min(1)
    .max(LIMITS.operators * LIMITS.regions),
  wholeSlots: z.boolean().optional().describe('Packets get whole numbers of slots'),
});

/** A scenario as a user writes it. */
export type ScenarioInput = z.input<typeof scenarioSchema>;
export type WrittenScenario = z.output<typeof scenarioSchema>;

export interface CheckedCell extends CellSettings {
  operator: string;
  region: string;
}

/** A scenario in its long form, in which every cell is written out. */
export interface CheckedScenario extends Omit<WrittenScenario, 'operators' | 'regions' | 'defaults' | 'cells'> {
  operators?: string[];
  regions?: string[];
  cells: CheckedCell[];
}

/** The JSON Schema of scenario files, for editors. */
export function scenarioJsonSchema(): object {
  return { title: 'bandshare scenario', ...z.toJSONSchema(scenarioSchema, { io: 'input', target: 'draft-7' }) };
}
