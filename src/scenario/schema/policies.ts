import { keys } from '../../io/schema-check.js';
import * as z from '../../io/zod.js';
import { BUILT_IN_SETTINGS } from '../../policies/built-in.js';

export const policiesSchema = keys({
  ...BUILT_IN_SETTINGS,
  custom: z.record(z.string(), z.unknown()).default({}).describe('Settings for your own policies, in any form'),
});
