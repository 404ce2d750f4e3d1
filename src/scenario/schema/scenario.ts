import { LIMITS } from '../../io/limits.js';
import { formatVersion, keys } from '../../io/schema-check.js';
import * as z from '../../io/zod.js';
import { PAPER_GUARANTEE } from '../../model/guarantee.js';
import { arrivalsSchema } from './arrivals.js';
import { channelSchema } from './channel.js';
import { policiesSchema } from './policies.js';
import { qualitySchema } from './quality.js';
import { name, periodCount, positive, probability } from './values.js';

const clientCount = z.int().min(0).max(LIMITS.clientsPerCell);
const bound = z.number().min(0).max(1e12);

const cellSchema = keys({
  operator: name,
  region: name,
  clients: clientCount.optional().describe('By default the width of recorded values or lists by client, else 30'),
  arrivals: arrivalsSchema.prefault({}),
  channel: channelSchema.prefault({}),
  quality: qualitySchema.optional().describe("The scenario's by default"),
  classes: z
    .array(keys({ name: name.optional(), clients: clientCount, quality: qualitySchema }))
    .optional()
    .describe("Runs of clients, from the first, with their own quality; the rest have the cell's"),
});

export const scenarioSchema = keys({
  $schema: z.string().optional(),
  version: formatVersion,
  name: name.optional(),
  operators: z.array(name).min(1).max(LIMITS.operators).optional(),
  regions: z.array(name).min(1).max(LIMITS.regions).optional(),
  slotsPerPeriod: z.number().positive({ abort: true }).min(1e-3).max(1e6).default(20).describe('T'),
  periodMs: positive.default(20).describe("Only places periods on a trace's clock"),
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
  cells: z
    .array(cellSchema)
    .min(1)
    .max(LIMITS.operators * LIMITS.regions),
  wholeSlots: z.boolean().optional().describe('Packets get whole numbers of slots'),
});

/** A scenario as a user writes it. */
export type ScenarioInput = z.input<typeof scenarioSchema>;
export type CheckedScenario = z.output<typeof scenarioSchema>;
export type CheckedCell = CheckedScenario['cells'][number];

/** The JSON Schema of scenario files, for editors. */
export function scenarioJsonSchema(): object {
  return { title: 'bandshare scenario', ...z.toJSONSchema(scenarioSchema, { io: 'input', target: 'draft-7' }) };
}
