import type { Certificate } from '../proof/certificate.js';
import { blend, type Multipliers } from './blocks.js';
import type { MasterSolution } from './master.js';

/** The share of the way to the master's duals. */
const STEP = { first: 0.25, least: 0.1, most: 0.5 };
/** Every so many rounds, the centre's 1 + μ are raised by these shares in turn. */
const CAUTION = [0.3, 0.03, 0.1, 0.01];
const CAUTIOUS_EVERY = 4;
/** How far the knees move toward each round's best response. They circle if they move faster. */
const KNEE_STEP = 0.1;
/** The moving knees may never land on the best ones, so a long search tries the centre's now and then. */
const CENTRE_KNEES = { after: 40, every: 8 };

/**
 * Chooses where to price next. The master's duals swing wildly, so the next point lies part of the way to them from a
 * centre: the point with the best bound so far, with its μ and knees replaced by the clients' best response to
 * its prices.
 */
export class Stabiliser {
  query: Multipliers;
  /** The centre's upper bound. */
  bound = Infinity;
  private centre: Multipliers;
  private kneeMbps: Float64Array;
  private step = STEP.first;
  private rounds = 0;
  private idleRounds = 0;
  private lastValue = -Infinity;

  constructor(start: Multipliers) {
    this.query = this.centre = start;
    this.kneeMbps = start.kneeMbps;
  }

  /** Takes what came of pricing at `query`, and moves it on. */
  advance(certificate: Certificate, master: MasterSolution, mostWeight: number): void {
    const width = Math.abs(this.bound - master.value);
    const boundFell = this.bound - certificate.upper;
    const valueMoved = Math.abs(master.value - this.lastValue);
    this.lastValue = master.value;
    if (boundFell > 0) {
      this.bound = certificate.upper;
      const weights = certificate.weights.map((weight) => Math.min(weight, mostWeight));
      this.centre = { ...this.query, weights, kneeMbps: certificate.kneeMbps };
    }
    const wasCautious = this.rounds % CAUTIOUS_EVERY === 1;
    if (!wasCautious)
      this.step = boundFell > 0 ? Math.min(STEP.most, 1.3 * this.step) : Math.max(STEP.least, 0.7 * this.step);
    // When neither side gains, the step grows toward the master's own duals, where progress is certain.
    this.idleRounds = Math.max(boundFell, valueMoved) < 1e-4 * width ? this.idleRounds + 1 : 0;
    const step = Math.min(1, this.step * 1.5 ** this.idleRounds);
    const { centre } = this;
    // Best responses only just keep the guarantee. A plan with room to spare lets the master mix them into a feasible one.
    const caution = this.rounds % CAUTIOUS_EVERY === 0 ? CAUTION[(this.rounds / CAUTIOUS_EVERY) % CAUTION.length] : 0;
    this.rounds++;
    this.kneeMbps = blend(this.kneeMbps, certificate.kneeMbps, KNEE_STEP / (1 + this.rounds / 200));
    const atCentre = this.rounds > CENTRE_KNEES.after && (this.rounds + 1) % CENTRE_KNEES.every === 0;
    this.query = {
      weights: caution
        ? centre.weights.map((weight) => weight + caution * (1 + weight))
        : blend(centre.weights, master.weights, step),
      kneeMbps: atCentre ? centre.kneeMbps : this.kneeMbps,
      budgetPrices: blend(centre.budgetPrices, master.budgetPrices, step),
      tolls: blend(centre.tolls, master.tolls, step),
    };
  }
}
