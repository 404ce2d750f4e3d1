import { readDocument } from '../../io/documents/document.js';
import { checkDocument, formatVersion } from '../../io/documents/schema-check.js';
import type { Warn } from '../../io/files/read-text.js';
import { describeMachine } from '../../io/process/machine.js';
import * as z from '../../io/zod.js';
import { quantile } from '../../statistics/order.js';
import { trimmedMean } from '../../statistics/student.js';
import type { BenchResult, BenchRun, Excess } from '../results.js';
import { calibrationError } from '../timing/calibration.js';
import { comparableCases } from './comparable.js';
import { type Evidence, factsInEvidence, type Series } from './verdict.js';

const time = z.number().positive();
const excess = z.object({ mean: time, tail: time }).optional();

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
      rounds: z.array(z.object({ relative: time, calibrationNs: time, excess, calibrationExcess: excess })).min(2),
      slice: z.object({ milliseconds: time.max(10_000), tailShare: z.number().min(0).max(1) }).optional(),
      objectiveLoss: z.number().optional(),
      file: z.string().optional(),
      compiler: z.string().optional(),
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

type Timed = Pick<BenchResult, 'medianNs' | 'rounds'>;

function calibrated({ medianNs, rounds }: Timed, statistic?: keyof Excess): number[] {
  return rounds.map(({ relative, calibrationNs, excess }) =>
    Math.log(((medianNs * relative) / calibrationNs) * ((statistic && excess?.[statistic]) ?? 1)),
  );
}

function pace({ rounds }: Timed): number {
  return trimmedMean(rounds.map(({ calibrationNs }) => Math.log(calibrationNs)));
}

/** The mean or the tail, allowing for as much as the machine's interruptions added to the calibration loop's own. */
function stallSeries(now: Timed, then: Timed, statistic: keyof Excess): Series | undefined {
  if ([now, then].some(({ rounds }) => rounds.some(({ excess }) => !excess))) return undefined;
  const interrupted = ({ rounds }: Timed): number[] =>
    rounds.map(({ calibrationExcess }) => Math.log(calibrationExcess?.[statistic] ?? 1));
  // Interruptions come in lumps, so a few rounds measure them roughly: the allowance errs on the high side.
  const interruptions = Math.max(0, quantile(interrupted(now), 0.8) - quantile(interrupted(then), 0.5));
  const slowdown = pace(now) - pace(then);
  // A slower machine fits fewer calls in a batch, so one long call weighs more in it.
  const smallerBatches = statistic === 'tail' ? Math.max(0, slowdown) : 0;
  return {
    before: calibrated(then, statistic),
    after: calibrated(now, statistic),
    bias: calibrationError(slowdown) + smallerBatches + interruptions,
  };
}

/** Each time is taken over that of the calibration loop beside it, which cancels most of the machine's speed. */
export function evidenceAgainstSaved(run: BenchRun, saved: SavedRun, warn: Warn = () => {}): Evidence[] {
  const [here, there] = [run.machine, saved.machine].map(describeMachine);
  if (here !== there)
    warn(
      `The machine differs: the baseline is from ${there}, and this is ${here}. Calibration removes only part of that.`,
    );
  if (run.calibration !== saved.calibration)
    warn('The calibration loop differs from that of the baseline. Save a new one.');
  const earlierOf = new Map(saved.results.map((result) => [result.name, result]));
  // Files of one base name in two languages are two allocators.
  for (const { name, file } of run.results) if (earlierOf.get(name)?.file !== file) earlierOf.delete(name);
  const compared = comparableCases(run.results, (name) => earlierOf.get(name)?.digest, warn).map(
    (now) => [now, earlierOf.get(now.name) as SavedRun['results'][number]] as const,
  );
  const [now, then] = compared.find(([a, b]) => a.compiler !== b.compiler) ?? [];
  if (now) warn(`The compiler differs: the baseline was made by ${then?.compiler}, and this run by ${now.compiler}.`);
  return compared.map(([result, earlier]) => ({
    name: result.name,
    before: calibrated(earlier),
    after: calibrated(result),
    bias: calibrationError(pace(result) - pace(earlier)),
    mean: stallSeries(result, earlier, 'mean'),
    tail: stallSeries(result, earlier, 'tail'),
    ...factsInEvidence(earlier, result),
  }));
}
