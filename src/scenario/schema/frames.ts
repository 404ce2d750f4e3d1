import { keys } from '../../io/documents/schema-check.js';
import * as z from '../../io/zod.js';
import { frameKeys } from './measured.js';

export const framesSchema = z.discriminatedUnion('model', [
  keys({ model: z.literal('equal') }),
  keys({
    model: z.literal('xr'),
    deviation: z.number().min(0).max(1).default(0.105).describe('The standard deviation, as a share of the mean size'),
    cut: z.number().min(0.01).max(0.99).default(0.5).describe('No size is further from the mean than this share of it'),
  }),
  keys({ model: z.literal('trace'), ...frameKeys }),
]);
