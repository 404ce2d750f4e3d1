import type { SolverName } from '../../lp/solver.js';
import { noSharing, type Sharing } from '../../model/sharing.js';
import type { Solution } from '../decomposed/central-path.js';
import { solveDecomposed } from '../decomposed/solve-decomposed.js';
import { PeriodPlayer } from '../misses/period-player.js';
import { offerPolished } from '../misses/polish.js';
import { cellSubproblem } from '../multipliers/cell-subproblem.js';
import { MethodOfMultipliers, refutingPenalties } from '../multipliers/method-of-multipliers.js';
import type { Player } from '../multipliers/player.js';
import { inStages, qualityScale } from '../problem/problem.js';
import { stagesByPeriod } from '../problem/stages.js';
import { EXTRA_WORK } from '../problem/work.js';
import type { Bracket } from '../proof/bracket.js';
import { settleSchedule, settleSharing } from '../settle.js';
import { StageMarket } from './stage-market.js';
import { TradingSubproblem } from './trading-subproblem.js';

/** The sweeps at the relaxation's budgets, and in each round of trading. */
const SWEEPS = { first: 6, rounds: [10, 10, 20, 20, 20, 20] };
/** With a gap reached, the search goes on while it has done less work than this, divided by `thrift` for each further gap. */
const PATIENCE = { work: 1500, thrift: 10 };
/** A round that leaves this share of the width is the last, if some gap has been reached. */
const STALLED_SHARE = 0.9;

/**
 * Whole misses or whole slots, with a budget for each cell in each stage. It first rounds the relaxation, which is often
 * enough. Each later round lets the cells trade slots, brings their budgets back into balance, and bounds the optimum at
 * the penalties that they came to.
 */
class StageSearch {
  private readonly multipliers: MethodOfMultipliers;
  private readonly trading: TradingSubproblem;
  private sharing: Sharing;

  constructor(
    private readonly bracket: Bracket,
    private readonly solver: SolverName,
    private readonly player: Player,
    relaxed: Solution | undefined,
  ) {
    const { problem } = bracket;
    this.multipliers = new MethodOfMultipliers(player);
    this.trading = new TradingSubproblem(bracket, player, relaxed?.prices);
    const { sharing } =
      relaxed?.schedule ?? inStages(problem, { slots: player.slots, sharing: noSharing(problem.network) });
    this.sharing = problem.givenSharing ?? sharing;
    this.trading.adopt(this.sharing);
    player.tolerate((0.05 * this.tolerance) / problem.packets.periods);
  }

  /** Each cell's share of the width, in total quality. */
  private get tolerance(): number {
    const { packets, network } = this.bracket.problem;
    return (this.bracket.workingWidth * packets.periods) / network.cells.length;
  }

  private get goesOn(): boolean {
    const { open, gapsReached, goal } = this.bracket;
    const patience =
      gapsReached.length === 0
        ? Math.max(goal.extraWork ?? EXTRA_WORK.solve, PATIENCE.work)
        : PATIENCE.work / PATIENCE.thrift ** (gapsReached.length - 1);
    return open && this.player.workDone + this.bracket.solverWork < patience;
  }

  private marketAt(penalties: Float64Array): StageMarket {
    return new StageMarket(this.bracket, this.solver, this.player, penalties, this.trading.budgets);
  }

  /** Makes this S lawful, and takes its budgets. With `replays`, the stages in which they change are played again. */
  private adopt(sharing: Sharing | undefined, replays: boolean): void {
    const { bracket, trading, multipliers, player } = this;
    if (bracket.problem.givenSharing) return;
    this.sharing = sharing ?? this.sharing;
    settleSharing(bracket.problem, this.sharing);
    trading.adopt(this.sharing, replays ? multipliers.penaltyOf : undefined);
    if (replays) player.reckon(trading.clients);
  }

  /** With real-valued slots, the best S for the player's misses can be found outright. */
  private async polish(): Promise<void> {
    const { bracket, player } = this;
    const { network, givenSharing } = bracket.problem;
    if (bracket.open && player instanceof PeriodPlayer && !network.wholeSlots && !givenSharing)
      await offerPolished(bracket, player);
  }

  private async offerSchedule(): Promise<void> {
    const { bracket, player, sharing } = this;
    bracket.offerSchedule(settleSchedule(bracket.problem, { slots: player.slots.slice(), sharing: sharing.slice() }));
    await this.polish();
  }

  /** Plays each cell by itself on the relaxation's budgets, starting from its penalties. */
  async round(penalties: Float64Array): Promise<void> {
    const { bracket, player, multipliers, trading, tolerance } = this;
    const { network, givenSharing } = bracket.problem;
    const stageOf = stagesByPeriod(bracket.problem);
    this.adopt(network.wholeSlots && !givenSharing ? await this.marketAt(penalties).bestSharing() : undefined, false);
    bracket.rounds++;
    for (const [cell, { firstClient, clients }] of network.cells.entries()) {
      const pools = Array.from(stageOf, (stage) => ({
        cells: [cell],
        budget: trading.budgets[stage * network.cells.length + cell],
      }));
      const subproblem = cellSubproblem(
        player,
        (period) => pools[period],
        trading.clients.slice(firstClient, firstClient + clients),
      );
      if (!bracket.open) return;
      if (!multipliers.open(subproblem)) continue;
      multipliers.startFrom(subproblem, penalties);
      multipliers.iterate(subproblem, SWEEPS.first, 0.3 * tolerance);
      if (multipliers.mend(subproblem) && bracket.seeksOptimum) multipliers.spend(subproblem, 0.3 * tolerance);
    }
    if (multipliers.isKept(trading)) await this.offerSchedule();
    // Budgets that cannot keep the guarantee have driven some penalties far too high.
    else multipliers.startFrom(trading, penalties);
  }

  async trade(): Promise<void> {
    const { bracket, multipliers, trading } = this;
    const { problem } = bracket;
    for (const [round, sweeps] of SWEEPS.rounds.entries()) {
      if (!this.goesOn) return;
      bracket.rounds++;
      const width = bracket.upper - bracket.lower;
      trading.trades = !problem.givenSharing;
      const penalties = multipliers.iterate(trading, sweeps, 0);
      const mended = multipliers.mend(trading);
      trading.trades = false;
      if (multipliers.isKept(trading)) await this.polish();
      if (!bracket.open || (bracket.schedule && !this.goesOn)) return;
      const market = this.marketAt(penalties);
      if (!problem.givenSharing) this.adopt(await market.bestSharing(qualityScale(problem)), true);
      if (multipliers.mend(trading)) {
        if (bracket.seeksOptimum) multipliers.spend(trading, (0.3 * this.tolerance) / (1 + round));
        if (multipliers.isKept(trading)) await this.offerSchedule();
      }
      if (!bracket.open || (bracket.gapsReached.length > 0 && !this.goesOn)) return;
      if (bracket.schedule || mended)
        await market.offerBound(0.05 * Math.min(bracket.upper - bracket.lower, 2e-2 * bracket.size));
      else await this.refute(penalties);
      if (bracket.gapsReached.length > 0 && bracket.upper - bracket.lower > STALLED_SHARE * width) return;
    }
  }

  private async refute(penalties: Float64Array): Promise<void> {
    const [raised] = refutingPenalties(penalties);
    await this.marketAt(raised).offerBound(1e-4 * raised.reduce((most, each) => Math.max(most, each), 0), true);
  }
}

/** Under the miss guarantee or with whole slots, for several stages that are not those of dynamic sharing. */
export async function solveStages(bracket: Bracket, solver: SolverName, player: Player): Promise<void> {
  const relaxed = await solveDecomposed(bracket);
  if (!bracket.open) return;
  bracket.stop = undefined;
  const search = new StageSearch(bracket, solver, player, relaxed);
  const perPenalty = player.stated(player.spent.map(() => 1));
  await search.round(perPenalty.map((each, client) => (relaxed?.multipliers[client] ?? 0) / each));
  await search.trade();
}
