import type { GuaranteeKind } from '../../model/guarantee.js';
import type { Deployment } from '../../model/network.js';
import { noSharing, type Sharing } from '../../model/sharing.js';
import { networkOf, type Scenario } from '../../scenario/scenario.js';
import { collectPackets, type Packets } from './packets.js';
import { type Problem, standardTerms } from './problem.js';

export const SHARING_KINDS = ['none', 'static', 'dynamic'] as const;
export type SharingKind = (typeof SHARING_KINDS)[number];

type Stages = Pick<Problem, 'stagePeriods' | 'givenSharing'>;

/** All that the searches and the proofs know of a kind of sharing. A new kind does not compile without an entry. */
const STAGES: Readonly<Record<SharingKind, (network: Deployment, periods: number) => Stages>> = {
  none: (network, periods) => ({ stagePeriods: periods, givenSharing: noSharing(network) }),
  static: (_, periods) => ({ stagePeriods: periods, givenSharing: undefined }),
  dynamic: () => ({ stagePeriods: 1, givenSharing: undefined }),
};

export function stagesOf(sharing: SharingKind | Sharing, network: Deployment, periods: number): Stages {
  return typeof sharing === 'string'
    ? STAGES[sharing](network, periods)
    : { stagePeriods: periods, givenSharing: sharing };
}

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
  const { guarantee, ...deployment } = networkOf(scenario);
  const network = { ...deployment, balanceBounds: question.balanceBounds ?? deployment.balanceBounds };
  const stated = { ...guarantee, missRate: question.missRate ?? guarantee.missRate };
  const packets = known ?? collectPackets(scenario, network);
  const terms = network.curves.map((curve, client) => ({
    ...standardTerms(question.guarantee, packets, client, curve, stated),
    ...(question.allowances && { allowance: question.allowances[client] }),
  }));
  const stages = stagesOf(question.sharing, network, packets.periods);
  return { network, packets, ...stages, guarantee: question.guarantee, terms, stated };
}
