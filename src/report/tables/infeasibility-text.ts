import type { Infeasibility } from '../../optimum/infeasibility.js';
import { plural } from '../number-text.js';

const MOST_LISTED = 8;

function listed(items: readonly (string | number)[], separator: string): string {
  return (
    items.slice(0, MOST_LISTED).join(separator) +
    (items.length > MOST_LISTED ? `${separator}and ${items.length - MOST_LISTED} more` : '')
  );
}

/** Rising numbers, with three or more in a row written as a range. */
function runsOf(numbers: readonly number[]): string[] {
  const runs: number[][] = [];
  for (const [place, number] of numbers.entries()) {
    if (numbers[place - 1] === number - 1) runs[runs.length - 1].push(number);
    else runs.push([number]);
  }
  return runs.flatMap((run) => (run.length < 3 ? run.map(String) : [`${run[0]} to ${run.at(-1)}`]));
}

/** Who cannot be served, as a clause. `cellNames` is in the scenario's order. */
export function whoFails({ cause, cells }: Infeasibility, cellNames: readonly string[]): string {
  const count = plural(
    cells.reduce((sum, { clients }) => sum + clients.length, 0),
    'client',
  );
  const where = listed(
    cells.map(({ cell, clients }) => `${cellNames[cell]}: ${listed(runsOf(clients), ', ')}`),
    '; ',
  );
  return cause === 'alone'
    ? `${count} (${where}) would break it even with every slot that the cell could hold`
    : `the slots cannot keep it for ${count} together (${where})`;
}

function leastMissRate({ missRate }: Infeasibility): string[] {
  if (!missRate) return [];
  const { feasible, infeasible } = missRate;
  const unsettled = feasible - infeasible > 0.0101 ? ' The rates between the two are unsettled.' : '';
  return [`It is feasible with missRate ${feasible}, and not with ${infeasible}.${unsettled}`];
}

function otherRelaxation({ minQuality, allowanceFactor }: Infeasibility, missRate: number): string[] {
  if (minQuality)
    return [`It is feasible with minQuality ${minQuality.feasible}, and not with ${minQuality.infeasible}.`];
  if (!allowanceFactor) return [];
  const { feasible, infeasible } = allowanceFactor;
  const needed =
    feasible * missRate <= 1 + 1e-9
      ? `that is a missRate of ${Number((feasible * missRate).toPrecision(8))}`
      : 'no missRate gives that much';
  return [
    `No minQuality clearly above the quality of no slots was found feasible. It is feasible with an allowance ${Number(feasible.toPrecision(4))} times as large, and not with ${infeasible} times; ${needed}.`,
  ];
}

export function whatWouldDo(infeasibility: Infeasibility, missRate: number): string[] {
  return [...leastMissRate(infeasibility), ...otherRelaxation(infeasibility, missRate)];
}
