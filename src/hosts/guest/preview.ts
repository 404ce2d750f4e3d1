import type { RunningPolicy } from '../../policies/policy.js';

/** The key of `previewPeriod` on a guest. A symbol, so that no member of a user's own can be taken for it. */
export const PREVIEW = Symbol('previewPeriod');

export interface Previewing {
  readonly [PREVIEW]?: RunningPolicy['previewPeriod'];
}
