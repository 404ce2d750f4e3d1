import { Guard } from '../hosts/guest/guard.js';
import { inheritPolicy } from '../hosts/guest/inherit.js';
import type { Network } from '../model/network.js';
import type { Sharing } from '../model/sharing.js';
import { ExchangeLedger } from '../policies/exchange-ledger.js';
import type { ExchangeReport, PolicyParts } from '../policies/policy.js';
import { randomStream } from '../scenario/random.js';
import { type Scenario, scoredPeriods, warmupPeriods } from '../scenario/scenario.js';
import { openWorkload } from '../scenario/workload/workload.js';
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
    this.ledger = new ExchangeLedger(network);
    const parts: PolicyParts = {
      hyperperiod,
      initialSharing: sharing,
      exchange: () => this.sharing,
      observe: (cell) => this.ledger.note(cell, policy.prices[cell.index]),
    };
    const context = { network, settings: scenario.policies, random: randomStream(scenario.seed, 'policy') };
    const policy = inheritPolicy(scheduler, parts, {}, context, new Guard(scheduler));
    this.simulation = new Simulation(network, openWorkload(scenario), policy);
  }

  get period(): number {
    return this.simulation.period;
  }

  /** The first call must be given the sharing that the episode was made with. */
  playHyperperiod(sharing: Sharing): ExchangeReport {
    const { simulation, scenario } = this;
    this.sharing = sharing;
    const warmup = warmupPeriods(scenario);
    const end = Math.min(scenario.periods, simulation.period + this.hyperperiod);
    while (simulation.period < end) {
      simulation.scorer.warmingUp = simulation.period < warmup;
      simulation.playPeriod();
    }
    return this.ledger.take(end, simulation.sharing);
  }

  scores(): Scores {
    return this.simulation.scorer.scores(scoredPeriods(this.scenario));
  }
}
