import type { Deployment } from './network.js';

export interface OperatorResult {
  readonly name: string;
  /** That of its cells. The operators' figures sum to the QoE of the whole network. */
  readonly qoe: number;
  /** In a comparison: `qoe` less its own in the no-sharing optimum. Lending balances slots, not their worth, so it can be negative. */
  readonly gain?: number;
}

/** Sums the QoE of cells by operator. */
export function operatorResults(
  names: readonly string[],
  { cells }: Pick<Deployment, 'cells'>,
  cellQoe: ArrayLike<number>,
): OperatorResult[] {
  const sums = new Float64Array(names.length);
  for (const [index, { operator }] of cells.entries()) sums[operator] += cellQoe[index];
  return names.map((name, operator) => ({ name, qoe: sums[operator] }));
}
