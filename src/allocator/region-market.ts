import { type Network, ownedSlots } from '../model/network.js';
import { RegionDemand } from './region-demand.js';

const SLOT_NOISE = 1e-10;

/**
 * RA for a whole region in one period, with lending: maximises the cells' RA objectives less Σ toll[j][i] · S[j][i].
 *
 * This is a transportation problem with concave demand, solved by a primal active-set method. The routes in use form
 * a forest over lenders and borrowers. Along a route, the borrower's price is the lender's plus the toll, so each tree
 * has one free price, which `RegionDemand.clear` finds. A route leaves when its flow reaches 0, and enters when a
 * borrower would pay more than its toll. Each call starts from the last one's routes.
 */
export class RegionMarket {
  readonly demand: RegionDemand;
  /** S of the region, at `from * operators + to`. Every row sums to what its lender owns. */
  readonly flows: Float64Array;
  /** By operator: the price that its packets pay. */
  readonly prices: Float64Array;
  private readonly operators: number;
  /** By lender: the slots that it owns in the region in hand. */
  private readonly supply: Float64Array;
  private readonly inUse: Uint8Array;
  private readonly target: Float64Array;
  private readonly lenderPrices: Float64Array;
  private readonly budgets: Float64Array;
  private readonly members: Int32Array;
  // Nodes: lender j is j, and borrower i is operators + i.
  private readonly order: Int32Array;
  private readonly parent: Int32Array;
  private readonly depth: Int32Array;
  private readonly tree: Int32Array;
  private readonly surplus: Float64Array;

  constructor(private readonly network: Network) {
    const { operators } = network;
    this.demand = new RegionDemand(network);
    this.operators = operators;
    this.supply = new Float64Array(operators).fill(Number.NaN);
    this.flows = new Float64Array(operators * operators);
    this.target = new Float64Array(operators * operators);
    this.inUse = new Uint8Array(operators * operators);
    this.prices = new Float64Array(operators);
    this.lenderPrices = new Float64Array(operators);
    this.budgets = new Float64Array(operators);
    this.members = new Int32Array(operators);
    this.order = new Int32Array(2 * operators);
    this.parent = new Int32Array(2 * operators);
    this.depth = new Int32Array(2 * operators);
    this.tree = new Int32Array(2 * operators);
    this.surplus = new Float64Array(2 * operators);
  }

  /** Takes a region's supply. If that differs from the last one's, the flows no longer fit, and go back to no lending. */
  private enter(region: number): void {
    const { network, operators, supply } = this;
    if (supply.every((slots, lender) => slots === ownedSlots(network, region, lender))) return;
    this.inUse.fill(0);
    this.flows.fill(0);
    for (let lender = 0; lender < operators; lender++) {
      this.inUse[lender * (operators + 1)] = 1;
      this.flows[lender * (operators + 1)] = supply[lender] = ownedSlots(network, region, lender);
    }
  }

  /** Sets `flows`, `prices` and the slots of the packets prepared in `demand`. `tolls` is laid out as `flows` is. */
  solve(region: number, tolls: Float64Array): void {
    const { operators, flows } = this;
    this.enter(region);
    // Ties could make pivots cycle. Every iterate is feasible, so stopping costs only optimality.
    for (let pivots = 50 * operators * operators; ; pivots--) {
      this.clearTrees(tolls);
      const arrived = this.moveTowardTarget();
      if (pivots === 0 || (arrived && !this.openBestRoute(tolls))) break;
    }
    for (let to = 0; to < operators; to++) {
      let budget = 0;
      for (let from = 0; from < operators; from++) budget += flows[from * operators + to];
      this.demand.fitInto(to, budget);
    }
  }

  private routeBetween(node: number, other: number): number {
    const { operators } = this;
    return node < other ? node * operators + other - operators : other * operators + node - operators;
  }

  /** Walks the tree of lender `root` breadth first into `order`, with prices relative to the root's. Returns its size. */
  private walkTree(root: number, tolls: Float64Array): number {
    const { operators, order, parent, depth, tree, prices, lenderPrices } = this;
    order[0] = tree[root] = root;
    depth[root] = lenderPrices[root] = 0;
    let size = 1;
    for (let visited = 0; visited < size; visited++) {
      const node = order[visited];
      const first = node < operators ? operators : 0;
      for (let next = first; next < first + operators; next++) {
        const route = this.routeBetween(node, next);
        if (tree[next] >= 0 || !this.inUse[route]) continue;
        if (node < operators) prices[next - operators] = lenderPrices[node] + tolls[route];
        else lenderPrices[next] = prices[node - operators] - tolls[route];
        tree[next] = root;
        parent[next] = node;
        depth[next] = depth[node] + 1;
        order[size++] = next;
      }
    }
    return size;
  }

  /** Sets the prices, and in `target` the best flows on the routes in use, whatever their sign. */
  private clearTrees(tolls: Float64Array): void {
    const { operators, order, parent, tree, members, prices, supply, surplus } = this;
    for (let node = 0; node < tree.length; node++) tree[node] = -1;
    for (let root = 0; root < operators; root++) {
      if (tree[root] >= 0) continue;
      const size = this.walkTree(root, tolls);
      let borrowers = 0;
      let slots = 0;
      for (let k = 0; k < size; k++) {
        if (order[k] < operators) slots += supply[order[k]];
        else members[borrowers++] = order[k] - operators;
      }
      const before = prices[members[0]];
      this.demand.clear(members, borrowers, slots, prices, this.budgets);
      for (let k = 0; k < size; k++) {
        const node = order[k];
        if (node < operators) this.lenderPrices[node] += prices[members[0]] - before;
        surplus[node] = node < operators ? supply[node] : -this.budgets[node - operators];
      }
      for (let k = size - 1; k > 0; k--) {
        const node = order[k];
        this.target[this.routeBetween(node, parent[node])] = node < operators ? surplus[node] : -surplus[node];
        surplus[parent[node]] += surplus[node];
      }
    }
  }

  /** Returns false if a route ran dry on the way, and has been closed. */
  private moveTowardTarget(): boolean {
    const { flows, target, inUse } = this;
    let step = 1;
    let dry = -1;
    for (let route = 0; route < flows.length; route++) {
      if (!inUse[route] || target[route] >= -SLOT_NOISE) continue;
      const reach = flows[route] / (flows[route] - target[route]);
      if (reach > step) continue;
      step = reach;
      dry = route;
    }
    for (let route = 0; route < flows.length; route++) {
      if (inUse[route]) flows[route] = Math.max(0, flows[route] + step * (target[route] - flows[route]));
    }
    if (dry >= 0) flows[dry] = inUse[dry] = 0;
    return dry < 0;
  }

  /** Returns false if no closed route would gain: the flows are then optimal. */
  private openBestRoute(tolls: Float64Array): boolean {
    const { operators, prices, lenderPrices, tree, demand } = this;
    let best = -1;
    let bestGain = 0;
    for (let to = 0; to < operators; to++) {
      let from = 0;
      for (let other = 1; other < operators; other++) {
        const dearer =
          lenderPrices[other] + tolls[other * operators + to] >= lenderPrices[from] + tolls[from * operators + to];
        if (!dearer) from = other;
      }
      const offer = lenderPrices[from] + tolls[from * operators + to];
      let gain = prices[to] - offer - 1e-10 * (prices[to] + Math.abs(lenderPrices[from]));
      if (tree[operators + to] < 0) {
        // With no lender it has no price of its own: it takes the best offer, or leaves it.
        prices[to] = Math.max(0, offer);
        const wants = demand.active[to] ? offer <= 0 || demand.demandAt(to, 1 / offer) > SLOT_NOISE : offer < -1e-12;
        gain = wants ? Infinity : 0;
      }
      if (gain <= bestGain) continue;
      bestGain = gain;
      best = from * operators + to;
    }
    if (best < 0) return false;
    const lender = Math.floor(best / operators);
    const borrower = operators + (best % operators);
    if (tree[lender] === tree[borrower]) this.flows[best] = this.pushAroundCycle(lender, borrower);
    this.inUse[best] = 1;
    return true;
  }

  /** Takes flow off the tree's path from `lender` to `borrower` until a route closes, and returns the amount. */
  private pushAroundCycle(lender: number, borrower: number): number {
    const { operators, parent, depth, flows, order: path } = this;
    let length = 0;
    let dry = -1;
    for (let left = lender, right = borrower; left !== right; ) {
      const onLeft = depth[left] >= depth[right];
      const node = onLeft ? left : right;
      const route = this.routeBetween(node, parent[node]);
      const falls = onLeft === node < operators;
      if (falls && (dry < 0 || flows[route] < flows[dry])) dry = route;
      path[length++] = falls ? ~route : route;
      if (onLeft) left = parent[left];
      else right = parent[right];
    }
    const amount = flows[dry];
    for (let k = 0; k < length; k++) {
      if (path[k] < 0) flows[~path[k]] -= amount;
      else flows[path[k]] += amount;
    }
    this.inUse[dry] = 0;
    return amount;
  }
}
