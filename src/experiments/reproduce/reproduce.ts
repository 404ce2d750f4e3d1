import { InputError, quote } from '../../io/input-error.js';
import { grouped } from '../../io/limits.js';
import { type Machine, softwareVersions, thisMachine } from '../../io/process/machine.js';
import { type Claim, judgeClaims } from './claims.js';
import { LONG_HYPERPERIODS, LONG_POINTS, OUR_V } from './design.js';
import { drawUpFigures, type Figure } from './figures.js';
import { runTrials } from './trials.js';

export interface ReproduceOptions {
  /** How many, from 1; 10 by default. */
  readonly seeds?: number;
  /** All cores by default. */
  readonly threads?: number;
  readonly onProgress?: (done: number, total: number) => void;
  /** The length of the long runs, on which claims about convergence are judged; 8,000 by default. */
  readonly hyperperiods?: number;
}

export interface Reproduction {
  readonly version: 1;
  readonly seeds: number;
  readonly claims: readonly Claim[];
  readonly figures: readonly Figure[];
  readonly software: Readonly<Record<string, string>>;
  readonly machine: Machine;
  /** The V that verdicts are for, and the length of the long runs. */
  readonly v: number;
  readonly hyperperiods: number;
}

const [FEWEST_HYPERPERIODS, MOST_HYPERPERIODS] = [800, 1_000_000];

/** Runs the experiments of the paper's Section VI, and tests its claims on them. */
export async function reproduce({
  seeds = 10,
  threads,
  onProgress,
  hyperperiods = LONG_HYPERPERIODS,
}: ReproduceOptions = {}): Promise<Reproduction> {
  if (!(hyperperiods >= FEWEST_HYPERPERIODS && hyperperiods <= MOST_HYPERPERIODS && hyperperiods % LONG_POINTS === 0))
    throw new InputError(
      `--hyperperiods: ${quote(hyperperiods)} will not do. Give a multiple of ${LONG_POINTS} from ${FEWEST_HYPERPERIODS} to ${grouped(MOST_HYPERPERIODS)}.`,
    );
  const trials = await runTrials(seeds, hyperperiods, threads, onProgress);
  return {
    version: 1,
    seeds,
    claims: judgeClaims(trials),
    figures: drawUpFigures(trials),
    software: softwareVersions(),
    machine: thisMachine(),
    v: OUR_V,
    hyperperiods,
  };
}
