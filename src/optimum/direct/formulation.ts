import { type LinearProgram, ProgramBuilder } from '../../lp/linear-program.js';
import { sharingSize } from '../../model/sharing.js';
import type { ClientRows } from '../guarantees/rule.js';
import { RULES } from '../guarantees/rules.js';
import { LendingRows } from '../lending-rows.js';
import { packetsOfClient } from '../problem/packets.js';
import { mostInStage, type Prices, type Problem, type Schedule } from '../problem/problem.js';
import { stageCount, stagesByPeriod, stageWeight } from '../problem/stages.js';
import type { Grid, PacketCurve } from './grid.js';

export interface FormulationOptions {
  /** Chords lie below Q, so their schedules are feasible; tangents lie above it, so their optimum is an upper bound. */
  readonly shape: 'chords' | 'tangents';
  /** The objective is this times total quality. */
  readonly scale: number;
  /** The cost of each unit of shortfall above a client's allowance; with none, that is forbidden. */
  readonly penalty?: number;
}

interface Piece {
  readonly start: number;
  readonly length: number;
  readonly slope: number;
}

/** A steeper piece has its column scaled down, to keep the LP's numbers near 1. */
const STEEPEST = 100;

function piecesOf(curve: PacketCurve, points: readonly number[], shape: FormulationOptions['shape']): Piece[] {
  const chordSlope = (k: number): number =>
    (curve.quality(points[k + 1]) - curve.quality(points[k])) / (points[k + 1] - points[k]);
  if (shape === 'chords')
    return points.slice(1).map((end, k) => ({ start: points[k], length: end - points[k], slope: chordSlope(k) }));
  if (points.length === 1) return [];
  let start = 0;
  return points.map((point, k) => {
    const slope = curve.slope(point);
    // This tangent gives way to the next where the two cross.
    const share =
      k + 1 < points.length ? (chordSlope(k) - curve.slope(points[k + 1])) / (slope - curve.slope(points[k + 1])) : 0;
    const end = share > 0 ? point + Math.min(1, share) * (points[k + 1] - point) : point;
    const piece = { start, length: end - start, slope };
    start = end;
    return piece;
  });
}

/** The whole problem as one LP: a column for each piece of each packet's curve, and a budget row for each round. */
export class DirectFormulation {
  readonly program: LinearProgram;
  private readonly builder = new ProgramBuilder();
  private readonly lending: LendingRows | undefined;
  /** By round; −1 where there is none. */
  private readonly budgetRows: Int32Array;
  private readonly clientRows: ClientRows[];
  /** By packet: its place among its client's. */
  private readonly places: Int32Array;
  /** By packet, if slots are whole: the row that sets its pieces equal to a whole number. */
  private readonly wholeRows: number[];
  private readonly pieceStarts: Int32Array;
  private readonly slotsPerUnit: number[] = [];
  private readonly firstSharingColumn: number;
  private readonly firstPenaltyColumn: number;

  constructor(
    private readonly problem: Problem,
    private readonly curves: readonly PacketCurve[],
    grid: Grid,
    private readonly options: FormulationOptions,
  ) {
    const { builder } = this;
    const { network, packets, stageStarts, givenSharing, guarantee } = problem;
    const stageOf = stagesByPeriod(problem);
    const { periods, starts } = packets;
    this.budgetRows = starts.subarray(1).map((end, round) => {
      if (end === starts[round]) return -1;
      return builder.addRow(
        -Infinity,
        givenSharing ? mostInStage(problem, Math.floor(round / periods), stageOf[round % periods]) : 0,
      );
    });
    this.places = new Int32Array(curves.length);
    this.clientRows = network.curves.map((_, client) => {
      const own = Array.from(packetsOfClient(packets, client), (packet, place) => {
        this.places[packet] = place;
        return curves[packet];
      });
      return RULES[own.length === 0 ? 'off' : guarantee].rows(builder, own, problem.terms[client]);
    });
    this.pieceStarts = new Int32Array(curves.length + 1);
    this.wholeRows = network.wholeSlots ? curves.map(() => builder.addRow(0, 0)) : [];
    for (const packet of curves.keys()) this.addPacket(packet, grid[packet]);
    for (const [packet, row] of this.wholeRows.entries()) {
      builder.addIntegerColumn(0, 0, Math.floor(curves[packet].most));
      builder.addEntry(row, -1);
    }
    for (const rows of this.clientRows) rows.addColumns?.();
    this.firstSharingColumn = builder.columnCount;
    if (!givenSharing) {
      this.lending = new LendingRows(builder, network, stageCount(problem));
      for (let stage = 0; stage < stageCount(problem); stage++) {
        const rowsOf = (cell: number): Int32Array =>
          this.budgetRows.subarray(cell * periods + stageStarts[stage], cell * periods + stageStarts[stage + 1]);
        this.lending.addSharing((cell) => rowsOf(cell).filter((row) => row >= 0), stageWeight(problem, stage));
      }
    }
    this.firstPenaltyColumn = builder.columnCount;
    for (const { row } of this.clientRows) {
      if (row < 0 || options.penalty === undefined) continue;
      builder.addColumn(-options.scale * options.penalty);
      builder.addEntry(row, -1);
    }
    this.program = builder.build();
  }

  private addPacket(packet: number, points: readonly number[]): void {
    const { builder } = this;
    const { packets } = this.problem;
    const curve = this.curves[packet];
    builder.offset += this.options.scale * curve.quality(0);
    for (const { start, length, slope } of piecesOf(curve, points, this.options.shape)) {
      const unit = slope > STEEPEST ? STEEPEST / slope : 1;
      builder.addColumn(this.options.scale * slope * unit, 0, length / unit);
      this.slotsPerUnit.push(unit);
      builder.addEntry(this.budgetRows[packets.round[packet]], unit);
      if (this.wholeRows.length > 0) builder.addEntry(this.wholeRows[packet], unit);
      this.clientRows[packets.client[packet]].addPiece(this.places[packet], start, slope, unit);
    }
    this.pieceStarts[packet + 1] = builder.columnCount;
  }

  schedule(values: Float64Array): Schedule {
    const { givenSharing, network } = this.problem;
    const slots = new Float64Array(this.curves.length);
    for (let packet = 0, column = 0; packet < slots.length; packet++) {
      for (; column < this.pieceStarts[packet + 1]; column++)
        slots[packet] += values[column] * this.slotsPerUnit[column];
    }
    const end = this.firstSharingColumn + stageCount(this.problem) * sharingSize(network);
    return { slots, sharing: givenSharing ?? values.slice(this.firstSharingColumn, end) };
  }

  /** The slots that the answer promises this packet, whatever the solver's rounding. */
  promised(values: Float64Array, packet: number): number {
    return this.clientRows[this.problem.packets.client[packet]].promised?.(this.places[packet], values) ?? 0;
  }

  /** The total shortfall that the answer pays the penalty for. */
  overrun(values: Float64Array): number {
    return values.subarray(this.firstPenaltyColumn).reduce((sum, value) => sum + value, 0);
  }

  prices(duals: Float64Array): Prices {
    const { scale } = this.options;
    // One S serves every period of its stage, so its toll is spread over them.
    const tollScale = stageCount(this.problem) / this.problem.packets.periods / scale;
    return {
      slots: Float64Array.from(this.budgetRows, (row) => (row < 0 ? 0 : duals[row] / scale)),
      tolls: this.lending?.tolls(duals, tollScale) ?? new Float64Array(this.problem.network.operators ** 2),
    };
  }

  /** What the packet would buy at the LP's duals, on its true curve. */
  demand(duals: Float64Array, packet: number): number {
    const { client, round } = this.problem.packets;
    const dualOf = (row: number): number => (row < 0 ? 0 : Math.max(0, duals[row]) / this.options.scale);
    return this.clientRows[client[packet]].demand(this.places[packet], dualOf(this.budgetRows[round[packet]]), dualOf);
  }
}
