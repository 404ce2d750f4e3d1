import { Guard } from '../hosts/guest/guard.js';
import { inheritPolicy } from '../hosts/guest/inherit.js';
import type { Network } from '../model/network.js';
import type { Sharing } from '../model/sharing.js';
import type { ExchangeLedger } from '../policies/exchange-ledger.js';
import type { ExchangeReport, PolicyParts } from '../policies/policy.js';
import { randomStream } from '../scenario/random.js';
import { type Scenario, scoredPeriods } from '../scenario/scenario.js';
import type { Scores } from '../simulation/scorer.js';
import { Simulation } from '../simulation/simulation.js';

/**
 * One run, played a hyperperiod at a time. It is the run of a policy that inherits the scheduler and whose `exchange`
 * gives these sharings, so an agent scores the same here and in `compare`.
 */
export class Episode {
  private readonly simulation: Simulation;
  private readonly ledger: ExchangeLedger;

  constructor(
    private readonly scenario: Scenario,
    network: Network,
    scheduler: string,
    private readonly hyperperiod: number,
    private sharing: Sharing,
  ) {
    const parts: PolicyParts = {
      hyperperiod,
      initialSharing: sharing,
      exchange: () => this.sharing,
    };
    const context = { network, settings: scenario.policies, random: randomStream(scenario.seed, 'policy') };
    const policy = inheritPolicy(scheduler, parts, {}, context, new Guard(scheduler));
    this.ledger = policy.ledger as ExchangeLedger;
    this.simulation = new Simulation(scenario, policy, undefined, network);
  }

  get period(): number {
    return this.simulation.period;
  }

  /** The first call must be given the sharing that the episode was made with. */
  playHyperperiod(sharing: Sharing): ExchangeReport {
    const { simulation, scenario } = this;
    this.sharing = sharing;
    const end = Math.min(scenario.periods, simulation.period + this.hyperperiod);
    simulation.playUntil(end);
    return this.ledger.take(end, simulation.sharing);
  }

  scores(): Scores {
    return this.simulation.scorer.scores(scoredPeriods(this.scenario));
  }
}
