import { keys } from '../../io/documents/schema-check.js';
import { LIMITS } from '../../io/limits.js';
import * as z from '../../io/zod.js';
import { arrivalsSchema } from './arrivals.js';
import { channelSchema } from './channel.js';
import { frameKeys } from './measured.js';
import { qualitySchema } from './quality.js';
import { name } from './values.js';

const framesSchema = z.discriminatedUnion('model', [
  keys({ model: z.literal('equal') }),
  keys({
    model: z.literal('xr'),
    deviation: z.number().min(0).max(1).default(0.105).describe('The standard deviation, as a share of the mean size'),
    cut: z.number().min(0.01).max(0.99).default(0.5).describe('No size is further from the mean than this share of it'),
  }),
  keys({ model: z.literal('trace'), ...frameKeys }),
]);

const clientCount = z.int().min(0).max(LIMITS.clientsPerCell);
const rangeEnd = z.int().min(0).max(1e9);

const names = z
  .union([...name.in.options, z.array(name).min(1).max(LIMITS.regions), keys({ from: rangeEnd, to: rangeEnd })])
  .describe('A name, a list of names, a range of numbers, or "*" for all that the scenario lists');

/** An entry of `cells`, or `defaults`. The order of the keys is that of a resolved cell, which job keys hash. */
export const cellSchema = keys({
  operator: names.optional(),
  region: names.optional(),
  clients: clientCount.optional().describe('By default the width of recorded values or lists by client, else 30'),
  arrivals: arrivalsSchema.optional().describe('When clients have packets; by default at a rate of 0.1'),
  channel: channelSchema.optional().describe("The clients' capacities; by default 10 Mbit/s"),
  quality: qualitySchema.optional().describe("The scenario's by default"),
  classes: z
    .array(keys({ name: name.optional(), clients: clientCount, quality: qualitySchema }))
    .optional()
    .describe("Runs of clients, from the first, with their own quality; the rest have the cell's"),
  frames: framesSchema.optional().describe('How the sizes of packets vary; by default they are equal'),
});

export type WrittenCell = z.output<typeof cellSchema>;

/** All of a cell but its operator and region, with the defaults filled in. */
export interface CellSettings extends Omit<WrittenCell, 'operator' | 'region'> {
  arrivals: z.output<typeof arrivalsSchema>;
  channel: z.output<typeof channelSchema>;
}
