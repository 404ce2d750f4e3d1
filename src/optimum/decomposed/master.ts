import { ProgramBuilder } from '../../lp/linear-program.js';
import { type Basis, describeFailure, type LpSolver } from '../../lp/solver.js';
import { sharingSize } from '../../model/sharing.js';
import { LendingRows } from '../lending-rows.js';
import { Penalty } from '../penalty.js';
import type { Bracket } from '../proof/bracket.js';
import type { Multipliers, Plan } from './blocks.js';
import type { Outcome } from './column-meter.js';

export interface Column extends Outcome {
  readonly block: number;
  readonly plan: Plan;
}

export interface MasterSolution extends Omit<Multipliers, 'kneeMbps'> {
  /** The mix's QoE less the penalty, by the master's linear reckoning. */
  readonly value: number;
  readonly overrun: number;
  readonly mix: readonly { readonly column: Column; readonly share: number }[];
  /** Static sharing only. */
  readonly sharing: Float64Array;
}

interface Entry {
  readonly column: Column;
  basisStatus: number;
  lastUsed: number;
}

/** A column that has been out of the basis for this many solves is dropped. */
const PATIENCE = 30;

/** The Dantzig–Wolfe master: mixes each block's plans under the guarantee and the rules of Ω. */
export class Master {
  readonly penalty = new Penalty(1e2);
  private entries: Entry[] = [];
  /** By block: the quality of its latest plan. Costs are taken from it, so that they are small. */
  private readonly reference: Float64Array;
  private basis: Basis | undefined;
  private solves = 0;

  constructor(
    private readonly bracket: Bracket,
    private readonly solver: LpSolver,
    blocks: number,
  ) {
    this.reference = new Float64Array(blocks);
  }

  add(column: Column): void {
    this.reference[column.block] = column.quality;
    // Seeds are kept for good: they keep the master feasible and its duals bounded.
    this.entries.push({ column, basisStatus: 0, lastUsed: this.solves === 0 ? Infinity : this.solves });
  }

  /** Nothing if the solver failed or ran out of time. */
  async solve(): Promise<MasterSolution | undefined> {
    const { bracket, solver, penalty, reference } = this;
    const { network, packets, sharing, guarantee, allowances } = bracket.problem;
    this.entries = this.entries.filter((entry) => entry.lastUsed >= this.solves - PATIENCE);
    this.solves++;
    const scale = penalty.objectiveScale(Math.min(1, 100 / packets.periods));
    const builder = new ProgramBuilder();
    const mixRows = Array.from(reference, () => builder.addRow(1, 1));
    const clientRows =
      guarantee === 'off'
        ? []
        : Array.from(allowances, (allowance) => builder.addRow(-Infinity, guarantee === 'hinge' ? allowance : 0));
    const budgetRows = sharing === 'static' ? network.cells.map(() => builder.addRow(-Infinity, 0)) : [];
    const lending = typeof sharing === 'string' ? new LendingRows(builder, network, 1) : undefined;
    for (const row of clientRows) {
      builder.addColumn(-scale * penalty.perShortfall);
      builder.addEntry(row, -1);
    }
    if (sharing === 'static') lending?.addSharing((cell) => [budgetRows[cell]]);
    const first = builder.columnCount;
    for (const { column } of this.entries) {
      builder.addColumn(scale * (column.quality - reference[column.block]));
      builder.addEntry(mixRows[column.block], 1);
      for (let k = 0; k < column.clients.length; k++)
        builder.addEntry(clientRows[column.clients[k]], column.shortfalls[k]);
      column.plan.link({ builder, lending, budgetRows });
    }
    const program = builder.build();
    const basis = this.basis && {
      rows: this.basis.rows,
      columns: Int32Array.from([
        ...this.basis.columns.subarray(0, first),
        ...this.entries.map((entry) => entry.basisStatus),
      ]),
    };
    let result = await bracket.timeSolver(() => solver.solve(program, { seconds: bracket.secondsLeft, basis }));
    if (basis && describeFailure(result, solver))
      result = await bracket.timeSolver(() => solver.solve(program, { seconds: bracket.secondsLeft }));
    if (result.status !== 'optimal') {
      bracket.obstacle = describeFailure(result, solver);
      return undefined;
    }
    const { values, duals } = result;
    this.basis = result.basis;
    for (const [place, entry] of this.entries.entries()) {
      entry.basisStatus = result.basis?.columns[first + place] ?? 0;
      if (entry.basisStatus !== 0 || values[first + place] > 0) entry.lastUsed = Math.max(entry.lastUsed, this.solves);
    }
    const perPeriod = 1 / (scale * packets.periods);
    return {
      value: (result.bound + scale * reference.reduce((sum, quality) => sum + quality, 0)) * perPeriod,
      overrun: values.subarray(0, clientRows.length).reduce((sum, value) => sum + value, 0),
      mix: this.entries
        .map(({ column }, place) => ({ column, share: values[first + place] }))
        .filter(({ share }) => share > 0),
      sharing: values.slice(clientRows.length, sharing === 'static' ? clientRows.length + sharingSize(network) : 0),
      weights: allowances.map((_, client) => Math.max(0, duals[clientRows[client]] ?? 0) / scale),
      budgetPrices: Float64Array.from(
        network.cells,
        (_, cell) => Math.max(0, duals[budgetRows[cell]] ?? 0) * perPeriod,
      ),
      tolls: lending?.tolls(duals, perPeriod) ?? new Float64Array(network.operators ** 2),
    };
  }
}
