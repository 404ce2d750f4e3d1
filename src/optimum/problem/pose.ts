import type { GuaranteeKind } from '../../model/guarantee.js';
import { noSharing, type Sharing } from '../../model/sharing.js';
import { networkOf, type Scenario } from '../../scenario/scenario.js';
import { collectPackets, type Packets } from './packets.js';
import { type Problem, standardAllowances } from './problem.js';

export const SHARING_KINDS = ['none', 'static', 'dynamic'] as const;
export type SharingKind = (typeof SHARING_KINDS)[number];

/** Which of a scenario's optima is meant. */
export interface Question {
  readonly sharing: SharingKind | Sharing;
  readonly guarantee: GuaranteeKind;
  /** In place of the scenario's. */
  readonly missRate?: number;
  /** Likewise, for a matched optimum. */
  readonly allowances?: Float64Array;
  readonly balanceBounds?: Float64Array;
}

export function poseProblem(scenario: Scenario, question: Question, known?: Packets): Problem {
  const stated = networkOf(scenario);
  const network = {
    ...stated,
    guarantee: { ...stated.guarantee, missRate: question.missRate ?? stated.guarantee.missRate },
    balanceBounds: question.balanceBounds ?? stated.balanceBounds,
  };
  const packets = known ?? collectPackets(scenario, network);
  return {
    network,
    packets,
    sharing: question.sharing === 'none' ? noSharing(network) : question.sharing,
    guarantee: question.guarantee,
    allowances: question.allowances ?? standardAllowances(network, packets, question.guarantee),
  };
}
