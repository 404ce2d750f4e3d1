import { keys } from '../../io/documents/schema-check.js';
import * as z from '../../io/zod.js';
import { positive } from '../../model/values.js';
import { loadCurveKeys } from './measured.js';
import { byClient, changeKeys, defaultModel, probability, recordedValues } from './values.js';

export const markovKeys = {
  leave: z
    .tuple([probability, probability])
    .describe('The chance, each period, of leaving the first and the second state'),
  together: z.boolean().default(false).describe('One chain for the whole cell, rather than one for each client'),
};

const periodsPerDay = positive.describe('The number of periods into which 24 hours are compressed');

export const arrivalsSchema = z.discriminatedUnion('model', [
  keys({
    model: defaultModel('bernoulli'),
    rate: byClient(probability).default(0.1).describe('The chance that a client has a packet in a period'),
    changes: z.array(keys({ ...changeKeys, rate: probability })).optional(),
  }),
  keys({ model: z.literal('recorded'), values: recordedValues((value) => value === 0 || value === 1, '0 or 1') }),
  keys({ model: z.literal('markov'), rates: z.tuple([probability, probability]), ...markovKeys }),
  keys({
    model: z.literal('daily'),
    peak: probability,
    trough: probability,
    peakHour: z.number().min(0).max(24),
    periodsPerDay,
  }),
  keys({
    model: z.literal('load'),
    ...loadCurveKeys,
    peak: probability.describe('The arrival rate at the highest point of the curve'),
    periodsPerDay,
    startHour: z.number().min(0).max(1e6).default(0).describe('Hours into the file at which to start'),
  }),
]);
