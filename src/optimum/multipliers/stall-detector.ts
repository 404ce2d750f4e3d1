import type { Bracket } from '../proof/bracket.js';

/** The search ends when the bounds have not come this much closer in this many rounds; or with no schedule, in these. */
const STALL = { share: 0.1, rounds: 6, roundsWithNoSchedule: 60 };

/** Tells when a search under the miss guarantee has stopped gaining. */
export class StallDetector {
  private width = Infinity;
  private idleRounds = 0;

  constructor(private readonly bracket: Bracket) {}

  /** Call once a round. */
  goesOn(): boolean {
    const { lower, upper, schedule } = this.bracket;
    if (upper - lower < (1 - STALL.share) * this.width) [this.width, this.idleRounds] = [upper - lower, 0];
    return this.idleRounds++ < (schedule ? STALL.rounds : STALL.roundsWithNoSchedule);
  }
}
