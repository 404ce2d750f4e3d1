import type { GuaranteeKind } from '../../model/guarantee.js';
import { cvar } from './cvar.js';
import { exact } from './exact.js';
import { hinge } from './hinge.js';
import { off } from './off.js';
import type { GuaranteeRule } from './rule.js';

export const RULES: Readonly<Record<GuaranteeKind, GuaranteeRule>> = { hinge, cvar, exact, off };
