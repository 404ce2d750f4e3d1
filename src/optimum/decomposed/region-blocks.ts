import { RegionMarket } from '../../allocator/region-market.js';
import { cellGrid } from '../../model/network.js';
import type { Problem } from '../problem.js';
import type { Blocks, Draft, Multipliers, Plan } from './blocks.js';

/** A toll that no packet would pay. */
const PROHIBITIVE_TOLL = 1e30;

/**
 * Dynamic sharing: a block is one region, with its own S in every period. Lending is priced pair by pair, so a mix of
 * plans that meets the master's rows keeps (7) itself, for any number of operators and any ζ.
 */
export class RegionBlocks implements Blocks {
  readonly cells: number[][];
  private readonly market: RegionMarket;
  private readonly grid: Int32Array;

  constructor(
    private readonly problem: Problem,
    private readonly draft: Draft,
  ) {
    const { network } = problem;
    const { regions, operators } = network;
    this.grid = cellGrid(network);
    this.cells = Array.from({ length: regions }, (_, region) =>
      Array.from(this.grid.subarray(region * operators, (region + 1) * operators)).filter((cell) => cell >= 0),
    );
    this.market = new RegionMarket(network);
  }

  private stage(region: number, period: number, weights: Float64Array): void {
    const { demand } = this.market;
    const { allocator } = demand;
    const { operators } = this.problem.network;
    const { periods, starts, client, mbps } = this.problem.packets;
    for (let operator = 0; operator < operators; operator++) {
      const cell = this.grid[region * operators + operator];
      const start = cell < 0 ? 0 : starts[cell * periods + period];
      const count = cell < 0 ? 0 : starts[cell * periods + period + 1] - start;
      const place = demand.reserve(operator, count);
      for (let k = 0; k < count; k++)
        allocator.stage(place + k, client[start + k], mbps[start + k], weights[client[start + k]]);
    }
    demand.prepare(1);
  }

  /** Clears the region's market in every period. Returns its mean S. */
  private play(region: number, { weights, kneeMbps, tolls }: Multipliers): Float64Array {
    const { market } = this;
    const { demand, flows } = market;
    const { slots, prices, sharing } = this.draft;
    const { operators, regions, cells } = this.problem.network;
    const { periods, starts } = this.problem.packets;
    for (const cell of this.problem.guarantee === 'cvar' ? this.cells[region] : []) {
      const { firstClient, clients } = cells[cell];
      for (let n = firstClient; n < firstClient + clients; n++) demand.allocator.setKnee(n, kneeMbps[n]);
    }
    const given = demand.allocator.slots;
    const sum = new Float64Array(flows.length);
    market.reset();
    for (let period = 0; period < periods; period++) {
      this.stage(region, period, weights);
      market.solve(tolls);
      for (let route = 0; route < flows.length; route++) {
        sharing[(period * regions + region) * flows.length + route] = flows[route];
        sum[route] += flows[route];
      }
      for (let operator = 0; operator < operators; operator++) {
        const round = this.grid[region * operators + operator] * periods + period;
        if (round < 0) continue;
        prices[round] = market.prices[operator];
        for (let packet = starts[round], place = demand.starts[operator]; place < demand.ends[operator]; )
          slots[packet++] = given[place++];
      }
    }
    return sum.map((total) => total / periods);
  }

  seed(region: number, multipliers: Multipliers, offer: (plan: Plan) => void): void {
    const { operators } = this.problem.network;
    const tolls = multipliers.tolls.map((_, route) => (route % (operators + 1) === 0 ? 0 : PROHIBITIVE_TOLL));
    this.price(region, { ...multipliers, tolls }, 0, offer);
  }

  price(region: number, multipliers: Multipliers, _slack: number, offer: (plan: Plan) => void): void {
    const { operators } = this.problem.network;
    const mean = this.play(region, multipliers);
    offer({
      replay: () => this.play(region, multipliers),
      link({ lending }) {
        for (const [route, slots] of mean.entries())
          lending?.addGift(Math.floor(route / operators), route % operators, slots);
      },
    });
  }
}
