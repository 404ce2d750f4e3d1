import { keys } from '../../io/schema-check.js';
import * as z from '../../io/zod.js';
import { periodCount, positive, sharingTable } from './values.js';

const v = positive.default(1).describe('The weight of quality against debt');

export const absExactSchema = keys({
  hyperperiod: periodCount.optional().describe('That of abs by default'),
  margin: z.number().min(0).max(100).default(1.2).describe('Standard errors by which a client aims below missRate'),
  mostPenalty: positive.default(150).describe('The most that a miss may cost, in units of 1 / gamma for a log curve'),
  memory: periodCount.min(10).default(200).describe("What counts as recent: a client's packets, or a cell's periods"),
  initialSharing: sharingTable.optional(),
});

export type AbsExactSettings = z.output<typeof absExactSchema>;

export const policiesSchema = keys({
  abs: keys({
    v,
    stepSize: z.number().min(0).max(1e6).default(0.01).describe('η'),
    hyperperiod: periodCount.default(20).describe('Periods between renegotiations'),
    stepDecay: z.number().min(0).max(2).default(0).describe('Step t has the size stepSize / t^stepDecay'),
    initialSharing: sharingTable.optional().describe('S[region][from][to] to start from; no sharing by default'),
  }).prefault({}),
  'abs-plus': keys({
    hyperperiod: periodCount.optional().describe('That of abs by default'),
    memory: z.int().min(10).max(100_000).default(2000).describe('The most periods that a cell remembers'),
    initialSharing: sharingTable.optional(),
  }).prefault({}),
  'fixed-sharing': keys({
    v,
    sharing: sharingTable.optional().describe('S[region][from][to]; no sharing by default'),
  }).prefault({}),
  'proportional-fair': keys({
    window: periodCount.default(100).describe('Packets over which a mean rate is kept'),
  }).prefault({}),
  'online-dynamic': keys({
    v,
    lendingWeight: positive
      .default(0.05)
      .describe('The rise in price from lending T slots in every region for one period'),
  }).prefault({}),
  custom: z.record(z.string(), z.unknown()).default({}).describe('Settings for your own policies, in any form'),
  // Absent unless given: a sweep keys the stored jobs of a user's policy by this whole object, defaults included.
  'abs-exact': absExactSchema.optional(),
});
