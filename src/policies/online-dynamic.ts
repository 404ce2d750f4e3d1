import { RegionMarket } from '../allocator/region-market.js';
import { cellGrid } from '../model/network.js';
import { netLending, noSharing, type Sharing } from '../model/sharing.js';
import { withWholeLoans } from '../model/whole-loans.js';
import { DebtScheduler } from './debt-scheduler.js';
import type { CellPeriod, RunContext } from './policy.js';

/**
 * Drift-plus-penalty that renegotiates every period: our reconstruction of the policy of arXiv 2401.10681.
 * Besides each client's debt P, each ordered pair of operators has a debt Z for net lending above ζ. Every period it
 * maximises Σ V·Q − P·shortfall − weight · Σ Z·(net lending) over slots and S together, region by region.
 */
export class OnlineDynamic extends DebtScheduler {
  static readonly description = 'renegotiates every period, and balances in the long run';

  readonly balancesInLongRun = true;
  private readonly market: RegionMarket;
  private readonly grid: Int32Array;
  private readonly sharing: Sharing;
  /** Z in slots, at `from * operators + to`. */
  private readonly lendingDebt: Float64Array;
  private readonly tolls: Float64Array;
  private readonly weight: number;

  constructor({ network, settings: { 'online-dynamic': settings } }: RunContext) {
    super(network, settings.v);
    this.market = new RegionMarket(network);
    this.grid = cellGrid(network);
    this.sharing = noSharing(network);
    this.lendingDebt = new Float64Array(network.operators ** 2);
    this.tolls = new Float64Array(network.operators ** 2);
    this.weight = settings.lendingWeight / (network.regions * network.slotsPerPeriod);
  }

  private stageRegion(region: number, cells: readonly CellPeriod[]): void {
    const { demand } = this.market;
    const { operators } = this.network;
    for (let operator = 0; operator < operators; operator++) {
      const index = this.grid[region * operators + operator];
      const start = demand.reserve(operator, index < 0 ? 0 : cells[index].count);
      if (index < 0) continue;
      const { count, packets, mbps } = cells[index];
      for (let k = 0; k < count; k++) {
        const client = this.network.cells[index].firstClient + packets[k];
        demand.allocator.stage(start + k, client, mbps[packets[k]], this.debt[client]);
        if (this.network.wholeSlots) demand.allocator.raiseKneeToWhole(start + k, client);
      }
    }
    demand.prepare(this.v);
  }

  renegotiate(_period: number, cells: readonly CellPeriod[]): Sharing {
    const { network, market, sharing, lendingDebt, tolls } = this;
    const { operators, regions, balanceBounds } = network;
    for (let region = 0; region < regions; region++) {
      this.stageRegion(region, cells);
      market.solve(region, tolls);
      sharing.set(market.flows, region * operators * operators);
    }
    if (network.wholeSlots) sharing.set(withWholeLoans(network, sharing, false));
    for (let from = 0; from < operators; from++) {
      for (let to = 0; to < from; to++) {
        const there = from * operators + to;
        const back = to * operators + from;
        const net = netLending(network, sharing, from, to);
        lendingDebt[there] = Math.max(0, lendingDebt[there] + net - balanceBounds[there]);
        lendingDebt[back] = Math.max(0, lendingDebt[back] - net - balanceBounds[back]);
        tolls[there] = this.weight * (lendingDebt[there] - lendingDebt[back]);
        tolls[back] = -tolls[there];
      }
    }
    return sharing;
  }
}
