import { type KernelArena, wordsOf } from './arena.js';
import type { CellState } from './cell-state.js';
import { conjugateGradients } from './conjugate-gradients.js';
import * as layout from './layout.js';
import { CLIENT_FIELDS, ROUND_FIELDS } from './layout.js';
import { factorise, substitute } from './ldl.js';

/** Periods are eliminated this many at a time. */
export const BLOCK_PERIODS = 128;
/** Up to the first size the matrix is always formed, and past the second never. */
export const DENSE_SIZES = { always: 400, most: 4000 };

/**
 * Writes one period's terms, from `at`, for each cell in turn: what its couplings are multiplied by on each right-hand
 * side, and then its responses, which are its row of the inverse of the period's matrix for dλ.
 */
export type PeriodTerms = (period: number, terms: Float64Array, at: number) => void;

/** A stage of several periods, whose budgets move with the clients. `matrix` has a row and a column for each cell. */
export interface StageLink {
  readonly first: number;
  readonly end: number;
  readonly matrix: Float64Array;
}

/**
 * The Schur complement onto the clients of cells that share prices: their own blocks, less the sum over periods of
 * couplingsᵀ · responses · couplings, plus Uᵀ · matrix · U for each link. A cell's row of U is the sum over the link's
 * periods of its couplings / DIAGONAL. It is factorised, unless conjugate gradients would cost many times less.
 */
export class ClientSystem {
  readonly size: number;
  private readonly perClient: number;

  constructor(
    private readonly arena: KernelArena,
    private readonly cells: readonly CellState[],
    private readonly periods: number,
  ) {
    this.size = cells.reduce((first, { clients }) => clients.numberFrom(first), 0);
    this.perClient = cells[0]?.clients.perClient ?? 0;
  }

  private forEachClient(visit: (records: Float64Array, at: number, unknown: number) => void): void {
    for (const { records } of this.cells.map((cell) => cell.clients))
      for (let at = 0; at < records.length; at += CLIENT_FIELDS) visit(records, at, records[at + layout.UNKNOWN]);
  }

  /** Returns the right-hand sides, unknown by unknown. They and `matrix` lie in the arena. */
  private eliminate(
    rhsCount: number,
    termsOf: PeriodTerms,
    matrix?: Float64Array,
    from = 0,
    end = this.periods,
  ): Float64Array {
    const { arena, cells, size } = this;
    const perPeriod = cells.length * (rhsCount + cells.length);
    const [table, list] = [wordsOf(arena.doubles(cells.length)), arena.doubles(2 * size)];
    const terms = arena.doubles(Math.min(end - from, BLOCK_PERIODS) * perPeriod);
    const rightSides = arena.doubles(size * rhsCount);
    for (let first = from; first < end; first += BLOCK_PERIODS) {
      const count = Math.min(BLOCK_PERIODS, end - first);
      for (let period = 0; period < count; period++) termsOf(first + period, terms, period * perPeriod);
      for (const [place, { rounds }] of cells.entries())
        table[2 * place] = rounds.byteOffset + 8 * ROUND_FIELDS * first;
      if (size === 0) continue;
      const block = [table.byteOffset, cells.length, cells[0].clients.kind, count, list.byteOffset, terms.byteOffset];
      arena.kernel.eliminate(...block, rhsCount, rightSides.byteOffset, matrix ? size : 0, matrix?.byteOffset ?? 0);
    }
    return rightSides;
  }

  private inverseDiagonal(cell: number, period: number): number {
    return 1 / this.cells[cell].rounds[ROUND_FIELDS * period + layout.DIAGONAL];
  }

  /** Adds Uᵀ · link · U to the lower triangle. */
  private addLink(matrix: Float64Array, link: StageLink): void {
    const { size, perClient, cells } = this;
    const termsOf: PeriodTerms = (period, terms, at) => {
      for (let cell = 0; cell < cells.length; cell++)
        terms[at + cell * (1 + cells.length)] = this.inverseDiagonal(cell, period);
    };
    this.arena.withScratch(() => {
      const sums = this.eliminate(1, termsOf, undefined, link.first, link.end);
      const ends = cells.map(({ clients }) => clients.first + perClient * clients.count);
      for (let row = 0, cell = 0; row < size; row++) {
        while (row >= ends[cell]) cell++;
        for (let other = 0, column = 0; other <= cell && sums[row] !== 0; other++) {
          const factor = sums[row] * link.matrix[cell * cells.length + other];
          for (const end = Math.min(row + 1, ends[other]); column < end; column++)
            matrix[row * size + column] += factor * sums[column];
        }
      }
    });
  }

  /** By period and cell: link · U · values, once the couplings have been multiplied by those values. */
  private budgetChanges(links: readonly StageLink[]): Float64Array {
    const cells = this.cells.length;
    const changes = new Float64Array(this.periods * cells);
    for (const { first, end, matrix } of links) {
      for (const [other, { rounds }] of this.cells.entries()) {
        let sum = 0;
        for (let period = first; period < end; period++)
          sum += rounds[ROUND_FIELDS * period + layout.PRICE_CHANGE] * this.inverseDiagonal(other, period);
        for (let cell = 0; cell < cells; cell++) changes[first * cells + cell] += matrix[cell * cells + other] * sum;
      }
      for (let at = (first + 1) * cells; at < end * cells; at++) changes[at] = changes[at - cells];
    }
    return changes;
  }

  /** The clients' own blocks, or their inverse, times `values`. */
  private ownBlocks(values: Float64Array, inverted: boolean): Float64Array {
    const result = new Float64Array(this.size);
    this.forEachClient((records, at, unknown) => {
      const first = records[at + layout.NU_DIAGONAL];
      if (this.perClient === 1) {
        result[unknown] = values[unknown] * (inverted ? 1 / first : first);
        return;
      }
      const [cross, second] = [records[at + layout.CROSS_TERM], records[at + layout.ALPHA_DIAGONAL]];
      const scale = 1 / (first * second - cross * cross);
      const [a, b, c] = inverted ? [scale * second, -scale * cross, scale * first] : [first, cross, second];
      result[unknown] = a * values[unknown] + b * values[unknown + 1];
      result[unknown + 1] = b * values[unknown] + c * values[unknown + 1];
    });
    return result;
  }

  /** The matrix times `values`, without forming it. `responses` is by period, cell and cell. */
  private times(values: Float64Array, responses: Float64Array, links: readonly StageLink[]): Float64Array {
    const { cells } = this;
    this.multiplyCouplings(values);
    const budgetChanges = this.budgetChanges(links);
    const termsOf: PeriodTerms = (period, terms, at) => {
      for (let cell = 0, from = period * cells.length ** 2; cell < cells.length; cell++) {
        let sum = 0;
        for (const { rounds } of cells) sum += responses[from++] * rounds[ROUND_FIELDS * period + layout.PRICE_CHANGE];
        terms[at + cell * (1 + cells.length)] =
          sum - budgetChanges[period * cells.length + cell] * this.inverseDiagonal(cell, period);
      }
    };
    return this.arena.withScratch(() => {
      const eliminated = this.eliminate(1, termsOf);
      return this.ownBlocks(values, false).map((value, unknown) => value - eliminated[unknown]);
    });
  }

  private isDense(rhsCount: number): boolean {
    const { size, cells, perClient, periods } = this;
    const couplings = perClient * cells.reduce((sum, cell) => sum + cell.packetCount, 0);
    const denseWork = couplings ** 2 / (2 * periods) + size ** 3 / 6;
    return size <= DENSE_SIZES.always || (size <= DENSE_SIZES.most && denseWork <= 200 * rhsCount * couplings);
  }

  /**
   * Calls `termsOf` for every period in order, and solves for `rhsCount` right-hand sides. The clients' own right-hand
   * side is added to the first. `links` is read once `termsOf` has seen every period.
   */
  solve(
    rhsCount: number,
    termsOf: PeriodTerms,
    links: readonly StageLink[] = [],
  ): { rightSides: Float64Array[]; solutions: Float64Array[] } {
    const { arena, size, perClient } = this;
    const cells = this.cells.length;
    return arena.withScratch(() => {
      const matrix = this.isDense(rhsCount) ? arena.doubles(size * size) : undefined;
      const responses = new Float64Array(matrix ? 0 : this.periods * cells * cells);
      const keepingResponses: PeriodTerms = (period, terms, at) => {
        termsOf(period, terms, at);
        for (let cell = 0, from = at + rhsCount; cell < cells; cell++, from += rhsCount + cells)
          responses.set(terms.subarray(from, from + cells), (period * cells + cell) * cells);
      };
      const interleaved = this.eliminate(rhsCount, matrix ? termsOf : keepingResponses, matrix);
      const rightSides = Array.from({ length: rhsCount }, () => new Float64Array(size));
      for (let at = 0; at < interleaved.length; at++)
        rightSides[at % rhsCount][Math.floor(at / rhsCount)] = interleaved[at];
      this.forEachClient((records, at, unknown) => {
        for (let part = 0; part < perClient; part++) {
          rightSides[0][unknown + part] += records[at + layout.NU_RHS + part];
          if (matrix) matrix[(unknown + part) * (size + 1)] += records[at + layout.NU_DIAGONAL + part];
        }
        if (matrix && perClient === 2) matrix[(unknown + 1) * size + unknown] += records[at + layout.CROSS_TERM];
      });
      if (matrix) {
        for (const link of links) this.addLink(matrix, link);
        factorise(matrix, size);
      }
      const solutions = rightSides.map((rhs) => {
        if (!matrix)
          return conjugateGradients(
            rhs,
            (values) => this.times(values, responses, links),
            (values) => this.ownBlocks(values, true),
          );
        const solution = rhs.slice();
        substitute(matrix, size, solution);
        return solution;
      });
      return { rightSides, solutions };
    });
  }

  /** Sets each round's PRICE_CHANGE to its couplings times these values of the unknowns. */
  multiplyCouplings(values: Float64Array): void {
    this.arena.withScratch(() => {
      const staged = this.arena.doubles(this.size);
      staged.set(values);
      for (const cell of this.cells) cell.multiplyCouplings(staged);
    });
  }

  /** Takes these values of the unknowns as the clients' direction, and multiplies the couplings by them. */
  setDirection(changes: Float64Array): void {
    for (const { clients } of this.cells) clients.setDirection(changes);
    this.multiplyCouplings(changes);
  }
}
