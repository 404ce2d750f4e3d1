import { keys } from '../../io/schema-check.js';
import * as z from '../../io/zod.js';
import { periodCount, positive, sharingTable } from '../../scenario/schema/values.js';

export const absExactSchema = keys({
  hyperperiod: periodCount.optional().describe('That of abs by default'),
  margin: z.number().min(0).max(100).default(1.2).describe('Standard errors by which a client aims below missRate'),
  mostPenalty: positive.default(150).describe('The most that a miss may cost, in units of 1 / gamma for a log curve'),
  memory: periodCount.min(10).default(200).describe("What counts as recent: a client's packets, or a cell's periods"),
  initialSharing: sharingTable.optional(),
});

export type AbsExactSettings = z.output<typeof absExactSchema>;
