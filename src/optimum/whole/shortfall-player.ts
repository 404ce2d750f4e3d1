import { HIGHEST_LEVEL } from '../../allocator/floor-map.js';
import { turnOf } from '../../allocator/slot-queue.js';
import { WholeFiller } from '../../allocator/whole-filler.js';
import { SHORTFALL_TOLERANCE } from '../../model/guarantee.js';
import { wholeSlotsFor } from '../../model/whole-slots.js';
import { bestAlpha } from '../guarantees/cvar.js';
import { hasFixedKnee, RULES } from '../guarantees/rules.js';
import { type PenaltyOf, Player, type Pool, type SpanCeiling } from '../multipliers/player.js';
import { packetsOfClient } from '../problem/packets.js';
import { qualityScale } from '../problem/problem.js';
import type { Span } from '../problem/stages.js';
import { clientQualities } from '../proof/audit.js';
import type { Bracket } from '../proof/bracket.js';
import { LEAST_PRICE } from '../proof/certificate.js';
import { leastRate, usableAllowance, wholeResponse } from '../proof/whole-response.js';

/** Shortfall that is only rounding. */
const NOISE = SHORTFALL_TOLERANCE / 10;
/** An allowance holds at most this many units. */
const MOST_UNITS = 100;
/** A usual α under `cvar`, as a share of the quality's scale. */
const USUAL_ALPHA = 0.1;
/** One client in this many moves its knee before a sweep. If all did, the prices would swing back and forth. */
const AIMING_TURNS = 3;

/** A schedule in whole slots under `hinge`, `cvar` or `off`. Each period is solved exactly, with a charge on shortfall. */
export class ShortfallPlayer extends Player {
  readonly losses: Float64Array;
  readonly allowed: Float64Array;
  readonly usual: Float64Array;
  private readonly filler: WholeFiller;
  /** By client: the shortfall that counts as one miss, its knee, the rate there, and the least rate of any packet. */
  private readonly unit: Float64Array;
  private readonly knee: Float64Array;
  private readonly kneeMbps: Float64Array;
  private readonly leastMbps: Float64Array;
  /** By round: the price of a slot when it was last played, with its surcharge. */
  private readonly prices: Float64Array;
  /** By client: whether its slots or its knee have changed since it was last reckoned. */
  private readonly changed: Uint8Array;
  private readonly choosesKnee: boolean;
  private fellShort = false;
  private budget = 0;
  private aims = 0;

  constructor(bracket: Bracket, capacity: number) {
    super(bracket);
    const { problem } = bracket;
    const { network, packets, terms } = problem;
    const { curves } = network;
    const rule = RULES[problem.guarantee];
    this.choosesKnee = rule.choosesAlpha === true;
    this.filler = new WholeFiller(network, capacity);
    this.losses = new Float64Array(packets.mbps.length);
    this.prices = new Float64Array(packets.starts.length - 1);
    this.changed = new Uint8Array(curves.length).fill(1);
    this.knee = Float64Array.from(terms, ({ guarantee }) => rule.knee(guarantee));
    this.kneeMbps = this.knee.map((knee, client) => curves[client].rateFor(knee));
    this.leastMbps = this.knee.map((_, client) => leastRate(problem, client));
    const scale = qualityScale(problem);
    const usual = Float64Array.from(terms, ({ guarantee, allowance }, client) =>
      this.choosesKnee ? guarantee.missRate * USUAL_ALPHA * scale * packetsOfClient(packets, client).length : allowance,
    );
    this.unit = usual.map((own, client) => Math.max(own / MOST_UNITS, Math.min(own, this.meanStep(client)), 1e-4));
    this.usual = usual.map((own, client) => own / this.unit[client]);
    this.allowed = this.unit.map(
      (unit, client) =>
        ((hasFixedKnee(problem) ? usableAllowance(problem, client) : terms[client].allowance) + NOISE) / unit,
    );
  }

  /** The mean shortfall of a client's packets when each is one slot short of its knee. */
  private meanStep(client: number): number {
    const { network, packets } = this.problem;
    const needOf = (packet: number): number =>
      wholeSlotsFor(this.kneeMbps[client], packets.mbps[packet] / network.slotsPerPeriod);
    if (this.kneeMbps[client] === 0) return 0;
    const qualities = clientQualities(this.problem, client, (packet) => Math.min(1e9, needOf(packet) - 1));
    return qualities.reduce((sum, quality) => sum + this.knee[client] - quality, 0) / Math.max(1, qualities.length);
  }

  get contested(): boolean {
    return this.fellShort || this.choosesKnee;
  }

  lossOf(packet: number, slots: number): number {
    const { network, packets } = this.problem;
    const client = packets.client[packet];
    const mbps = (slots * packets.mbps[packet]) / network.slotsPerPeriod;
    if (mbps >= this.kneeMbps[client]) return 0;
    return Math.max(0, this.knee[client] - network.curves[client].quality(mbps)) / this.unit[client];
  }

  override leastBudget(cell: number, [first, end]: Span): number {
    const { network, packets } = this.problem;
    let least = 0;
    for (let round = cell * packets.periods + first; round < cell * packets.periods + end; round++) {
      let floors = 0;
      for (let packet = packets.starts[round]; packet < packets.starts[round + 1]; packet++)
        floors += wholeSlotsFor(this.leastMbps[packets.client[packet]], packets.mbps[packet] / network.slotsPerPeriod);
      least = Math.max(least, floors);
    }
    return least;
  }

  override stated(penalties: Float64Array): Float64Array {
    return penalties.map((penalty, client) => penalty / this.unit[client]);
  }

  /** Shortfall past what a client has left is charged as that of a client with none left. */
  private solve({ cells, surcharges, budget }: Pool, period: number, penaltyOf: PenaltyOf): number {
    const { filler, spent, losses, allowed, unit, knee, kneeMbps, leastMbps } = this;
    const { network, packets } = this.problem;
    const { periods, starts, client, mbps } = packets;
    let count = 0;
    for (const cell of cells) {
      const surcharge = surcharges ? surcharges[network.cells[cell].operator] : 0;
      const end = starts[cell * periods + period + 1];
      for (let packet = starts[cell * periods + period]; packet < end; packet++, count++) {
        const own = client[packet];
        filler.stage(count, own, mbps[packet], surcharge);
        filler.floors[count] = wholeSlotsFor(leastMbps[own], filler.mbpsPerSlot[count]);
        if (kneeMbps[own] === 0) continue;
        const elsewhere = spent[own] - losses[packet];
        const penalty = penaltyOf(own, elsewhere);
        filler.charge(count, 0, knee[own], kneeMbps[own], penalty / unit[own]);
        const rise = elsewhere < allowed[own] ? penaltyOf(own, allowed[own]) - penalty : 0;
        if (!(rise > 0)) continue;
        const deep = knee[own] - (allowed[own] - elsewhere) * unit[own];
        filler.charge(count, 1, deep, network.curves[own].rateFor(deep), rise / unit[own]);
      }
    }
    filler.turn = turnOf(period);
    this.countFills(count);
    return 1 / filler.fill(count, budget, HIGHEST_LEVEL);
  }

  play(pool: Pool, period: number, penaltyOf: PenaltyOf): number {
    const { filler, spent, losses, slots } = this;
    const { periods, starts, client } = this.problem.packets;
    const price = this.solve(pool, period, penaltyOf);
    this.budget = pool.budget;
    this.fellShort = false;
    let place = 0;
    for (const cell of pool.cells) {
      const round = cell * periods + period;
      this.prices[round] = price + (pool.surcharges?.[this.problem.network.cells[cell].operator] ?? 0);
      for (let packet = starts[round]; packet < starts[round + 1]; packet++) {
        if (slots[packet] !== filler.slots[place]) this.changed[client[packet]] = 1;
        slots[packet] = filler.slots[place++];
        const loss = this.lossOf(packet, slots[packet]);
        spent[client[packet]] += loss - losses[packet];
        losses[packet] = loss;
        if (loss > 0) this.fellShort = true;
      }
    }
    return price;
  }

  trees(pool: Pool, penalties: Float64Array): number[] {
    const penaltyOf: PenaltyOf = (client) => penalties[client];
    return Array.from({ length: this.problem.packets.periods }, (_, period) => this.solve(pool, period, penaltyOf));
  }

  /** Each period's quality is concave in the budget, so this is the tangent. */
  ceilingOver([first, end]: Span, pool: Pool, penalties: Float64Array, reach: number): SpanCeiling {
    const { periods, starts, client } = this.problem.packets;
    const trees = new Float64Array(end - first);
    let [value, slope] = [0, 0];
    for (let period = first; period < end; period++) {
      trees[period - first] = this.solve(pool, period, (own) => penalties[own]);
      slope += trees[period - first];
      const round = pool.cells[0] * periods + period;
      value += this.filler.worth(starts[round + 1] - starts[round]);
      for (let packet = starts[round]; packet < starts[round + 1]; packet++)
        value -= penalties[client[packet]] * this.lossOf(packet, this.filler.slots[packet - starts[round]]);
    }
    return { stated: { reach, trees }, at: (budget) => value + slope * (budget - pool.budget) };
  }

  private moveKnee(client: number, knee: number): void {
    const { network, packets, terms } = this.problem;
    const { minQuality, missRate } = terms[client].guarantee;
    const own = packetsOfClient(packets, client);
    this.changed[client] = 1;
    this.knee[client] = knee;
    this.kneeMbps[client] = network.curves[client].rateFor(knee);
    this.allowed[client] = (missRate * own.length * (knee - minQuality) + NOISE) / this.unit[client];
    this.spent[client] = 0;
    for (const packet of own) {
      this.losses[packet] = this.lossOf(packet, this.slots[packet]);
      this.spent[client] += this.losses[packet];
    }
  }

  override aim(clients: readonly number[], penaltyOf: (client: number) => number): void {
    if (!this.choosesKnee) return;
    const { problem, prices, budget: most } = this;
    const priceOf = (packet: number): number => Math.max(LEAST_PRICE, prices[problem.packets.round[packet]]);
    this.aims++;
    for (const client of clients) {
      const weight = penaltyOf(client) / this.unit[client];
      if (weight > 0 && (client + this.aims) % AIMING_TURNS === 0)
        this.moveKnee(client, wholeResponse(problem, client, { priceOf, weight, most }).knee);
    }
  }

  override reckon(clients: readonly number[]): void {
    if (!this.choosesKnee) return;
    for (const client of clients.filter((each) => this.changed[each])) {
      const { guarantee } = this.problem.terms[client];
      const qualities = clientQualities(this.problem, client, (packet) => this.slots[packet]);
      this.moveKnee(client, guarantee.minQuality + bestAlpha(qualities, guarantee));
      this.changed[client] = 0;
    }
  }
}
