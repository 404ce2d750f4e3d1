import { SUITE_1, type SuiteEntry } from '../scenario/built-in/suite-1.js';

/** A released suite never changes: neither its scenarios, nor its seeds, nor how it is scored. */
export interface SuiteDefinition {
  readonly name: string;
  readonly entries: readonly SuiteEntry[];
  readonly seeds: readonly number[];
}

export const STANDARD_SUITE: SuiteDefinition = { name: 'suite-1', entries: SUITE_1, seeds: [1, 2, 3, 4, 5] };

/** ABS at the V and step that score best in the suite on other seeds; see results/abs-tuning.md. */
export const TUNED_ABS = { name: 'abs-tuned', variant: { from: 'abs', v: 0.1, stepSize: 0.1 } } as const;
