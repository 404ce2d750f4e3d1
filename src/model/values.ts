// Schemas of the values that both scenarios and policies' settings hold.
import { LIMITS } from '../io/limits.js';
import * as z from '../io/zod.js';

export const periodCount = z.int().min(1).max(LIMITS.periods);

/** Positive, and far enough from 0 and infinity for products of such numbers to stay finite. */
export const positive = z.number().positive({ abort: true }).min(1e-9).max(1e9);

/** `[region][from][to]`. */
export const sharingTable = z.array(z.array(z.array(z.number().min(0))));
