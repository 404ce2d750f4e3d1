import type { Guarantee } from './guarantee.js';
import type { Curve } from './quality.js';

/** All that defines Ω. */
export interface SharingLimits {
  readonly operators: number;
  readonly regions: number;
  /** T, the unit of rate: a client's capacity is its rate from this many slots. */
  readonly slotsPerPeriod: number;
  /** The slots that each operator owns in a period, at `region * operators + operator`. Without it, each owns T. */
  readonly supply?: Float64Array;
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

/** Who is where, and what slots are worth to them. */
export interface Deployment extends SharingLimits {
  readonly cells: readonly Cell[];
  /** One for each client of the network. Clients with the same model share one object. */
  readonly curves: readonly Curve[];
  /** Every packet gets a whole number of slots, and a cell may spend floor(B + 1e-9). */
  readonly wholeSlots?: boolean;
}

/** What everyone knows in advance. It says nothing of arrivals or channels. */
export interface Network extends Deployment {
  readonly guarantee: Guarantee;
}

/** The slots that an operator owns in a region: what its row of S may sum to, by (3). */
export function ownedSlots(
  { operators, slotsPerPeriod, supply }: SharingLimits,
  region: number,
  operator: number,
): number {
  return supply ? supply[region * operators + operator] : slotsPerPeriod;
}

/** The slots that all operators own in a region. */
export function regionSupply(limits: SharingLimits, region: number): number {
  let total = 0;
  for (let operator = 0; operator < limits.operators; operator++) total += ownedSlots(limits, region, operator);
  return total;
}

/** By operator: the slots that it owns in all regions. */
export function operatorSupplies(limits: SharingLimits): Float64Array {
  const totals = new Float64Array(limits.operators);
  for (let region = 0; region < limits.regions; region++)
    for (const operator of totals.keys()) totals[operator] += ownedSlots(limits, region, operator);
  return totals;
}

export function totalSupply(limits: SharingLimits): number {
  return operatorSupplies(limits).reduce((sum, own) => sum + own, 0);
}

/** The cell of each region and operator, at `region * operators + operator`; −1 where there is none. */
export function cellGrid({ operators, regions, cells }: Deployment): Int32Array {
  const grid = new Int32Array(regions * operators).fill(-1);
  cells.forEach((cell, index) => {
    grid[cell.region * operators + cell.operator] = index;
  });
  return grid;
}

/** The cells of each region, in the scenario's order. */
export function cellsByRegion({ regions, cells }: Deployment): number[][] {
  const lists = Array.from({ length: regions }, (): number[] => []);
  for (const [index, { region }] of cells.entries()) lists[region].push(index);
  return lists;
}

export function largestCell({ cells }: Deployment): number {
  return cells.reduce((largest, cell) => Math.max(largest, cell.clients), 0);
}

/** The most clients in any region. */
export function largestRegion(network: Deployment): number {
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
