/**
 * The direct method lets a client overrun its allowance at a price, so that its LP always has an answer. The price rises
 * for as long as it is paid: multipliers reach the thousands, and a fixed one would quietly solve another problem.
 */
export class Penalty {
  private static readonly MOST = 1e12;
  /** An LP's objective is scaled down so that no cost exceeds this. */
  private static readonly LARGEST_COST = 1e4;
  /** Total shortfall below this is the solver's rounding. */
  static readonly NEGLIGIBLE_OVERRUN = 1e-8;

  constructor(public perShortfall: number) {}

  /** What to multiply an objective of total quality by, at most `usual`. */
  objectiveScale(usual: number): number {
    return Math.min(usual, Penalty.LARGEST_COST / this.perShortfall);
  }

  /** Returns false if it can rise no more. */
  raise(): boolean {
    if (this.perShortfall >= Penalty.MOST) return false;
    this.perShortfall *= 10;
    return true;
  }
}
