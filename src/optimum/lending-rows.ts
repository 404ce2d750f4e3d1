import type { ProgramBuilder } from '../lp/linear-program.js';
import { cellGrid, type Deployment, operatorPairs, operatorSupplies, ownedSlots } from '../model/network.js';

/** The rules of Ω as rows and columns of an LP, for the S of each stage. */
export class LendingRows {
  /** The row of (7) for operators j and i, at `j * operators + i` and `i * operators + j`. */
  private readonly pairRows: Int32Array;
  private readonly grid: Int32Array;

  /** Adds (7) for `stages` sharings, whose weights have a mean of 1. */
  constructor(
    private readonly builder: ProgramBuilder,
    private readonly network: Deployment,
    stages: number,
  ) {
    const { operators, balanceBounds } = network;
    const owned = operatorSupplies(network);
    this.grid = cellGrid(network);
    this.pairRows = new Int32Array(operators * operators);
    for (const [from, to] of operatorPairs(operators)) {
      const bound = balanceBounds[from * operators + to];
      // Nobody can lend more than it has.
      const total = bound >= Math.max(owned[from], owned[to]) ? Infinity : stages * bound;
      this.pairRows[from * operators + to] = this.pairRows[to * operators + from] = builder.addRow(-total, total);
    }
  }

  /** Books slots that `from` gives `to` in the latest column. */
  addGift(from: number, to: number, slots: number): void {
    if (from !== to)
      this.builder.addEntry(this.pairRows[from * this.network.operators + to], from < to ? slots : -slots);
  }

  /** Adds the columns of one S, in flat order, under (2) and (3). Each raises the rows that `budgetRows` lists. */
  addSharing(budgetRows: (cell: number) => Iterable<number>, weight = 1): void {
    const { builder, grid } = this;
    const { operators, regions } = this.network;
    for (let region = 0; region < regions; region++) {
      for (let from = 0; from < operators; from++) {
        // Slots that nobody needs stay with their owner, so the row can be an equation.
        const owned = ownedSlots(this.network, region, from);
        const supply = builder.addRow(owned, owned);
        for (let to = 0; to < operators; to++) {
          builder.addColumn(0);
          builder.addEntry(supply, 1);
          this.addGift(from, to, weight);
          const cell = grid[region * operators + to];
          if (cell >= 0) for (const row of budgetRows(cell)) builder.addEntry(row, -1);
        }
      }
    }
  }

  /** The toll on each slot that j gives i, from the duals of (7). */
  tolls(duals: Float64Array, scale: number): Float64Array {
    const { operators } = this.network;
    return Float64Array.from(this.pairRows, (row, route) => {
      const side = Math.sign((route % operators) - Math.floor(route / operators));
      return side === 0 ? 0 : side * scale * duals[row];
    });
  }
}
