import { keys } from '../io/documents/schema-check.js';
import * as z from '../io/zod.js';
import { periodCount, positive, sharingTable } from '../model/values.js';

/** V of the policies that use RA with debts. */
const qualityWeight = positive.default(1).describe('The weight of quality against debt');

/**
 * Each built-in policy's keys under a scenario's `policies`. A new policy's must be `.optional()` as a whole: a sweep
 * keys the stored jobs of a user's policy by all of `policies`, defaults included.
 */
export const BUILT_IN_SETTINGS = {
  abs: keys({
    v: qualityWeight,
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
  'proportional-fair': keys({
    window: periodCount.default(100).describe('Packets over which a mean rate is kept'),
  }).prefault({}),
  'fixed-sharing': keys({
    v: qualityWeight,
    sharing: sharingTable.optional().describe('S[region][from][to]; no sharing by default'),
  }).prefault({}),
  'online-dynamic': keys({
    v: qualityWeight,
    lendingWeight: positive
      .default(0.05)
      .describe('The rise in price from lending T slots in every region for one period'),
  }).prefault({}),
  'abs-exact': keys({
    hyperperiod: periodCount.optional().describe('That of abs by default'),
    margin: z.number().min(0).max(100).default(1.2).describe('Standard errors by which a client aims below missRate'),
    mostPenalty: positive.default(150).describe('The most that a miss may cost, in units of 1 / gamma for a log curve'),
    memory: periodCount.min(10).default(200).describe("What counts as recent: a client's packets, or a cell's periods"),
    initialSharing: sharingTable.optional(),
  }).optional(),
};

/** A scenario's `policies`. Any further key names a variant. */
export type PolicySettings = z.output<z.ZodObject<typeof BUILT_IN_SETTINGS>> & {
  custom: Record<string, unknown>;
  [variant: string]: unknown;
};

export type AbsExactSettings = NonNullable<PolicySettings['abs-exact']>;

export function settingsSchemaOf(name: string): z.ZodType | undefined {
  return Object.hasOwn(BUILT_IN_SETTINGS, name) ? Reflect.get(BUILT_IN_SETTINGS, name) : undefined;
}
