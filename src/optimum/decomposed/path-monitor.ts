import { SHORTFALL_TOLERANCE } from '../../model/guarantee.js';
import type { Bracket } from '../proof/bracket.js';
import type { Iterate } from './central-path.js';

const MOST_ITERATIONS = 150;
/** Below this share of the QoE, a step is only rounding. */
const LEAST_GAP = 1e-12;
/** The iterations that the violation may stall before μ falls anyway, infeasibility is suspected, or the path ends. */
const PATIENCE = { resting: 4, feasibility: 3, path: 30 };
/** A step this short, while the violation stays, suggests that the prices may prove the guarantee infeasible. */
const SHORT_STEP = 0.5;
/** By this iteration the prices tell the size of the QoE. */
const SIZING_ITERATION = 4;
/** A relaxation leaves most of the gap to the rounding. Its μ rests at this share of the width, and of the QoE at most. */
const RELAXED = { share: 0.3, most: 3e-4 };

function isFeasible({ violation }: Iterate): boolean {
  return violation <= SHORTFALL_TOLERANCE / 2;
}

/** The checks on each iterate of one path, and the history that they need. */
export class PathMonitor {
  private iteration = 0;
  /** μ rests where the gap is this many times the goal's. */
  private restFactor = 2;
  /** When the violation last fell by a tenth, and when it last halved while μ rested. */
  private lastFall = { violation: Infinity, iteration: 0 };
  private lastHalving = { violation: Infinity, iteration: 0 };

  constructor(
    private readonly bracket: Bracket,
    private readonly isRelaxed = false,
  ) {}

  readonly restingGap = (): number => {
    const { goal, tolerance, size } = this.bracket;
    if (this.isRelaxed) return this.restFactor * Math.min(RELAXED.share * tolerance, RELAXED.most * size);
    return Number.isFinite(goal.gap) ? this.restFactor * tolerance : 1e-4 * this.restFactor * size;
  };

  private isResting({ gap }: Iterate): boolean {
    return gap <= 1.5 * this.restingGap();
  }

  record(iterate: Iterate): void {
    const { violation } = iterate;
    const iteration = ++this.iteration;
    if (violation === 0) this.lastFall = { violation: Infinity, iteration };
    else if (violation < 0.9 * this.lastFall.violation) this.lastFall = { violation, iteration };
    if (!this.isResting(iterate)) this.lastHalving = { violation: Infinity, iteration };
    else if (violation < this.lastHalving.violation / 2) this.lastHalving = { violation, iteration };
  }

  mustStop({ gap }: Iterate): boolean {
    const isLost = this.iteration - this.lastFall.iteration > PATIENCE.path;
    return this.iteration === MOST_ITERATIONS || isLost || gap < LEAST_GAP * this.bracket.size;
  }

  hasSolved(iterate: Iterate): boolean {
    return this.isResting(iterate) && isFeasible(iterate);
  }

  /** Whether more steps at the resting μ are of no use: the iterate is feasible, or its violation has stalled. */
  hasConverged(iterate: Iterate): boolean {
    const hasStalled = this.iteration - this.lastHalving.iteration >= PATIENCE.resting;
    return hasStalled || this.hasSolved(iterate);
  }

  needsFirstSchedule(iterate: Iterate): boolean {
    const { schedule, goal } = this.bracket;
    return !schedule && isFeasible(iterate) && this.iteration > 1 && (goal.eager || !Number.isFinite(goal.gap));
  }

  needsFirstBound(): boolean {
    return this.iteration === SIZING_ITERATION && !Number.isFinite(this.bracket.upper);
  }

  suspectsInfeasibility(iterate: Iterate): boolean {
    if (this.bracket.schedule || isFeasible(iterate) || this.iteration <= SIZING_ITERATION) return false;
    return iterate.stepLength < SHORT_STEP || this.iteration - this.lastFall.iteration > PATIENCE.feasibility;
  }

  /** Lets μ fall further. After a schedule that passed the audit, the bounds say by how much. */
  lowerRestingGap(passedAudit: boolean): void {
    const { goal, tolerance, upper, lower } = this.bracket;
    const needed = passedAudit && Number.isFinite(goal.gap) ? (0.6 * tolerance) / (upper - lower) : 0.2;
    this.restFactor *= Math.max(0.01, Math.min(0.5, needed));
    this.lastHalving = { violation: Infinity, iteration: this.iteration };
  }
}
