import { DATE_ORDERS } from '../../io/date-column.js';
import { quote } from '../../io/input-error.js';
import { LIMITS } from '../../io/limits.js';
import * as z from '../../io/zod.js';
import { INTERVALS } from '../../traces/trace.js';
import { RATE_UNITS, rateUnitIn, TIME_UNITS, type TimeUnit } from '../../traces/units.js';
import { filePath, name, positive } from './values.js';

const files = z
  .union([z.array(filePath).min(1).max(LIMITS.traceFiles), filePath])
  .describe('Files, folders or patterns, relative to the scenario file');

const where = z
  .record(z.string(), z.union([z.string(), z.number()]))
  .optional()
  .describe('Keep only the rows with these values in these columns');

/** How to read the clock of a file. */
const clockKeys = {
  timeColumn: name.optional(),
  timeUnit: z.enum(Object.keys(TIME_UNITS) as TimeUnit[]).optional(),
  dateOrder: z.enum(DATE_ORDERS).optional(),
};

const rateUnit = z.string().transform((text, context) => {
  const unit = rateUnitIn(text);
  const message = `${quote(text)} is not a unit of rate. Choose from: ${Object.keys(RATE_UNITS).join(', ')}.`;
  if (!unit) context.addIssue({ code: 'custom', message });
  return unit ?? z.NEVER;
});

/** How to find and read throughput traces. */
export const traceKeys = {
  files,
  column: name.optional(),
  unit: rateUnit.optional(),
  scale: positive.optional(),
  ...clockKeys,
  stepSeconds: positive.optional(),
  interval: z.enum(INTERVALS).optional(),
};

/** How to find and read a curve of load. */
export const loadCurveKeys = {
  file: filePath,
  column: name.optional(),
  where,
  ...clockKeys,
};

/** How to find and read a measured CQI or SNR. */
export const signalKeys = {
  files,
  column: name.optional(),
  where,
  ...clockKeys,
  stepSeconds: positive.optional(),
};

/** How to find and read logs of video frames. */
export const frameKeys = { files, column: name.optional(), where };
