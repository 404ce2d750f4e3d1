import type { Network } from '../model/network.js';
import { budgetOf, noSharing, type Sharing } from '../model/sharing.js';
import type { Workload } from '../model/traffic.js';
import { blankCellPeriod, type CellPeriod, type RunningPolicy, type SharingInput } from '../policies/policy.js';
import { Scorer } from './scorer.js';

/** Callbacks that are shown each step of a run, to check or record it. */
export interface Inspector {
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
 * The period loop: a policy playing a workload. Its hot methods, and those of `Scorer` and `DebtScheduler`, are arrow
 * functions: V8 then treats `this` as a constant and drops most checks on its arrays, which saves about a tenth.
 */
export class Simulation {
  readonly scorer: Scorer;
  /** The sharing in force, and the budgets by cell that follow from it. */
  readonly sharing: Sharing;
  readonly budgets: Float64Array;
  /** Periods played so far. */
  period = 0;
  exchanges = 0;
  private readonly cells: (CellPeriod & { count: number })[];

  constructor(
    private readonly network: Network,
    private readonly workload: Workload,
    private readonly policy: RunningPolicy,
    private readonly inspector?: Inspector,
  ) {
    this.scorer = new Scorer(network);
    this.sharing = noSharing(network);
    this.budgets = new Float64Array(network.cells.length);
    this.cells = workload.cells.map(({ packets, mbps }, index) => ({
      ...blankCellPeriod(index, mbps.length),
      packets,
      mbps,
    }));
    this.adopt(policy.initialSharing ?? this.sharing);
  }

  private adopt(given: SharingInput): void {
    const { operators, cells } = this.network;
    this.sharing.set(Array.isArray(given) ? given.flat(2) : (given as ArrayLike<number>));
    for (let index = 0; index < cells.length; index++) {
      this.budgets[index] = budgetOf(operators, this.sharing, cells[index].region, cells[index].operator);
    }
  }

  readonly playPeriod = (): void => {
    const { workload, policy, inspector, scorer, cells, budgets, period } = this;
    workload.advance();
    for (let index = 0; index < cells.length; index++) cells[index].count = workload.cells[index].count;
    const agreed = policy.renegotiate?.(period, cells);
    if (agreed) {
      this.adopt(agreed);
      this.exchanges++;
    }
    inspector?.sawSharing?.(period, this.sharing);
    policy.previewPeriod?.(cells, budgets);
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index];
      // Only an inspector reads the slots of clients with no packet, and a user's policy has its own cleared copy.
      if (inspector) cell.slots.fill(0);
      policy.allocate(cell, budgets[index]);
      inspector?.sawAllocation?.(period, cell, budgets[index]);
      scorer.score(cell);
      inspector?.sawQuality?.(period, cell);
      policy.observe?.(cell);
    }
    this.period++;
  };
}
