import type * as z from '../io/zod.js';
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

/** The one list of built-in policies. The scenario's schema and the commands' help follow from it. */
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
  /**
   * Its keys under `policies`. A new policy's must be `.optional()` as a whole: a sweep keys the stored jobs of a user's
   * policy by all of `policies`, defaults included.
   */
  readonly settings?: z.ZodType;
}

export const BUILT_IN: ReadonlyMap<string, BuiltInClass> = new Map(Object.entries(CLASSES));

type Classes = typeof CLASSES;
type SettingsShape = {
  [Name in keyof Classes as 'settings' extends keyof Classes[Name] ? Name : never]: Classes[Name]['settings' &
    keyof Classes[Name]];
};

export const BUILT_IN_SETTINGS = Object.fromEntries(
  [...BUILT_IN].flatMap(([name, { settings }]) => (settings ? [[name, settings]] : [])),
) as SettingsShape;
