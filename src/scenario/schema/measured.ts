import { LIMITS } from '../../io/limits.js';
import { DATE_ORDERS } from '../../io/tables/date-text.js';
import { DECIMAL_MARKS } from '../../io/tables/table.js';
import * as z from '../../io/zod.js';
import { positive } from '../../model/values.js';
import { SNR_UNITS } from '../../traces/signal.js';
import { INTERVALS, MERGES, ORDERS } from '../../traces/trace.js';
import { notATraceUnit, TIME_UNITS, type TimeUnit, traceUnitIn } from '../../traces/units.js';
import { filePath, name } from './values.js';

const files = z
  .union([z.array(filePath).min(1).max(LIMITS.traceFiles), filePath])
  .describe('Files, folders or patterns, relative to the scenario file');

const cell = z.union([z.string(), z.number()]);

const where = z.record(z.string(), cell).optional().describe('Keep only the rows with these values in these columns');

/** How a file's rows are placed in time. */
const clockKeys = {
  timeColumn: name.optional(),
  timeUnit: z.enum(Object.keys(TIME_UNITS) as TimeUnit[]).optional(),
  dateOrder: z.enum(DATE_ORDERS).optional(),
  stepSeconds: positive.optional(),
};

/** The keys that settle the doubts about any file. */
const tableKeys = {
  accept: z
    .union([z.array(name), name.transform((column) => [column])])
    .optional()
    .describe('Columns whose doubts have been checked, so that the reading stands'),
  decimalMark: z.enum(DECIMAL_MARKS).optional(),
};

/** The keys that settle the doubts about a file with a clock. */
const timedKeys = {
  merge: z.enum(MERGES).optional().describe('What becomes of rows that have the same time'),
  order: z.enum(ORDERS).optional().describe("Sort the rows by their time, or keep the file's order"),
  outage: z
    .record(z.string(), z.union([z.array(cell), cell]))
    .optional()
    .describe('Rows with these values in these columns had no service'),
  ...tableKeys,
};

const traceUnit = z.string().transform((text, context) => {
  const unit = traceUnitIn(text);
  if (!unit) context.addIssue({ code: 'custom', message: notATraceUnit(text) });
  return unit ?? z.NEVER;
});

/** How to find and read throughput traces. */
export const traceKeys = {
  files,
  column: name.optional(),
  unit: traceUnit.optional(),
  scale: positive.optional(),
  ...clockKeys,
  interval: z.enum(INTERVALS).optional(),
  durationColumn: name.optional(),
  where,
  ...timedKeys,
};

/** How to find and read a curve of load. */
export const loadCurveKeys = { file: filePath, column: name.optional(), where, ...clockKeys, ...timedKeys };

/** How to find and read a measured CQI or SNR. */
export const signalKeys = {
  files,
  column: name.optional(),
  where,
  ...clockKeys,
  unit: z.enum(SNR_UNITS).optional().describe('Of an SNR, where the header does not say'),
  ...timedKeys,
};

/** How to find and read logs of video frames. */
export const frameKeys = { files, column: name.optional(), where, ...tableKeys };
