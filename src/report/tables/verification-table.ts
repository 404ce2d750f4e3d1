import type { Claim, Verification } from '../../optimum/proof/verify.js';
import type { TextTable } from '../text-table.js';

export function verificationTable(verification: Verification): TextTable {
  const { scenario, sharing, guarantee, lower, upper, passed, checks } = verification;
  const claims: Record<Claim['name'], string> = {
    scenario: 'it is for this scenario',
    lower: `QoE is at least ${lower}`,
    upper: `QoE is at most ${upper}`,
    infeasible: 'the guarantee is infeasible',
    status: 'the optimum is settled',
  };
  const states = checks.length > 1 ? 'proves what it states' : 'states no bound';
  return {
    title: `${scenario}: sharing ${sharing}, guarantee ${guarantee}: the certificate ${passed ? states : 'is refused'}`,
    headers: ['claim', 'proven'],
    wordColumns: [0, 1],
    sections: [{ rows: checks.map(({ name, holds }) => [claims[name], holds ? 'yes' : 'NO']) }],
    notes: checks
      .filter(({ holds }) => !holds)
      .map(({ name, detail }) => `Not proven that ${claims[name]}: ${detail.replace(/\.$/, '')}.`),
  };
}
