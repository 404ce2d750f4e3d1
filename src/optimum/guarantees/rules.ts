import type { GuaranteeKind } from '../../model/guarantee.js';
import { cvar } from './cvar.js';
import { exact } from './exact.js';
import { hinge } from './hinge.js';
import { off } from './off.js';
import type { GuaranteeRule } from './rule.js';

export const RULES: Readonly<Record<GuaranteeKind, GuaranteeRule>> = { hinge, cvar, exact, off };

interface Promised {
  readonly guarantee: GuaranteeKind;
}

export function limitsNothing({ guarantee }: Promised): boolean {
  return RULES[guarantee].limits === 'nothing';
}

/** Such a problem is not convex. */
export function countsMisses({ guarantee }: Promised): boolean {
  return RULES[guarantee].limits === 'misses';
}

export function choosesAlpha({ guarantee }: Promised): boolean {
  return RULES[guarantee].choosesAlpha === true;
}

/** Whether it limits the shortfall below a knee that the client does not choose. */
export function hasFixedKnee(promised: Promised): boolean {
  return RULES[promised.guarantee].limits === 'shortfall' && !choosesAlpha(promised);
}
