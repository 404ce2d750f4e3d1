import type { Network } from '../../model/network.js';
import { Projector } from '../../model/projection.js';
import { budgetOf, type Sharing } from '../../model/sharing.js';
import { type CellReport, worthAt } from './cell-report.js';

const MOST_ITERATIONS = 300;
/** As a share of T. */
const SETTLED = 1e-4;
/** A floor counts as met to within this share of T. */
const FLOOR_SLACK = 0.02;
/** A slot below a cell's floor is worth at most this many times the mean price, so floors that clash cannot diverge. */
const FLOOR_PREMIUM = 30;

/**
 * The small problem that operators solve in an exchange: the S in Ω that is worth most by the cells' reports, with each
 * budget at or above its floor. Chambolle and Pock's primal-dual iteration, from where the last exchange ended; every
 * iterate is a projection, so S is in Ω whenever it stops.
 */
export class Bargain {
  readonly sharing: Sharing;
  private readonly budgets: Float64Array;
  private readonly prices: Float64Array;
  private readonly projector: Projector;

  constructor(
    private readonly network: Network,
    start: Sharing,
  ) {
    this.sharing = start.slice();
    this.budgets = Float64Array.from(network.cells, ({ region, operator }) =>
      budgetOf(network.operators, start, region, operator),
    );
    this.prices = new Float64Array(network.cells.length);
    this.projector = new Projector(network);
  }

  /** The price p at which p = offer + rate · (z − budget) is the worth of a slot at z. */
  private nextPrice(
    report: CellReport,
    floor: number,
    offer: number,
    budget: number,
    rate: number,
    premium: number,
  ): number {
    const { slotsPerPeriod } = this.network;
    const priceAt = (z: number): number => offer + rate * (z - budget);
    const atFloor = worthAt(report, floor, slotsPerPeriod);
    if (priceAt(floor) >= atFloor) return Math.min(priceAt(floor), atFloor + premium);
    let [low, high] = [floor, floor + (atFloor - priceAt(floor)) / rate];
    for (let step = 0; step < 40 && high - low > 0.1 * SETTLED * slotsPerPeriod; step++) {
      const middle = (low + high) / 2;
      if (priceAt(middle) < worthAt(report, middle, slotsPerPeriod)) low = middle;
      else high = middle;
    }
    return priceAt((low + high) / 2);
  }

  /** Returns the cells whose floors clash: none if every floor is met. */
  settle(reports: readonly CellReport[], floors: readonly number[]): number[] {
    const { sharing, budgets, prices } = this;
    const { cells, operators, slotsPerPeriod } = this.network;
    const meanPrice =
      reports.reduce((sum, report) => sum + worthAt(report, slotsPerPeriod, slotsPerPeriod), 0) / cells.length;
    if (meanPrice === 0) return [];
    const priceRate = (2 * meanPrice) / slotsPerPeriod;
    // It converges while the two step sizes' product is below 1 / operators.
    const sharingRate = 0.9 / (priceRate * operators);
    for (
      let iteration = 0, moved = Infinity;
      iteration < MOST_ITERATIONS && moved > SETTLED * slotsPerPeriod;
      iteration++
    ) {
      for (const [index, { region, operator }] of cells.entries()) {
        for (let from = 0; from < operators; from++)
          sharing[(region * operators + from) * operators + operator] += sharingRate * prices[index];
      }
      this.projector.project(sharing);
      moved = 0;
      for (const [index, { region, operator }] of cells.entries()) {
        const budget = budgetOf(operators, sharing, region, operator);
        const price = this.nextPrice(
          reports[index],
          floors[index],
          prices[index],
          2 * budget - budgets[index],
          priceRate,
          FLOOR_PREMIUM * meanPrice,
        );
        moved = Math.max(moved, Math.abs(budget - budgets[index]), Math.abs(price - prices[index]) / priceRate);
        budgets[index] = budget;
        prices[index] = price;
      }
    }
    const unmet = (index: number): boolean => budgets[index] < floors[index] - FLOOR_SLACK * slotsPerPeriod;
    // A floor that is met only by outbidding an unmet one is part of the clash too.
    const outbids = (index: number): boolean =>
      prices[index] - worthAt(reports[index], budgets[index], slotsPerPeriod) > (FLOOR_PREMIUM * meanPrice) / 4;
    const all = [...floors.keys()];
    return all.some(unmet) ? all.filter((index) => unmet(index) || outbids(index)) : [];
  }
}
