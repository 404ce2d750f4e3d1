import type { Claim, Verification } from '../../optimum/proof/verify.js';
import type { TextTable } from '../text-table.js';
import { sharingText } from './optimum-table.js';

/** What the certificate proves, set against what its status says. */
function verdictOf({ status, gap, passed, proven, checks }: Verification): string {
  if (!checks[0].holds) return 'is refused';
  const bounds = checks.filter(({ name, holds }) => holds && (name === 'lower' || name === 'upper'));
  const found = {
    optimal: `the optimum, within a gap of ${gap < 1 ? gap : 'at most 0.02'}`,
    infeasible: 'that the guarantee is infeasible',
    bounds: bounds.length === 2 ? 'only two bounds' : `only the ${bounds[0]?.name} bound`,
    nothing: 'nothing',
  }[proven];
  const short = status !== 'limit' && proven !== status;
  if (!passed) return `is refused: it ${short ? `says ${status}, but ` : ''}proves ${found}`;
  if (short) return `proves less than its status says: ${found}, as its gap of ${gap} is too wide`;
  if (proven === 'nothing') return 'states no bound';
  return `proves what it states: ${found}${status === 'limit' ? ', and not that the optimum is settled' : ''}`;
}

export function verificationTable(verification: Verification): TextTable {
  const { scenario, guarantee, lower, upper, gap, checks } = verification;
  const claims: Record<Claim['name'], string> = {
    scenario: 'it is for this scenario',
    lower: `QoE is at least ${lower}`,
    upper: `QoE is at most ${upper}`,
    infeasible: 'the guarantee is infeasible',
    status: gap < 1 ? 'the optimum is settled' : `the bounds are within a gap of ${gap}`,
  };
  return {
    title: `The certificate ${verdictOf(verification)}.`,
    headers: ['claim', 'proven'],
    wordColumns: [0, 1],
    sections: [
      {
        heading: `${scenario}: sharing ${sharingText(verification)}, guarantee ${guarantee}`,
        rows: checks.map(({ name, holds }) => [claims[name], holds ? 'yes' : 'NO']),
      },
    ],
    notes: checks
      .filter(({ holds }) => !holds)
      .map(({ name, detail }) => `Not proven that ${claims[name]}: ${detail.replace(/\.$/, '')}.`),
  };
}
