import { operatorPairs, type SharingLimits } from './network.js';
import { noSharing, type Sharing } from './sharing.js';
import { wholeBudget } from './whole-slots.js';

/**
 * A sharing near the given one in which every loan is a whole number, so that no cell is left with a part of a slot
 * that it cannot spend. With `balanced`, each pair keeps (7) as well.
 */
export function withWholeLoans(limits: SharingLimits, sharing: Sharing, balanced: boolean): Sharing {
  const { operators, regions, balanceBounds } = limits;
  const whole = noSharing(limits);
  const at = (region: number, from: number, to: number): number => (region * operators + from) * operators + to;
  const lend = (region: number, from: number, to: number, slots: number): void => {
    whole[at(region, from, to)] += slots;
    whole[at(region, from, from)] -= slots;
  };
  /** By region and operator: the slots by which its budget is still below the given one. */
  const lack = new Float64Array(regions * operators);
  const pairs = operatorPairs(operators);
  const nets = pairs.map(([first, second]) => {
    let net = 0;
    for (let region = 0; region < regions; region++) {
      const loan = sharing[at(region, first, second)] - sharing[at(region, second, first)];
      const part = Math.trunc(loan);
      if (loan > 0) lend(region, first, second, part);
      else lend(region, second, first, -part);
      lack[region * operators + second] += loan - part;
      lack[region * operators + first] -= loan - part;
      net += part;
    }
    return net;
  });
  /** How much one more slot from `from` to `to` would lower the squared errors of the budgets, halved. */
  const use = (region: number, from: number, to: number): number =>
    whole[at(region, to, from)] >= 1 || whole[at(region, from, from)] >= 1
      ? lack[region * operators + to] - lack[region * operators + from] - 1
      : -Infinity;
  const pass = (region: number, from: number, to: number): void => {
    if (whole[at(region, to, from)] >= 1) lend(region, to, from, -1);
    else lend(region, from, to, 1);
    lack[region * operators + to]--;
    lack[region * operators + from]++;
  };
  const bestRegion = (from: number, to: number): number => {
    let best = 0;
    for (let region = 1; region < regions; region++) if (use(region, from, to) > use(best, from, to)) best = region;
    return best;
  };
  for (const [pair, [first, second]] of pairs.entries()) {
    const bound = balanced ? wholeBudget(balanceBounds[first * operators + second]) : Infinity;
    let net = nets[pair];
    for (let region = 0; region < regions; region++) {
      const side = use(region, first, second) > 0 ? 1 : use(region, second, first) > 0 ? -1 : 0;
      if (side !== 0) pass(region, side > 0 ? first : second, side > 0 ? second : first);
      net += side;
    }
    // The one that has lent too much has a loan to take back, so some region can always pass it a slot.
    for (; net > bound; net--) pass(bestRegion(second, first), second, first);
    for (; net < -bound; net++) pass(bestRegion(first, second), first, second);
  }
  return whole;
}
