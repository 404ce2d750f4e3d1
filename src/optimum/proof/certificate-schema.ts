// The certificate file. docs/certificates.md describes it.
import { formatVersion, keys } from '../../io/documents/schema-check.js';
import * as z from '../../io/zod.js';
import { GUARANTEE_KINDS } from '../../model/guarantee.js';
import { SHARING_KINDS } from '../problem/pose.js';

const list = z.array(z.number());
const table = z.array(list);
const periodTrees = { reach: z.number(), penalties: list, trees: list };

const bound = z.discriminatedUnion('kind', [
  keys({ kind: z.literal('prices'), tolls: table, weights: table.optional(), prices: table }),
  keys({ kind: z.literal('alone'), clients: list }),
  keys({
    kind: z.literal('cells'),
    tolls: table,
    budgetPrices: list,
    pieces: z.array(z.array(keys({ upTo: z.number(), ...periodTrees }))),
  }),
  keys({
    kind: z.literal('stages'),
    tolls: table,
    penalties: table,
    budgetPrices: table,
    pieces: z.array(z.array(z.array(keys({ upTo: z.number(), reach: z.number(), trees: list })))),
  }),
  keys({ kind: z.literal('pools'), surcharges: list, regions: z.array(keys(periodTrees)) }),
  keys({
    kind: z.literal('budgets'),
    ceilings: z.array(z.array(keys(periodTrees))),
    tree: z.array(
      z.discriminatedUnion('node', [
        keys({ node: z.literal('split'), cell: z.number(), upTo: z.number() }),
        keys({ node: z.literal('leaf'), budgetPrices: list, tolls: table }),
      ]),
    ),
  }),
]);

const schedule = keys({ floorMbps: table, shortPackets: list, shortSlots: list, lending: z.array(table) });

export const certificateSchema = keys({
  version: formatVersion,
  scenario: z.string(),
  seed: z.number(),
  periods: z.number(),
  fingerprint: z.string(),
  sharing: z.enum([...SHARING_KINDS, 'fixed']),
  hyperperiod: z.number().optional(),
  givenSharing: z.array(table).optional(),
  laterSharings: z.array(keys({ period: z.number(), sharing: z.array(table) })).optional(),
  guarantee: z.enum(GUARANTEE_KINDS),
  status: z.enum(['optimal', 'infeasible', 'limit']),
  gap: z.number(),
  lower: z.number().nullable(),
  upper: z.number().nullable(),
  bound: bound.nullable().optional(),
  schedule: schedule.nullable().optional(),
});

export type Certificate = z.output<typeof certificateSchema>;
export type StatedBound = z.output<typeof bound>;
export type StatedSchedule = z.output<typeof schedule>;
