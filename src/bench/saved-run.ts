import { readDocument } from '../io/document.js';
import { describeMachine } from '../io/machine.js';
import type { Warn } from '../io/read-text.js';
import { checkDocument, formatVersion } from '../io/schema-check.js';
import * as z from '../io/zod.js';
import { trimmedMean } from '../statistics/student.js';
import { calibrationError } from './calibration.js';
import type { BenchRun } from './measure.js';
import type { Evidence } from './verdict.js';

const time = z.number().positive();

/** Only what the gate reads; other keys may come and go. */
const savedRunSchema = z.object({
  version: formatVersion,
  machine: z.object({ cpu: z.string(), cores: z.number(), system: z.string(), node: z.string() }),
  calibration: z.string(),
  results: z.array(
    z.object({
      name: z.string(),
      digest: z.string(),
      medianNs: time,
      passes: z.number().optional(),
      rounds: z.array(z.object({ relative: time, calibrationNs: time })).min(2),
    }),
  ),
});

export type SavedRun = z.output<typeof savedRunSchema>;

export function readSavedRun(path: string, warn: Warn): SavedRun {
  const document = readDocument(path, warn);
  return checkDocument(savedRunSchema, {
    ...document,
    place: (keys) => `${document.place(keys)} (of a run kept by bench --save)`,
  });
}

/** Whether a case can be compared at all; warns if not. */
export function isComparable(name: string, digest: string, earlierDigest: string | undefined, warn: Warn): boolean {
  if (earlierDigest === undefined) warn(`${name} is not in the baseline, and was not compared.`);
  else if (earlierDigest !== digest) warn(`${name}: the workload differs from the baseline's, so it was not compared.`);
  return earlierDigest === digest;
}

/** Each time is taken over that of the calibration loop beside it, which cancels most of the machine's speed. */
export function evidenceAgainstSaved(run: BenchRun, saved: SavedRun, warn: Warn): Evidence[] {
  const [here, there] = [run.machine, saved.machine].map(describeMachine);
  if (here !== there)
    warn(
      `The machine differs: the baseline is from ${there}, and this is ${here}. Calibration removes only part of that.`,
    );
  if (run.calibration !== saved.calibration)
    warn('The calibration loop differs from that of the baseline. Save a new one.');
  const calibrated = ({ medianNs, rounds }: Pick<BenchRun['results'][number], 'medianNs' | 'rounds'>): number[] =>
    rounds.map(({ relative, calibrationNs }) => Math.log((medianNs * relative) / calibrationNs));
  const pace = ({ rounds }: Pick<BenchRun['results'][number], 'rounds'>): number =>
    trimmedMean(rounds.map(({ calibrationNs }) => Math.log(calibrationNs)));
  return run.results.flatMap((result) => {
    const earlier = saved.results.find(({ name }) => name === result.name);
    if (!isComparable(result.name, result.digest, earlier?.digest, warn) || !earlier) return [];
    return [
      {
        name: result.name,
        before: calibrated(earlier),
        after: calibrated(result),
        bias: calibrationError(pace(result) - pace(earlier)),
        passesBefore: earlier.passes,
        passesAfter: result.passes,
      },
    ];
  });
}
