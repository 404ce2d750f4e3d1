import { lateImport } from '../io/late-import.js';
import { packageFile } from '../io/package-files.js';

/** The parts of jStat that are used; it has no types of its own. */
interface Distributions {
  readonly studentt: { cdf(t: number, freedom: number): number; inv(probability: number, freedom: number): number };
  readonly binomial: { cdf(successes: number, trials: number, probability: number): number };
}

export const distributions = lateImport<Distributions>(packageFile('dist/vendor/jstat'));
