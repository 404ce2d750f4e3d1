// A policy's schedule beside its ceiling's, by cell, by client and over time.
import { kneeQuality, missThreshold, SHORTFALL_TOLERANCE } from '../../model/guarantee.js';
import { packetsOfClient } from '../../optimum/problem/packets.js';
import { type Problem, type Schedule, stageBudget } from '../../optimum/problem/problem.js';
import { inBlocks, type Span, stageCount, stageSpan } from '../../optimum/problem/stages.js';
import { clientQualities } from '../../optimum/proof/audit.js';
import { type Scenario, warmupPeriods } from '../../scenario/scenario.js';

/** Both ends are included, and count from the start of the run. */
export interface PeriodRange {
  readonly first: number;
  readonly last: number;
}

export interface CellLoss {
  readonly operator: string;
  readonly region: string;
  /** Its part of the ceiling's QoE, less its part of the policy's; negative where the policy does better. */
  readonly loss: number;
  /** Mean slots per period. */
  readonly budget: number;
  readonly ceilingBudget: number;
  /** Each client's part of `loss`. */
  readonly clientLosses: readonly number[];
}

export interface Stretch extends PeriodRange {
  /** Its part of the whole run's loss. */
  readonly loss: number;
  /** Means over its periods. The budgets are by cell. */
  readonly qoe: number;
  readonly ceilingQoe: number;
  readonly budgets: readonly number[];
  readonly ceilingBudgets: readonly number[];
}

/** A client that broke the guarantee. Amounts are misses, or under the hinge, shortfall. */
export interface BrokenGuarantee {
  readonly cell: number;
  /** Its index within the cell. */
  readonly client: number;
  readonly amount: number;
  /** For the whole run. */
  readonly allowance: number;
  /** The period in which its amount first passed the allowance. */
  readonly ranOutAt: number;
  readonly worstStretch: PeriodRange & { readonly amount: number };
}

export interface Breakdown {
  readonly cells: readonly CellLoss[];
  /** In order of time. */
  readonly stretches: readonly Stretch[];
  /** The furthest past its allowance comes first. */
  readonly brokenBy: readonly BrokenGuarantee[];
}

const MOST_STRETCHES = 50;
/** A run with fewer hyperperiods than this is cut without regard to them. */
const FEWEST_STRETCHES = 10;

function stretchSpans(periods: number, hyperperiod: number, warmup: number): Span[] {
  const unit = hyperperiod * FEWEST_STRETCHES <= periods ? hyperperiod : 1;
  const blocks = inBlocks(periods, unit * Math.ceil(periods / MOST_STRETCHES / unit), warmup);
  return Array.from({ length: stageCount(blocks) }, (_, stretch) => stageSpan(blocks, stretch));
}

function sumOver([first, end]: Span, valueAt: (index: number) => number): number {
  let sum = 0;
  for (let index = first; index < end; index++) sum += valueAt(index);
  return sum;
}

function meanOver(span: Span, valueAt: (period: number) => number): number {
  return sumOver(span, valueAt) / (span[1] - span[0]);
}

function forEachPacket(
  problem: Problem,
  { slots }: Schedule,
  client: number,
  visit: (quality: number, period: number) => void,
): void {
  const { packets } = problem;
  const qualities = clientQualities(problem, client, (packet) => slots[packet]);
  for (const [k, packet] of packetsOfClient(packets, client).entries())
    visit(qualities[k], packets.round[packet] % packets.periods);
}

/** A schedule's total quality, split in two ways. */
function tally(problem: Problem, schedule: Schedule): { byClient: Float64Array; byPeriod: Float64Array } {
  const byClient = new Float64Array(problem.terms.length);
  const byPeriod = new Float64Array(problem.packets.periods);
  for (const client of byClient.keys())
    forEachPacket(problem, schedule, client, (quality, period) => {
      byClient[client] += quality;
      byPeriod[period] += quality;
    });
  return { byClient, byPeriod };
}

/** By period: the client's misses, or under the hinge its shortfall. */
function amountsOf(problem: Problem, schedule: Schedule, client: number): Float64Array {
  const { guarantee } = problem.terms[client];
  const amounts = new Float64Array(problem.packets.periods);
  forEachPacket(problem, schedule, client, (quality, period) => {
    amounts[period] =
      problem.guarantee === 'exact'
        ? Number(quality < missThreshold(guarantee))
        : Math.max(0, kneeQuality(guarantee) - quality);
  });
  return amounts;
}

/** `problem` has dynamic sharing and the scenario's own allowances. Both schedules have an S for every period. */
export function breakDown(
  scenario: Scenario,
  problem: Problem,
  { played, ceiling, hyperperiod }: { played: Schedule; ceiling: Schedule; hyperperiod: number },
): Breakdown {
  const { network, terms } = problem;
  const { periods } = problem.packets;
  const warmup = warmupPeriods(scenario);
  const whole: Span = [0, periods];
  const spans = stretchSpans(periods, hyperperiod, warmup);
  const rangeOf = ([first, end]: Span): PeriodRange => ({ first: warmup + first, last: warmup + end - 1 });
  const [own, best] = [tally(problem, played), tally(problem, ceiling)];
  const budgetsOver = (span: Span, { sharing }: Schedule): number[] =>
    network.cells.map((_, cell) => meanOver(span, (period) => stageBudget(problem, sharing, cell, period)));

  const [budgets, ceilingBudgets] = [budgetsOver(whole, played), budgetsOver(whole, ceiling)];
  const clientLosses = best.byClient.map((quality, client) => (quality - own.byClient[client]) / periods);
  const cells = network.cells.map(({ firstClient, clients }, cell) => ({
    operator: scenario.cells[cell].operator,
    region: scenario.cells[cell].region,
    loss: sumOver([firstClient, firstClient + clients], (client) => clientLosses[client]),
    budget: budgets[cell],
    ceilingBudget: ceilingBudgets[cell],
    clientLosses: Array.from(clientLosses.subarray(firstClient, firstClient + clients)),
  }));

  const stretches = spans.map((span) => ({
    ...rangeOf(span),
    loss: sumOver(span, (period) => best.byPeriod[period] - own.byPeriod[period]) / periods,
    qoe: meanOver(span, (period) => own.byPeriod[period]),
    ceilingQoe: meanOver(span, (period) => best.byPeriod[period]),
    budgets: budgetsOver(span, played),
    ceilingBudgets: budgetsOver(span, ceiling),
  }));

  const brokenBy: BrokenGuarantee[] = [];
  for (const [cell, { firstClient, clients }] of network.cells.entries())
    for (let client = 0; client < clients; client++) {
      const { allowance } = terms[firstClient + client];
      const amounts = amountsOf(problem, played, firstClient + client);
      let [amount, ranOutAt] = [0, -1];
      for (let period = 0; period < periods; period++) {
        amount += amounts[period];
        if (ranOutAt < 0 && amount > allowance + SHORTFALL_TOLERANCE) ranOutAt = warmup + period;
      }
      if (ranOutAt < 0) continue;
      const worstStretch = spans
        .map((span) => ({ ...rangeOf(span), amount: sumOver(span, (period) => amounts[period]) }))
        .reduce((worst, stretch) => (stretch.amount > worst.amount ? stretch : worst));
      brokenBy.push({ cell, client, amount, allowance, ranOutAt, worstStretch });
    }
  brokenBy.sort((a, b) => b.amount - b.allowance - (a.amount - a.allowance));
  return { cells, stretches, brokenBy };
}
