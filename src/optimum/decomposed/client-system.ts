import type { CellState } from './cell-state.js';
import type { ClientStates } from './client-states.js';
import { dot, factorise, substitute } from './ldl.js';
import { addTo } from './tally.js';

/** A cell with a guarantee, its place among the cells that share prices, and where its unknowns start. */
export interface Member {
  readonly cell: CellState;
  readonly clients: ClientStates;
  readonly place: number;
  readonly start: number;
}

/**
 * The Newton equations of the clients that share prices, once the periods are eliminated: their own terms less
 * Σ couplingsᵀ · inverse · couplings, where `inverse` says how a period's prices answer to its cells' demand.
 */
export interface ClientSystem {
  /** Eliminates the period that the cells have just linearised. `inverse` is places × places. */
  addPeriod(period: number, inverse: Float64Array): void;
  /** Call after the last period. Replaces each right-hand side with its solution. */
  solve(sides: readonly Float64Array[]): void;
}

export function membersOf(cells: readonly (CellState | undefined)[]): { members: Member[]; size: number } {
  const members: Member[] = [];
  let size = 0;
  for (const [place, cell] of cells.entries()) {
    if (!cell?.clients) continue;
    members.push({ cell, clients: cell.clients, place, start: size });
    size += cell.clients.load.length;
  }
  return { members, size };
}

class DenseSystem implements ClientSystem {
  private readonly matrix: Float64Array;

  constructor(
    private readonly members: readonly Member[],
    private readonly size: number,
    private readonly places: number,
  ) {
    this.matrix = new Float64Array(size * size);
  }

  addPeriod(_period: number, inverse: Float64Array): void {
    const { matrix, members, size, places } = this;
    for (let one = 0; one < members.length; one++) {
      const { clients: rows, place, start } = members[one];
      for (let other = 0; other <= one; other++) {
        const { coupled, couplings, count } = members[other].clients;
        const response = inverse[place * places + members[other].place];
        for (let k = 0; k < rows.count; k++) {
          const at = (start + rows.coupled[k]) * size + members[other].start;
          const factor = response * rows.couplings[k];
          for (let l = 0, end = other === one ? k + 1 : count; l < end; l++)
            matrix[at + coupled[l]] -= factor * couplings[l];
        }
      }
    }
  }

  solve(sides: readonly Float64Array[]): void {
    const { matrix, size } = this;
    for (const { clients, start } of this.members) {
      for (const [row, entry] of clients.diagonal.entries()) {
        const at = (start + row) * (size + 1);
        matrix[at] += entry;
        if (row % clients.width === 1) matrix[at - 1] += clients.crossTerms[row >> 1];
      }
    }
    factorise(matrix, size);
    for (const side of sides) substitute(matrix, size, side);
  }
}

const MOST_GRADIENT_STEPS = 500;

/** For thousands of clients: conjugate gradients, with the clients' own terms as the preconditioner. */
class IterativeSystem implements ClientSystem {
  private readonly inverses: Float64Array;

  constructor(
    private readonly members: readonly Member[],
    private readonly periods: number,
    private readonly places: number,
  ) {
    this.inverses = new Float64Array(periods * places * places);
  }

  addPeriod(period: number, inverse: Float64Array): void {
    this.inverses.set(inverse, period * inverse.length);
  }

  /** The clients' own terms, or their inverse, times `values`. */
  private ownTerms(values: Float64Array, inverted: boolean): Float64Array {
    const result = new Float64Array(values.length);
    for (const { clients, start } of this.members) {
      const { diagonal, crossTerms, width } = clients;
      for (let row = 0, at = start; row < diagonal.length; row += width, at += width) {
        if (width === 1) {
          result[at] = inverted ? values[at] / diagonal[row] : values[at] * diagonal[row];
          continue;
        }
        const [first, cross, second] = [diagonal[row], crossTerms[row >> 1], diagonal[row + 1]];
        const scale = 1 / (first * second - cross * cross);
        const [a, b, c] = inverted ? [scale * second, -scale * cross, scale * first] : [first, cross, second];
        result[at] = a * values[at] + b * values[at + 1];
        result[at + 1] = b * values[at] + c * values[at + 1];
      }
    }
    return result;
  }

  private times(values: Float64Array): Float64Array {
    const { members, places, inverses } = this;
    const result = this.ownTerms(values, false);
    const pulls = new Float64Array(places);
    for (let period = 0; period < this.periods; period++) {
      for (const { cell, clients, place, start } of members) {
        cell.recouple(period);
        pulls[place] = clients.pull(values, start);
      }
      for (const { clients, place, start } of members) {
        const at = (period * places + place) * places;
        clients.push(result, start, -dot(pulls, inverses.subarray(at, at + places)));
      }
    }
    return result;
  }

  solve(sides: readonly Float64Array[]): void {
    for (const solution of sides) {
      const residual = solution.slice();
      let direction = this.ownTerms(residual, true);
      let fit = dot(residual, direction);
      const enough = 1e-20 * Math.abs(fit);
      solution.fill(0);
      for (let step = 0; step < MOST_GRADIENT_STEPS && Math.abs(fit) > enough; step++) {
        const image = this.times(direction);
        const length = fit / dot(direction, image);
        addTo(solution, direction, length);
        addTo(residual, image, -length);
        const next = this.ownTerms(residual, true);
        const nextFit = dot(residual, next);
        addTo(next, direction, nextFit / fit);
        [direction, fit] = [next, nextFit];
      }
    }
  }
}

/** A dense matrix is the more exact, and is used unless it would cost many times more. */
export function clientSystem(members: readonly Member[], size: number, places: number, sides: number): ClientSystem {
  const periods = members[0]?.cell.prices.length ?? 0;
  const couplings = members.reduce((sum, { cell, clients }) => sum + clients.width * cell.packetCount, 0);
  const denseWork = couplings ** 2 / (2 * periods) + size ** 3 / 6;
  return size > 400 && (size > 4000 || denseWork > 200 * sides * couplings)
    ? new IterativeSystem(members, periods, places)
    : new DenseSystem(members, size, places);
}
