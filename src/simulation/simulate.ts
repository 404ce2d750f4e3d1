import { type KernelName, kernelNameFor } from '../allocator/allocator.js';
import { checkPolicies, createPolicy, isUsersPolicy } from '../hosts/choices.js';
import { InputError } from '../io/input-error.js';
import { grouped, LIMITS } from '../io/limits.js';
import type { Network } from '../model/network.js';
import { type OperatorResult, operatorResults } from '../model/operators.js';
import { budgetOf, netLendingTable } from '../model/sharing.js';
import type { ScheduleTable } from '../optimum/solve.js';
import { closeAfterFailure, type RunningPolicy } from '../policies/policy.js';
import { type PolicyChoice, policyNameOf } from '../policies/registry.js';
import { randomStream } from '../scenario/random.js';
import { networkOf, type Scenario, scoredPeriods, warmupPeriods } from '../scenario/scenario.js';
import { checkWritable, type PacketRecord, packetLog, ScheduleLog } from './play-log.js';
import { type Rule, RuleInspector } from './rule-inspector.js';
import { type ClientTotals, type Scores, Total } from './scorer.js';
import { type Inspector, Simulation, together } from './simulation.js';

/** One hyperperiod. The lists are by cell. */
export interface Hyperperiod {
  /** Total quality per period. */
  readonly qoe: number;
  /** Each cell's slots per period, averaged over the hyperperiod. */
  readonly budgets: number[];
  readonly packets: number[];
  readonly misses: number[];
  readonly shortfall: number[];
  /** Each cell's part of `qoe`. */
  readonly cellQoe: number[];
}

export interface ClientResult extends ClientTotals {
  /** Its part of the run's `qoe`: the quality of its packets, per period. */
  readonly qoe: number;
}

export interface SimulationResult extends Scores {
  readonly version: 1;
  readonly scenario: string;
  readonly policy: string;
  readonly seed: number;
  readonly periods: number;
  readonly scoredPeriods: number;
  readonly kernel: KernelName;
  /** Renegotiations of S in the scored periods. */
  readonly exchanges: number;
  /** Means over the scored periods: by cell, and `[from][to]`. */
  readonly budgets: number[];
  readonly netLending: number[][];
  readonly balancesInLongRun: boolean;
  /** By cell and client, over the scored periods. */
  readonly clients: ClientResult[][];
  /** By cell and client, for a policy that keeps debts. */
  readonly finalDebts?: number[][];
  readonly hyperperiodLength: number;
  /** Warm-up included; empty if `listHyperperiods` was false. */
  readonly hyperperiods: Hyperperiod[];
  /** Each cell's part of `qoe`. */
  readonly cellQoe: number[];
  readonly operators: readonly OperatorResult[];
  /** False if a user's policy broke a hard rule; its figures then mean little. */
  readonly valid: boolean;
  readonly brokenRules?: readonly Rule[];
  readonly schedule?: ScheduleTable;
}

export interface SimulateOptions {
  /** `abs` by default. */
  readonly policy?: PolicyChoice;
  /** True by default. Without the list, memory does not grow with the run. */
  readonly listHyperperiods?: boolean;
  /** Called as each hyperperiod ends, with its place from 0. */
  readonly onHyperperiod?: (hyperperiod: Hyperperiod, index: number) => void;
  /** Whether to return the slots and sharing of every scored period. */
  readonly schedule?: boolean;
  /** Called for every packet of the scored periods. */
  readonly onPacket?: (packet: PacketRecord) => void;
}

function summarise({ scorer, budgetSum }: Simulation, periods: number): Hyperperiod {
  const qualities = scorer.byCell(Total.quality);
  return {
    qoe: qualities.reduce((sum, quality) => sum + quality, 0) / periods,
    budgets: qualities.map((_, cell) => budgetSum[cell] / periods),
    packets: scorer.byCell(Total.packets),
    misses: scorer.byCell(Total.misses),
    shortfall: scorer.byCell(Total.shortfall),
    cellQoe: qualities.map((quality) => quality / periods),
  };
}

/** A run's result, without the fields that inspectors supply. */
export type Played = Omit<SimulationResult, 'valid' | 'brokenRules' | 'schedule'>;

/** Plays a policy under an optional inspector, and closes the policy even if the run fails. */
export function simulateInspected(
  scenario: Scenario,
  options: Pick<SimulateOptions, 'policy' | 'listHyperperiods' | 'onHyperperiod'>,
  inspectorFor?: (network: Network, policy: RunningPolicy) => Inspector | undefined,
): Played {
  const { policy: choice = 'abs' } = options;
  const { seed, policies: settings } = scenario;
  const policy = createPolicy(choice, { network: networkOf(scenario), settings, random: randomStream(seed, 'policy') });
  let played: Played;
  try {
    played = playThrough(scenario, policy, options, inspectorFor);
  } catch (error) {
    closeAfterFailure(policy);
    throw error;
  }
  policy.close?.();
  return played;
}

function playThrough(
  scenario: Scenario,
  policy: RunningPolicy,
  { policy: choice = 'abs', listHyperperiods = true, onHyperperiod }: SimulateOptions,
  inspectorFor?: (network: Network, policy: RunningPolicy) => Inspector | undefined,
): Played {
  const { periods, seed } = scenario;
  const network = networkOf(scenario);
  const simulation = new Simulation(scenario, policy, inspectorFor?.(network, policy), network);
  const { scorer, sharingSum, hyperperiod: length } = simulation;
  const listed = Math.ceil(periods / length) * network.cells.length;
  if (listHyperperiods && listed > LIMITS.listedCellHyperperiods) {
    throw new InputError(
      `${scenario.name}: cells × hyperperiods is ${grouped(listed)}, and at most ${grouped(LIMITS.listedCellHyperperiods)} are listed. Lower --periods, or leave out --json.`,
    );
  }
  const hyperperiods: Hyperperiod[] = [];
  scorer.totalsCells = listHyperperiods || onHyperperiod !== undefined;
  for (let start = 0; start < periods && scorer.totalsCells; start += length) {
    simulation.playUntil(Math.min(periods, start + length));
    const hyperperiod = summarise(simulation, simulation.period - start);
    if (listHyperperiods) hyperperiods.push(hyperperiod);
    onHyperperiod?.(hyperperiod, start / length);
    scorer.resetCellTotals();
    simulation.budgetSum.fill(0);
  }
  simulation.playUntil(periods);
  const scored = scoredPeriods(scenario);
  const meanSharing = sharingSum.map((sum) => sum / scored);
  const totals = scorer
    .clientTotals()
    .map((own, client) => ({ ...own, qoe: scorer.ofClient(client, Total.quality) / scored }));
  const clients = network.cells.map((cell) => totals.slice(cell.firstClient, cell.firstClient + cell.clients));
  const cellQoe = clients.map((own) => own.reduce((sum, { qoe }) => sum + qoe, 0));
  const { satisfied, ...scores } = scorer.scores(scored);
  return {
    version: 1,
    scenario: scenario.name,
    policy: policyNameOf(choice),
    seed,
    periods,
    scoredPeriods: scored,
    kernel: kernelNameFor(network.curves),
    ...scores,
    exchanges: simulation.exchanges,
    budgets: network.cells.map(({ region, operator }) => budgetOf(network.operators, meanSharing, region, operator)),
    netLending: netLendingTable(network, meanSharing),
    balancesInLongRun: policy.balancesInLongRun === true,
    clients,
    finalDebts: policy.debts?.(),
    hyperperiodLength: length,
    hyperperiods,
    cellQoe,
    satisfied,
    operators: operatorResults(scenario.operators, network, cellQoe),
  };
}

/** Plays one policy through a scenario. The workload is streamed, never held whole. */
export function simulate(scenario: Scenario, options: SimulateOptions = {}): SimulationResult {
  const { policy: choice = 'abs', onPacket } = options;
  checkPolicies([choice], scenario.policies);
  const network = networkOf(scenario);
  const warmup = warmupPeriods(scenario);
  if (options.schedule) checkWritable('--schedule', network.curves.length * scoredPeriods(scenario));
  const log = options.schedule ? new ScheduleLog(network, warmup) : undefined;
  let rules: RuleInspector | undefined;
  const played = simulateInspected(scenario, options, (_, policy) => {
    if (isUsersPolicy(choice, scenario.policies)) rules = new RuleInspector(network, policy, !policy.inheritsScheduler);
    return together(rules, log, onPacket && packetLog(network, warmup, onPacket));
  });
  const brokenRules = rules?.brokenRules() ?? [];
  return {
    ...played,
    valid: brokenRules.length === 0,
    ...(brokenRules.length > 0 && { brokenRules }),
    ...(log && { schedule: log.schedule }),
  };
}
