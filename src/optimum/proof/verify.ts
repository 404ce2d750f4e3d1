import { documentOf, readDocument } from '../../io/documents/document.js';
import { checkDocument } from '../../io/documents/schema-check.js';
import { InputError } from '../../io/input-error.js';
import type { Scenario } from '../../scenario/scenario.js';
import { poseProblem } from '../problem/pose.js';
import type { Problem } from '../problem/problem.js';
import { audit } from './audit.js';
import { isWithinGap } from './certificate.js';
import { Misfit, readEvidence, readGivenSharing, readRecipe } from './certificate-reader.js';
import { type Certificate, certificateSchema } from './certificate-schema.js';
import { boundFrom, provesInfeasible } from './evidence.js';
import { fingerprintOf } from './fingerprint.js';
import { followRecipe } from './recipe.js';

export interface Claim {
  readonly name: 'scenario' | 'lower' | 'upper' | 'infeasible' | 'status';
  readonly holds: boolean;
  /** What was found, in words. */
  readonly detail: string;
}

export interface Verification
  extends Pick<Certificate, 'sharing' | 'guarantee' | 'status' | 'lower' | 'upper' | 'hyperperiod'> {
  readonly version: 1;
  readonly scenario: string;
  /** Whether the certificate proves all that it states. */
  readonly passed: boolean;
  readonly checks: readonly Claim[];
  readonly gap: number;
  /** The most that it does prove, which may be less than its `status` says. `bounds` is one bound or both. */
  readonly proven: 'optimal' | 'infeasible' | 'bounds' | 'nothing';
}

type Finding = Omit<Claim, 'name'>;

/** How far sums may round differently from where they were first made, as a share. */
const ROUNDING = 1e-11;

/** Any two bounds above 0 are within a gap of 1, so with that gap only bounds within this one make an optimum. */
const WIDEST_DEFAULT_GAP = 2e-2;

function isAtMost(value: number, limit: number): boolean {
  return value <= limit + ROUNDING * Math.max(1, Math.abs(limit));
}

function checkScenario(problem: Problem, { seed, periods }: Scenario, stated: Certificate): Finding {
  if (fingerprintOf(problem) === stated.fingerprint) return { holds: true, detail: 'the same rules and packets' };
  const flags = [
    ...(stated.seed === seed ? [] : [`--seed ${stated.seed}`]),
    ...(stated.periods === periods ? [] : [`--periods ${stated.periods}`]),
  ];
  const mend =
    flags.length > 0 ? `Try ${flags.join(' ')}.` : 'Give the file and the --set options that solve was given.';
  return { holds: false, detail: `it was made for other rules or packets. ${mend}` };
}

function checkLower(problem: Problem, { schedule, lower }: Certificate): Finding {
  if (!schedule) return { holds: false, detail: 'it holds no schedule' };
  const slots = new Float64Array(problem.packets.mbps.length);
  const { qoe, fault } = audit(problem, followRecipe(problem, readRecipe(problem, schedule), slots));
  if (fault) return { holds: false, detail: `its schedule breaks ${fault}` };
  return { holds: isAtMost(lower as number, qoe), detail: `its schedule keeps every rule and scores ${qoe}` };
}

function checkUpper(problem: Problem, { bound, upper }: Certificate): Finding {
  const proven = bound ? boundFrom(problem, readEvidence(problem, bound)).upper : Infinity;
  if (proven === Infinity) return { holds: false, detail: 'it proves no bound' };
  return { holds: isAtMost(proven, upper as number), detail: `its evidence proves an upper bound of ${proven}` };
}

function checkInfeasible(problem: Problem, { bound }: Certificate): Finding {
  const holds = Boolean(bound && provesInfeasible(problem, boundFrom(problem, readEvidence(problem, bound)).upper));
  return { holds, detail: holds ? 'no schedule can keep the guarantee' : 'it does not rule out every schedule' };
}

function checkStatus(_problem: Problem, { lower, upper, gap }: Certificate): Finding {
  const holds = isWithinGap(lower, upper, gap);
  return { holds, detail: `the bounds are ${holds ? '' : 'not '}within a gap of ${gap}` };
}

function mostProven({ lower, upper, gap }: Certificate, checks: readonly Claim[]): Verification['proven'] {
  const holds = (name: Claim['name']): boolean => checks.some((claim) => claim.name === name && claim.holds);
  if (holds('infeasible')) return 'infeasible';
  if (holds('status') && (gap < 1 || isWithinGap(lower, upper, WIDEST_DEFAULT_GAP))) return 'optimal';
  return holds('lower') || holds('upper') ? 'bounds' : 'nothing';
}

/**
 * Checks a certificate, given as a file's path or as its content, against a scenario. It runs no solver and no search:
 * it rebuilds the schedule and audits it, and works the upper bound out again from the prices.
 */
export function verify(scenario: Scenario, certificate: string | object): Verification {
  const source =
    typeof certificate === 'string' ? readDocument(certificate, () => {}) : documentOf(certificate, 'certificate');
  const stated = checkDocument(certificateSchema, source);
  const { sharing, guarantee, status, lower, upper, gap } = stated;
  const hyperperiod = sharing === 'periodic' ? stated.hyperperiod : undefined;
  if (sharing === 'periodic' && !(Number.isSafeInteger(hyperperiod) && Number(hyperperiod) >= 1)) {
    const place = typeof certificate === 'string' ? certificate : 'certificate';
    throw new InputError(
      `${place}: hyperperiod: periodic sharing needs a whole number from 1 up. Write the file again with solve.`,
    );
  }
  const posed = poseProblem(scenario, { sharing: sharing === 'fixed' ? 'none' : sharing, hyperperiod, guarantee });
  const check = (name: Claim['name'], find: (problem: Problem, stated: Certificate) => Finding): Claim => {
    try {
      return { name, ...find({ ...posed, ...(sharing === 'fixed' && readGivenSharing(posed, stated)) }, stated) };
    } catch (error) {
      if (error instanceof Misfit) return { name, holds: false, detail: error.message };
      throw error;
    }
  };
  const checks: Claim[] = [{ name: 'scenario', ...checkScenario(posed, scenario, stated) }];
  if (checks[0].holds) {
    if (lower !== null) checks.push(check('lower', checkLower));
    if (upper !== null) checks.push(check('upper', checkUpper));
    if (status === 'infeasible') checks.push(check('infeasible', checkInfeasible));
    if (status === 'optimal' && checks.every(({ holds }) => holds)) checks.push(check('status', checkStatus));
  }
  const passed = checks.every(({ holds }) => holds);
  const proven = mostProven(stated, checks);
  return {
    version: 1,
    scenario: scenario.name,
    sharing,
    guarantee,
    status,
    lower,
    upper,
    passed,
    checks,
    gap,
    proven,
    ...(hyperperiod && { hyperperiod }),
  };
}
