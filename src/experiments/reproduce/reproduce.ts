import { InputError, quote } from '../../io/input-error.js';
import { type Machine, softwareVersions, thisMachine } from '../../io/machine.js';
import { type Claim, judgeClaims } from './claims.js';
import { drawUpFigures, type Figure } from './figures.js';
import { runTrials } from './trials.js';

export interface ReproduceOptions {
  /** How many, from 1; 10 by default. */
  readonly seeds?: number;
  /** All cores by default. */
  readonly threads?: number;
  readonly onProgress?: (done: number, total: number) => void;
}

export interface Reproduction {
  readonly version: 1;
  readonly seeds: number;
  readonly claims: readonly Claim[];
  readonly figures: readonly Figure[];
  readonly software: Readonly<Record<string, string>>;
  readonly machine: Machine;
}

/** Runs the experiments of the paper's Section VI, and tests its claims on them. */
export async function reproduce({ seeds = 10, threads, onProgress }: ReproduceOptions = {}): Promise<Reproduction> {
  if (!Number.isInteger(seeds) || seeds < 2 || seeds > 1000)
    throw new InputError(`--seeds: ${quote(seeds)} is out of range. Give a count from 2 to 1,000.`);
  const trials = await runTrials(seeds, threads, onProgress);
  return {
    version: 1,
    seeds,
    claims: judgeClaims(trials),
    figures: drawUpFigures(trials),
    software: softwareVersions(),
    machine: thisMachine(),
  };
}
