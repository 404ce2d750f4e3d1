import { isRecord } from '../../io/documents/document.js';
import { quote, suggest } from '../../io/input-error.js';
import * as z from '../../io/zod.js';
import { BUILT_IN } from '../../policies/built-in.js';
import { BUILT_IN_SETTINGS } from '../../policies/built-in-settings.js';

const shape = {
  ...BUILT_IN_SETTINGS,
  custom: z.record(z.string(), z.unknown()).default({}).describe('Settings for your own policies, in any form'),
};

const variant = z.unknown().meta({
  description: 'A named variant: the policy or file that it is from, and the settings in which it differs',
  type: 'object',
  required: ['from'],
  properties: { from: { type: 'string' } },
});

/** Checks that a key outside `shape` is a variant. If it is not, returns the fault's path and message. */
function variantFault(name: string, value: unknown): [path: string[], message: string] | undefined {
  if (BUILT_IN.has(name))
    return [[name], 'is a built-in policy with no settings. Remove it, or give the variant another name.'];
  if (!isRecord(value) || !('from' in value)) {
    const mend = `${suggest(name, Object.keys(shape))} For a variant, say what it is from, as in { from: abs, v: 0.01 }. Your own policy's settings go under policies.custom.`;
    return [[name], `unknown key. ${mend}`];
  }
  if (typeof value.from === 'string' && value.from !== '') return undefined;
  return [[name, 'from'], `${quote(value.from)} will not do. Give the name of a policy, or the path of a file.`];
}

export const policiesSchema = z
  .object(shape)
  .catchall(variant)
  .superRefine((settings, context) => {
    for (const [name, value] of Object.entries(settings)) {
      const [path, message] = (!Object.hasOwn(shape, name) && variantFault(name, value)) || [];
      if (path) context.addIssue({ code: 'custom', path, message });
    }
  });
