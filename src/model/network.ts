import type { Guarantee } from './guarantee.js';
import type { Curve } from './quality.js';

/** All that defines Ω. */
export interface SharingLimits {
  readonly operators: number;
  readonly regions: number;
  readonly slotsPerPeriod: number;
  /** ζ of operators i and j, at `i * operators + j`; symmetric. */
  readonly balanceBounds: Float64Array;
}

export interface Cell {
  readonly operator: number;
  readonly region: number;
  readonly clients: number;
  /** Clients are also numbered across the network: client n of this cell is number `firstClient + n`. */
  readonly firstClient: number;
}

/** What everyone knows in advance: who is where, and the rules. It says nothing of arrivals or channels. */
export interface Network extends SharingLimits {
  readonly cells: readonly Cell[];
  /** One for each client of the network. Clients with the same model share one object. */
  readonly curves: readonly Curve[];
  readonly guarantee: Guarantee;
  /** Every packet gets a whole number of slots, and a cell may spend floor(B + 1e-9). */
  readonly wholeSlots?: boolean;
}

/** The cell of each region and operator, at `region * operators + operator`; −1 where there is none. */
export function cellGrid({ operators, regions, cells }: Network): Int32Array {
  const grid = new Int32Array(regions * operators).fill(-1);
  cells.forEach((cell, index) => {
    grid[cell.region * operators + cell.operator] = index;
  });
  return grid;
}

/** The cells of each region, in the scenario's order. */
export function cellsByRegion({ regions, cells }: Network): number[][] {
  const lists = Array.from({ length: regions }, (): number[] => []);
  for (const [index, { region }] of cells.entries()) lists[region].push(index);
  return lists;
}

export function largestCell({ cells }: Network): number {
  return cells.reduce((largest, cell) => Math.max(largest, cell.clients), 0);
}

/** The most clients in any region. */
export function largestRegion(network: Network): number {
  const clientsIn = (cells: readonly number[]): number =>
    cells.reduce((sum, cell) => sum + network.cells[cell].clients, 0);
  return cellsByRegion(network).reduce((largest, cells) => Math.max(largest, clientsIn(cells)), 0);
}

/** Every pair of operators once, the lower number first. */
export function operatorPairs(operators: number): [number, number][] {
  const pairs: [number, number][] = [];
  for (let first = 0; first < operators; first++) {
    for (let second = first + 1; second < operators; second++) pairs.push([first, second]);
  }
  return pairs;
}
