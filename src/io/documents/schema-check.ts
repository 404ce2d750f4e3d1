import { InputError, quote, suggest } from '../input-error.js';
import { grouped } from '../limits.js';
import * as z from '../zod.js';
import { isRecord, type KeyPath, type SourceDocument } from './document.js';

const MOST_FAULTS_SHOWN = 5;

const TYPE_NAMES: Readonly<Record<string, string>> = {
  number: 'a finite number',
  int: 'a whole number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'keys with values, such as { key: value }',
  record: 'keys with values, such as { key: value }',
};

/** An object whose unknown keys are errors that suggest the nearest known one. */
export function keys<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== 'unrecognized_keys') return undefined;
      const [key] = issue.keys;
      if (/^\d+$/.test(key))
        return 'unknown key. Is it the rest of a number? Write decimals with a point, not a comma.';
      const otherModel =
        'model' in shape && isRecord(issue.input) && issue.input.model === undefined
          ? ' For the keys of another model, name it with model.'
          : '';
      return `unknown key. ${suggest(key, Object.keys(shape))}${otherModel}`;
    },
  });
}

/** The `version` key of a format of which this release knows version 1. */
export const formatVersion = z
  .literal(1, {
    error: (issue) => `${quote(issue.input)} is not a version that this release reads. Write 1, or upgrade bandshare.`,
  })
  .default(1);

function describeBound(issue: z.core.$ZodIssueTooBig | z.core.$ZodIssueTooSmall): string {
  const big = issue.code === 'too_big';
  const bound = Number(big ? issue.maximum : issue.minimum);
  const shown = Number.isInteger(bound) ? grouped(bound) : String(bound);
  if (Array.isArray(issue.input))
    return `has ${issue.input.length} entries. Give at ${big ? 'most' : 'least'} ${shown}.`;
  if (typeof issue.input === 'string')
    return big ? `is too long. Keep it to ${shown} characters.` : 'is empty. Give some text.';
  const wanted = issue.inclusive ? `of at ${big ? 'most' : 'least'}` : big ? 'below' : 'above';
  return `${quote(issue.input)} is too ${big ? 'large' : 'small'}. Give a number ${wanted} ${shown}.`;
}

function describe(issue: z.core.$ZodIssue): string {
  const { input } = issue;
  switch (issue.code) {
    case 'invalid_type': {
      const wanted = TYPE_NAMES[issue.expected] ?? issue.expected;
      if (input === undefined || input === null) return `is ${input === null ? 'empty' : 'missing'}. Give ${wanted}.`;
      const numeric = typeof input === 'string' && issue.expected === 'number' && /^\s*-?[\d.,]+\s*$/.test(input);
      const mend = numeric
        ? ', with a decimal point, no comma and no quotes'
        : issue.expected === 'string'
          ? ', in quotes'
          : '';
      return `${quote(input)} will not do. Give ${wanted}${mend}.`;
    }
    case 'too_big':
    case 'too_small':
      return describeBound(issue);
    case 'invalid_value':
      if (!issue.message.startsWith('Invalid')) return issue.message;
      return `${quote(input)} is not known. ${suggest(String(input), issue.values.map(String))}`;
    case 'invalid_union': {
      const options =
        'options' in issue && Array.isArray(issue.options) ? issue.options.filter(Boolean).map(String) : [];
      const model = isRecord(input) ? input.model : input;
      return `${model === undefined ? 'is missing' : `${quote(model)} is not known`}. ${suggest(String(model), options)}`;
    }
    default:
      return issue.message;
  }
}

function* faults(issues: readonly z.core.$ZodIssue[], parent: KeyPath): Generator<[KeyPath, string]> {
  for (const issue of issues) {
    const path = [...parent, ...issue.path];
    if (issue.code === 'invalid_union' && issue.errors.length > 0) {
      // Report against the form that the user evidently meant.
      const meant = issue.errors.find(([first]) => first.code !== 'invalid_type' || first.path.length > 0);
      yield* faults(meant ?? issue.errors[0], path);
    } else {
      yield [issue.code === 'unrecognized_keys' ? [...path, issue.keys[0]] : path, describe(issue)];
    }
  }
}

export function faultAt(document: SourceDocument, path: KeyPath, message: string): InputError {
  return new InputError(`${document.place(path)}: ${message}`);
}

/** The document's data with defaults filled in, or an InputError that lists its first few faults. */
export function checkDocument<Schema extends z.ZodType>(schema: Schema, document: SourceDocument): z.output<Schema> {
  const result = schema.safeParse(document.data, { reportInput: true });
  if (result.success) return result.data;
  const found = [...faults(result.error.issues, [])];
  // A misspelt key is the cause of the missing one, so it comes first.
  found.sort(([, a], [, b]) => Number(b.startsWith('unknown key')) - Number(a.startsWith('unknown key')));
  const lines = found.slice(0, MOST_FAULTS_SHOWN).map(([path, message]) => `${document.place(path)}: ${message}`);
  if (found.length > lines.length) lines.push(`... and ${found.length - lines.length} more.`);
  throw new InputError(lines.join('\n'));
}
