// Searches are limited by work, which is counted and never timed, so that they end at the same point on every machine.
// Each method weights its count so that a unit takes about a millisecond on the machine of results/.

/** A goal's `extraWork`: for `solve`, for a row of a table, and for a trial or a stand-in. */
export const EXTRA_WORK = { solve: 54_000, row: 18_000, trial: 1_000 } as const;

/** What the trials of an easier guarantee may spend together. */
export const RELAXATION_WORK = 20_000;

/** Work that one or more searches may spend. */
export class WorkBudget {
  constructor(private left = Infinity) {}

  get isSpent(): boolean {
    return this.left <= 0;
  }

  spend(work: number): void {
    this.left -= work;
  }
}
