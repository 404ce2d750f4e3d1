import { kneeQuality } from '../../model/guarantee.js';
import { regionSupply } from '../../model/network.js';
import { flattenSharing, noSharing, type Sharing } from '../../model/sharing.js';
import { withWholeLoans } from '../../model/whole-loans.js';
import { spendable, wholeSlotsFor } from '../../model/whole-slots.js';
import { DebtScheduler } from '../debt-scheduler.js';
import type { AllocatorClaim, CellPeriod, RunContext } from '../policy.js';
import { Bargain } from './bargain.js';
import { CellHistory, FIGURES, Figure } from './cell-history.js';
import { REPORTED_BUDGETS } from './cell-report.js';

/** A debt so large that RA puts a packet on its knee before it lifts any other above its own. */
const PRIORITY = 1000;
/** Once (9) is out of reach, a packet is lifted only if it needs at most this many equal shares of the budget. */
const MOST_SHARES = { usually: 3, overloaded: 1.5 };
/** And only while the rest are left this much of an equal share each. */
const LEAST_SHARE = 0.6;
/** The steps of falling back, after the floor for (9) and the floor for the miss rate. */
const NO_FLOOR = 2;
const OVERLOADED = 3;

/**
 * ABS's coordination, put to better use. Once a hyperperiod each cell reports what a few budgets would have been worth
 * and the least that keeps its guarantee, and the operators move straight to the best S by those reports.
 * A cell whose floor cannot be met falls back from (9) to the miss rate, and from that to no floor.
 */
export class AbsPlus extends DebtScheduler {
  static readonly description = 'the knee first, and the best sharing by what the cells report';

  readonly initialSharing: Sharing;
  readonly hyperperiod: number;
  private readonly histories: CellHistory[];
  /** One for each round of fallbacks, so that each starts from its own last answer. */
  private readonly bargains: Bargain[];
  /** By cell: how many times it fell back in the last exchange. */
  private readonly fallbacks: Uint8Array;
  /** By client of the network: the rate at its knee, and the debt that RA is given. */
  private readonly kneeMbps: Float64Array;
  private readonly urgency: Float64Array;
  private readonly figures = new Float64Array(FIGURES);

  constructor({ network, settings }: RunContext) {
    super(network, 1);
    const { hyperperiod = settings.abs.hyperperiod, memory, initialSharing } = settings['abs-plus'];
    this.hyperperiod = hyperperiod;
    this.initialSharing = initialSharing ? flattenSharing(initialSharing) : noSharing(network);
    this.histories = network.cells.map(() => new CellHistory(network, memory));
    this.bargains = [0, 1, 2].map(() => new Bargain(network, this.initialSharing));
    this.fallbacks = new Uint8Array(network.cells.length);
    this.kneeMbps = Float64Array.from(network.curves, (curve) => curve.rateFor(kneeQuality(network.guarantee)));
    this.urgency = new Float64Array(network.curves.length);
  }

  renegotiate(period: number): Sharing | undefined {
    if (period === 0 || period % this.hyperperiod !== 0) return undefined;
    const { fallbacks, network } = this;
    const reports = this.histories.map((history, index) =>
      history.report(regionSupply(network, network.cells[index].region)),
    );
    for (const [index, { floors }] of reports.entries()) fallbacks[index] = [...floors, 0].findIndex(Number.isFinite);
    this.dropFloorsWhereOverloaded();
    for (let round = 0; ; round++) {
      const bargain = this.bargains[round];
      const floors = reports.map((report, index) => report.floors[fallbacks[index]] ?? 0);
      const clashing = bargain.settle(reports, floors);
      if (clashing.length === 0 || round === this.bargains.length - 1)
        return network.wholeSlots ? withWholeLoans(network, bargain.sharing, true) : bargain.sharing;
      for (const index of clashing) fallbacks[index]++;
    }
  }

  /** Beside a cell that the whole region could not serve, another's floor would be met at that cell's great cost. */
  private dropFloorsWhereOverloaded(): void {
    const { cells } = this.network;
    const overloaded = new Set(
      cells.filter((_, index) => this.fallbacks[index] >= NO_FLOOR).map(({ region }) => region),
    );
    for (const [index, { region }] of cells.entries()) if (overloaded.has(region)) this.fallbacks[index] = OVERLOADED;
  }

  private slotsToKnee(client: number, mbps: number): number {
    const { slotsPerPeriod, wholeSlots } = this.network;
    if (wholeSlots) return wholeSlotsFor(this.kneeMbps[client], mbps / slotsPerPeriod);
    return this.kneeMbps[client] === 0 ? 0 : (this.kneeMbps[client] * slotsPerPeriod) / mbps;
  }

  private remember({ index, count, packets, mbps }: CellPeriod): void {
    const { figures, allocator } = this;
    const { cells, curves, slotsPerPeriod } = this.network;
    // An outage counts as a need that no budget meets, but a finite one.
    const mostNeed = 10 * regionSupply(this.network, cells[index].region);
    figures.fill(0);
    figures[Figure.packets] = count;
    for (let k = 0; k < count; k++) {
      const client = cells[index].firstClient + packets[k];
      const [curve, kneeMbps] = [curves[client], this.kneeMbps[client]];
      const need = Math.min(this.slotsToKnee(client, mbps[packets[k]]), mostNeed);
      allocator.stage(k, client, mbps[packets[k]], 0);
      if (need === 0) continue;
      figures[Figure.need] += need;
      if (need <= slotsPerPeriod / 2) figures[Figure.modestNeed] += need;
      figures[Figure.shift] += (need * curve.offset) / kneeMbps;
      figures[Figure.stake] += curve.slope(kneeMbps) * (kneeMbps + curve.offset);
    }
    for (const [k, share] of REPORTED_BUDGETS.entries()) {
      // The report is interpolated, so real-valued prices serve it even where slots are whole.
      figures[Figure.firstPrice + k] = allocator.solveReal(count, share * slotsPerPeriod, 1);
    }
    this.histories[index].remember(figures);
  }

  /** Everyone comes first, and among them those in debt: a debt of P is worth about P in quality. */
  private urgeAll({ index, count, packets }: CellPeriod): void {
    for (let k = 0; k < count; k++) {
      const client = this.network.cells[index].firstClient + packets[k];
      this.urgency[client] = PRIORITY * Math.exp(Math.min(2, this.debt[client] / this.network.curves[client].gain));
    }
  }

  /** Few misses at little cost: the cheapest packets are lifted, those most in debt first among equals. */
  private urgeCheapest({ index, count, packets, mbps }: CellPeriod, budget: number): void {
    const { firstClient } = this.network.cells[index];
    const queue = Array.from(packets.subarray(0, count), (own) => ({
      client: firstClient + own,
      need: this.slotsToKnee(firstClient + own, mbps[own]),
    }));
    queue.sort((a, b) => a.need - b.need || this.debt[b.client] - this.debt[a.client]);
    const allFit = queue.reduce((sum, { need }) => sum + need, 0) <= budget;
    const share = budget / count;
    const mostShares = this.fallbacks[index] < OVERLOADED ? MOST_SHARES.usually : MOST_SHARES.overloaded;
    let room = budget;
    for (const [lifted, { client, need }] of queue.entries()) {
      room -= need;
      const affordable = allFit || room >= LEAST_SHARE * share * (count - lifted - 1);
      this.urgency[client] = affordable && need <= mostShares * share ? PRIORITY : 0;
    }
  }

  override allocate(cell: CellPeriod, budget: number): void {
    this.remember(cell);
    if (this.fallbacks[cell.index] === 0) this.urgeAll(cell);
    else this.urgeCheapest(cell, spendable(this.network, budget));
    this.allocateUnder(this.urgency, cell, budget);
  }

  override allocatorClaim(cell: CellPeriod): AllocatorClaim {
    return { ...super.allocatorClaim(cell), debts: this.ofCell(this.urgency, cell.index) };
  }
}
