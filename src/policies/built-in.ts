import { Abs } from './abs.js';
import { AbsExact } from './abs-exact/abs-exact.js';
import { AbsPlus } from './abs-plus/abs-plus.js';
import { EqualSplit } from './equal-split.js';
import { FixedSharing } from './fixed-sharing.js';
import { MaxRate } from './max-rate.js';
import { NoSharing } from './no-sharing.js';
import { OnlineDynamic } from './online-dynamic.js';
import type { BuiltInPolicy, RunContext } from './policy.js';
import { ProportionalFair } from './proportional-fair.js';

/** The one list of built-in policies. The commands' help follows from it. */
const CLASSES = {
  abs: Abs,
  'abs-plus': AbsPlus,
  'no-sharing': NoSharing,
  'equal-split': EqualSplit,
  'proportional-fair': ProportionalFair,
  'max-rate': MaxRate,
  'fixed-sharing': FixedSharing,
  'online-dynamic': OnlineDynamic,
  'abs-exact': AbsExact,
};

export interface BuiltInClass {
  new (context: RunContext): BuiltInPolicy;
  readonly description: string;
}

export const BUILT_IN: ReadonlyMap<string, BuiltInClass> = new Map(Object.entries(CLASSES));
