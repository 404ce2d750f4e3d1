import { keys } from '../../io/documents/schema-check.js';
import * as z from '../../io/zod.js';
import { MOST_MBPS } from '../../traces/read-trace.js';
import { markovKeys } from './arrivals.js';
import { traceKeys } from './measured.js';
import { nrSchema } from './nr.js';
import { byClient, channelChanges as changes, defaultModel, mbps, probability, recordedValues } from './values.js';

export const channelSchema = z.discriminatedUnion('model', [
  keys({
    model: defaultModel('constant'),
    mbps: byClient(mbps).default(10).describe('The Mbit/s that a client would get from all slots of a period'),
    changes,
  }),
  keys({
    model: z.literal('recorded'),
    values: recordedValues(
      (value) => typeof value === 'number' && value >= 0 && value <= MOST_MBPS,
      'Mbit/s from 0 to 1e9',
    ),
    changes,
  }),
  keys({
    model: z.literal('trace'),
    ...traceKeys,
    changes,
  }),
  keys({
    model: z.literal('levels'),
    mbps: z.array(mbps).min(1).max(1000),
    probabilities: z.array(probability).optional(),
    changes,
  }),
  keys({
    model: z.literal('rayleigh'),
    bandwidthMhz: z.number().positive().max(1e6),
    meanSnrDb: byClient(z.number().min(-100).max(100)),
    changes,
  }),
  keys({ model: z.literal('markov'), mbps: z.tuple([mbps, mbps]), ...markovKeys, changes }),
  nrSchema,
]);
