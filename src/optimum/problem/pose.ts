import type { GuaranteeKind } from '../../model/guarantee.js';
import type { Deployment } from '../../model/network.js';
import { noSharing, type Sharing, sharingSize } from '../../model/sharing.js';
import { networkOf, type Scenario, warmupPeriods } from '../../scenario/scenario.js';
import { collectPackets, type Packets } from './packets.js';
import { type Problem, standardTerms } from './problem.js';
import { asGiven, inBlocks, type Stages } from './stages.js';

export const SHARING_KINDS = ['none', 'static', 'periodic', 'dynamic'] as const;
export type SharingKind = (typeof SHARING_KINDS)[number];

/** What a kind of sharing's stages follow from. */
interface Run {
  readonly network: Deployment;
  readonly periods: number;
  readonly warmup: number;
  readonly hyperperiod: number;
}

/** All that the searches and the proofs know of a kind of sharing. A new kind does not compile without an entry. */
const STAGES: Readonly<Record<SharingKind, (run: Run) => Stages>> = {
  none: ({ network, periods }) => asGiven(periods, noSharing(network), sharingSize(network)),
  static: ({ periods }) => inBlocks(periods, periods),
  periodic: ({ periods, hyperperiod, warmup }) => inBlocks(periods, hyperperiod, warmup),
  dynamic: ({ periods }) => inBlocks(periods, 1),
};

/** Which of a scenario's optima is meant. */
export interface Question {
  /** Or one S, or one for every scored period. */
  readonly sharing: SharingKind | Sharing;
  /** H, for periodic sharing; that of `abs` by default. */
  readonly hyperperiod?: number;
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
  const { periods } = packets;
  const { sharing, hyperperiod = scenario.policies.abs.hyperperiod } = question;
  const stages =
    typeof sharing === 'string'
      ? STAGES[sharing]({ network, periods, warmup: warmupPeriods(scenario), hyperperiod })
      : asGiven(periods, sharing, sharingSize(network));
  return { network, packets, ...stages, guarantee: question.guarantee, terms, stated };
}
