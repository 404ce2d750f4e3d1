import { checkedShape, checkHyperperiod } from '../hosts/guest/shapes.js';
import { checkArguments } from '../io/documents/option-check.js';
import { InputError, oneOf, quote } from '../io/input-error.js';
import type { Network } from '../model/network.js';
import { Projector } from '../model/projection.js';
import { BUILT_IN } from '../policies/built-in.js';
import { blankReport, firstObservation, observationOf } from '../policies/observation.js';
import type { ExchangeReport, SharingInput } from '../policies/policy.js';
import { networkOf, type Scenario } from '../scenario/scenario.js';
import type { Scores } from '../simulation/scorer.js';
import { Episode } from './episode.js';

export interface EnvironmentOptions {
  /** The periods in a step; that of `abs` by default. */
  readonly hyperperiod?: number;
  /** The built-in policy that shares each cell's slots among its packets; `abs` by default. */
  readonly scheduler?: string;
}

export interface ResetOptions {
  /** As in `compare --seed`. By default the scenario's seed at first, and then one more at each reset. */
  readonly seed?: number;
}

/** The hyperperiod just played. The lists are by cell. */
export interface StepInfo {
  readonly seed: number;
  /** The periods played so far. */
  readonly period: number;
  readonly packets: number[];
  readonly misses: number[];
  /** Summed over the periods. */
  readonly prices: number[];
  readonly budgets: number[];
  /** The action once projected onto Ω, as `[region][from][to]`. */
  readonly sharing: number[][][];
  /** On the last step: the whole run's, after its warm-up, as `simulate` gives them. */
  readonly scores?: Scores;
}

export interface ResetResult {
  /** Four numbers from 0 to 1 for each cell: load, share of packets missed, share of the region's slots, and price. */
  readonly observation: number[];
  readonly info: StepInfo;
}

export interface StepResult extends ResetResult {
  /** The hyperperiod's QoE: total quality per period. */
  readonly reward: number;
  /** Always false: no state ends the task. */
  readonly terminated: boolean;
  /** True once the scenario's periods are played. */
  readonly truncated: boolean;
}

/** The projection's tolerance grows with the point, and from further away it would leave Ω by more than an audit allows. */
const FURTHEST_ACTION_IN_PERIODS = 1000;

/** A scenario as a task for a learning agent: a step is a hyperperiod, the action a sharing, and the reward QoE. */
export class Environment {
  readonly hyperperiod: number;
  /** The number of steps in an episode. */
  readonly steps: number;
  private readonly scheduler: string;
  private readonly network: Network;
  private readonly projector: Projector;
  private seed: number | undefined;
  private playing = false;
  /** Made by the first step, whose action is the sharing that it starts from. */
  private episode: Episode | undefined;

  constructor(
    private readonly scenario: Scenario,
    options: EnvironmentOptions = {},
  ) {
    if (!scenario?.policies?.abs || !Array.isArray(scenario.operators))
      throw new InputError(`Environment: ${quote(scenario)} is not a scenario. Give what loadScenario returns.`);
    checkArguments('Environment', options, { hyperperiod: 'number', scheduler: 'text' });
    this.hyperperiod = options.hyperperiod ?? scenario.policies.abs.hyperperiod;
    checkHyperperiod(this.hyperperiod);
    this.scheduler = oneOf('scheduler', options.scheduler ?? 'abs', [...BUILT_IN.keys()]);
    this.steps = Math.ceil(scenario.periods / this.hyperperiod);
    this.network = networkOf(scenario);
    this.projector = new Projector(this.network);
  }

  reset(options: ResetOptions = {}): ResetResult {
    checkArguments('reset', options, { seed: 'number' });
    const seed = options.seed ?? (this.seed === undefined ? this.scenario.seed : this.seed + 1);
    if (!Number.isSafeInteger(seed))
      throw new InputError(`reset: the seed is ${quote(seed)}. Give a whole number below 2^53.`);
    this.seed = seed;
    this.episode = undefined;
    this.playing = true;
    return { observation: firstObservation(this.network), info: infoOf(seed, blankReport(this.network)) };
  }

  /** Projects the action onto Ω, and plays one hyperperiod under it. */
  step(action: SharingInput): StepResult {
    const { scenario, network, seed } = this;
    if (seed === undefined || !this.playing) throw new InputError('step: no episode is under way. Call reset first.');
    const sharing = checkedShape(network, action);
    const furthest = FURTHEST_ACTION_IN_PERIODS * network.slotsPerPeriod;
    if (sharing.some((slots) => Math.abs(slots) > furthest))
      throw new InputError(`step: the action goes beyond ±${furthest} slots. Give 0 to ${network.slotsPerPeriod}.`);
    this.projector.project(sharing);
    this.episode ??= new Episode({ ...scenario, seed }, network, this.scheduler, this.hyperperiod, sharing);
    const start = this.episode.period;
    const report = this.episode.playHyperperiod(sharing);
    const periods = report.period - start;
    const truncated = report.period === scenario.periods;
    this.playing = !truncated;
    return {
      observation: observationOf(network, report, periods),
      reward: report.cells.reduce((sum, { quality }) => sum + quality, 0) / periods,
      terminated: false,
      truncated,
      info: truncated ? { ...infoOf(seed, report), scores: this.episode.scores() } : infoOf(seed, report),
    };
  }
}

function infoOf(seed: number, { period, cells, sharing }: ExchangeReport): StepInfo {
  return {
    seed,
    period,
    packets: cells.map(({ packets }) => packets),
    misses: cells.map(({ misses }) => misses),
    prices: cells.map(({ price }) => price),
    budgets: cells.map(({ budget }) => budget),
    sharing,
  };
}
