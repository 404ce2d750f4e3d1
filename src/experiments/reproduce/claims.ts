import { OTHER_VS } from './design.js';
import type { Finding } from './evidence.js';
import { STATEMENTS } from './statements.js';
import type { Trials } from './trials.js';

export interface Claim {
  readonly claim: string;
  /** The figure that it is tested on. */
  readonly figure: string;
  readonly test: string;
  readonly verdict: 'holds' | 'partly' | 'does not hold' | 'undecided';
  readonly findings: readonly Finding[];
  /** What the claim is about, and the findings are measured against. */
  readonly reference: string;
  /** What a reader should see beside the verdict. It does not decide it. */
  readonly context: readonly string[];
  /** The same test at other values of V; empty where our choice of V plays no part. */
  readonly atOtherV: readonly (Pick<Claim, 'verdict' | 'findings'> & { readonly v: number })[];
  /** Whether any of those verdicts differs. */
  readonly dependsOnV: boolean;
}

/** One part that fails refutes a claim as a whole, and one that is undecided keeps it from holding. */
export function verdictOf(findings: readonly Pick<Finding, 'outcome'>[]): Claim['verdict'] {
  const any = (wanted: Finding['outcome']): boolean => findings.some(({ outcome }) => outcome === wanted);
  if (any('no')) return any('yes') ? 'partly' : 'does not hold';
  return any('undecided') ? 'undecided' : 'holds';
}

/** The paper's claims, each judged by a stated test on the trials. */
export function judgeClaims(trials: Trials): Claim[] {
  return STATEMENTS.map((statement) => {
    const judged = (runs: Trials): Pick<Claim, 'verdict' | 'findings'> => {
      const findings = statement.findings(runs);
      return { verdict: verdictOf(findings), findings };
    };
    const { claim, figure, test, reference, freeOfV } = statement;
    const ours = judged(trials);
    const atOtherV = freeOfV ? [] : OTHER_VS.map((v) => ({ v, ...judged(trials.atV(v)) }));
    return {
      claim,
      figure,
      test,
      ...ours,
      reference,
      context: statement.context?.(trials) ?? [],
      atOtherV,
      dependsOnV: atOtherV.some(({ verdict }) => verdict !== ours.verdict),
    };
  });
}
