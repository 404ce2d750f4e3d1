import { keys } from '../../io/documents/schema-check.js';
import { quote } from '../../io/input-error.js';
import { LIMITS } from '../../io/limits.js';
import * as z from '../../io/zod.js';
import { MOST_MBPS } from '../../traces/read-trace.js';

export const probability = z.number().min(0).max(1);
export const mbps = z.number().min(0).max(MOST_MBPS);
export const filePath = z.string().min(1).max(4096);

/** Numbers are welcome as names: operators are often called 1 and 2. */
export const name = z.union([z.string().min(1).max(200), z.number()]).transform(String);

/** A `model` key that may be left out. */
export function defaultModel<Name extends string>(model: Name): z.ZodDefault<z.ZodOptional<z.ZodLiteral<Name>>> {
  return z
    .literal(model)
    .optional()
    .default(model as z.util.NoUndefined<Name>);
}

/** One value for the whole cell, or a list with one for each client. */
export function byClient(value: z.ZodNumber): z.ZodUnion<[z.ZodNumber, z.ZodArray<z.ZodNumber>]> {
  return z.union([value, z.array(value).min(1).max(LIMITS.clientsPerCell)]);
}

/** The keys of a change: its period, from 0, and the clients that it touches (all by default). */
export const changeKeys = { at: z.int().min(0), clients: z.array(z.int().min(0)).min(1).optional() };

export const channelChanges = z
  .array(
    keys({ ...changeKeys, mbps: mbps.optional(), scale: z.number().min(0).max(1e6).optional() }).refine(
      (change) => (change.mbps === undefined) !== (change.scale === undefined),
      'a change needs exactly one of mbps and scale. Give one.',
    ),
  )
  .optional();

/** A row a period and a column a client. Checked by a plain loop, as there may be millions of values. */
export function recordedValues(accepts: (value: unknown) => boolean, wanted: string): z.ZodType<number[][]> {
  const rows = z
    .array(z.unknown())
    .min(1)
    .meta({ items: { type: 'array', items: { type: 'number', minimum: 0 } } });
  return rows.superRefine((values, context) => {
    const width = Array.isArray(values[0]) ? values[0].length : 0;
    const fault = (path: number[], message: string): void => context.addIssue({ code: 'custom', path, message });
    for (const [period, row] of values.entries()) {
      if (!Array.isArray(row))
        return fault([period], `${quote(row)} is not a row. Give a list with a value for each client.`);
      if (row.length !== width) {
        return fault(
          [period],
          `this row has ${row.length} values but row 0 has ${width}. Give every row one value for each client.`,
        );
      }
      const client = row.findIndex((value) => !accepts(value));
      if (client >= 0) return fault([period, client], `${quote(row[client])} will not do. Give ${wanted}.`);
    }
  }) as unknown as z.ZodType<number[][]>;
}
