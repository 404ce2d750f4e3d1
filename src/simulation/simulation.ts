import type { Network } from '../model/network.js';
import { budgetOf, noSharing, type Sharing } from '../model/sharing.js';
import type { CellPeriod, RunningPolicy, SharingInput } from '../policies/policy.js';
import { networkOf, type Scenario, warmupPeriods } from '../scenario/scenario.js';
import { openWorkload, type Workload } from '../scenario/workload/workload.js';
import { Scorer } from './scorer.js';

/** Callbacks that are shown each step of a run, to check or record it. */
export interface Inspector {
  /** Set if it need not see the periods of a block that the kernel serves. It is then shown only their sharing, once. */
  readonly allowsBlocks?: boolean;
  /** Once a period, with the sharing in force. */
  sawSharing?(period: number, sharing: Sharing): void;
  /** Right after the policy allocated the cell's slots. */
  sawAllocation?(period: number, cell: CellPeriod, budget: number): void;
  /** Once the cell's packets have their quality. */
  sawQuality?(period: number, cell: CellPeriod): void;
}

/** One inspector that calls each of those given; undefined if there are none. */
export function together(...given: readonly (Inspector | undefined)[]): Inspector | undefined {
  const all = given.filter((each) => each !== undefined);
  if (all.length <= 1) return all[0];
  return {
    allowsBlocks: all.every((each) => each.allowsBlocks),
    sawSharing(period, sharing) {
      for (const each of all) each.sawSharing?.(period, sharing);
    },
    sawAllocation(period, cell, budget) {
      for (const each of all) each.sawAllocation?.(period, cell, budget);
    },
    sawQuality(period, cell) {
      for (const each of all) each.sawQuality?.(period, cell);
    },
  };
}

/**
 * A policy playing a scenario, a block of periods at a time. The workload fills a block, the policy serves it, and the
 * scorer totals it. The policy is shown one period after another, unless it can serve a cell's block in one call.
 */
export class Simulation {
  readonly scorer: Scorer;
  /** The sharing in force, and the budgets by cell that follow from it. */
  readonly sharing: Sharing;
  readonly budgets: Float64Array;
  /** Summed over the scored periods. */
  readonly sharingSum: Sharing;
  /** By cell, summed while the scorer totals cells, and since its reader last cleared it. */
  readonly budgetSum: Float64Array;
  /** Periods played so far. */
  period = 0;
  /** In the scored periods. */
  exchanges = 0;
  private readonly workload: Workload;
  private readonly warmup: number;
  /** No block runs past the end of one, since the sharing may change there. */
  readonly hyperperiod: number;
  private readonly cells: readonly CellPeriod[];
  private readonly playsBlocks: boolean;
  /** The sums hold the periods before this one. */
  private summed = 0;

  constructor(
    scenario: Scenario,
    private readonly policy: RunningPolicy,
    private readonly inspector?: Inspector,
    private readonly network: Network = networkOf(scenario),
  ) {
    this.workload = openWorkload(scenario, network);
    const { engine } = this.workload;
    this.warmup = warmupPeriods(scenario);
    this.hyperperiod = policy.hyperperiod ?? scenario.policies.abs.hyperperiod;
    this.scorer = new Scorer(engine);
    this.sharing = noSharing(network);
    this.sharingSum = new Float64Array(this.sharing.length);
    this.budgets = new Float64Array(network.cells.length);
    this.budgetSum = new Float64Array(network.cells.length);
    this.cells = engine.cells.map(({ shown }) => shown);
    const watched = inspector && !inspector.allowsBlocks;
    this.playsBlocks = Boolean(policy.playBlock && engine.kernel.simd && !network.wholeSlots && !watched);
    this.adopt(policy.initialSharing ?? this.sharing);
  }

  private adopt(given: SharingInput): void {
    const { operators, cells } = this.network;
    this.sharing.set(Array.isArray(given) ? given.flat(2) : (given as ArrayLike<number>));
    for (let index = 0; index < cells.length; index++) {
      this.budgets[index] = budgetOf(operators, this.sharing, cells[index].region, cells[index].operator);
    }
  }

  private updateSums(): void {
    const { sharing, sharingSum, budgets, budgetSum } = this;
    const periods = this.period - this.summed;
    if (periods === 0) return;
    this.summed = this.period;
    // Period by period, so that it is rounded alike wherever the warm-up ends.
    for (let left = this.scorer.totalsCells ? periods : 0; left > 0; left--)
      for (let index = 0; index < budgets.length; index++) budgetSum[index] += budgets[index];
    if (this.scorer.warmingUp) return;
    for (let route = 0; route < sharing.length; route++) sharingSum[route] += periods * sharing[route];
  }

  private renegotiate(): void {
    const agreed = this.policy.renegotiate?.(this.period, this.cells);
    if (agreed) {
      this.updateSums();
      this.adopt(agreed);
      if (!this.scorer.warmingUp) this.exchanges++;
    }
    this.inspector?.sawSharing?.(this.period, this.sharing);
  }

  private serveAtOnce(periods: number): void {
    const blocks = this.workload.engine.cells;
    for (let index = 0; index < blocks.length; index++)
      this.policy.playBlock?.(blocks[index], periods, this.budgets[index]);
    this.period += periods;
  }

  private serve(periods: number): void {
    const { policy, inspector, cells, budgets, playsBlocks } = this;
    const blocks = this.workload.engine.cells;
    const mayLook = !playsBlocks || policy.hasOwnSteps !== undefined;
    for (let inBlock = 0; inBlock < periods; inBlock++, this.period++) {
      if (mayLook) for (let index = 0; index < blocks.length; index++) blocks[index].show(inBlock);
      this.renegotiate();
      if (inBlock === 0 && playsBlocks && !policy.hasOwnSteps?.()) {
        this.serveAtOnce(periods);
        return;
      }
      policy.previewPeriod?.(cells, budgets);
      for (let index = 0; index < cells.length; index++) {
        const cell = cells[index];
        // Only an inspector reads the slots of clients with no packet, and a user's policy has its own cleared copy.
        if (inspector) cell.slots.fill(0);
        policy.allocate(cell, budgets[index]);
        inspector?.sawAllocation?.(this.period, cell, budgets[index]);
        blocks[index].serveShown(inBlock);
        inspector?.sawQuality?.(this.period, cell);
        policy.observe?.(cell);
      }
    }
  }

  /** Plays on until this many periods have been played in all. */
  playUntil(end: number): void {
    const { workload, scorer, warmup, hyperperiod } = this;
    while (this.period < end) {
      scorer.warmingUp = this.period < warmup;
      const periods = Math.min(
        (scorer.warmingUp ? Math.min(end, warmup) : end) - this.period,
        hyperperiod - (this.period % hyperperiod),
        workload.engine.room,
      );
      workload.advance(periods);
      this.serve(periods);
      for (let index = 0; index < this.cells.length; index++) scorer.score(index, periods);
      this.updateSums();
    }
  }
}
