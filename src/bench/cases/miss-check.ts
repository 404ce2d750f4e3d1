import { PAPER_SLOTS_PER_PERIOD } from '../../allocator/allocator.js';
import type { MissAllocator } from '../../allocator/miss-allocator.js';
import { liftQuality, missThreshold, PAPER_GUARANTEE } from '../../model/guarantee.js';
import { curve, WrongAnswer } from './answer-check.js';
import type { AllocatorInput } from './workloads.js';

const liftMbps = curve.rateFor(liftQuality(PAPER_GUARANTEE));

type Choice = 'open' | 'lifted' | 'dropped';

/** Weak duality: whatever the price, no answer that keeps to these choices scores more. */
function leafBound({ mbps, debt: penalty, budget }: AllocatorInput, choices: readonly Choice[], price: number): number {
  let room = budget;
  for (let n = 0; n < mbps.length; n++)
    if (choices[n] === 'lifted') room -= (liftMbps * PAPER_SLOTS_PER_PERIOD) / mbps[n];
  if (room < 0) return -Infinity;
  let bound = price * budget;
  for (let n = 0; n < mbps.length; n++) {
    const slotsPerMbps = PAPER_SLOTS_PER_PERIOD / mbps[n];
    const cost = price * slotsPerMbps;
    const free = curve.rateAtSlope(cost);
    const lifted = Math.max(free, liftMbps);
    const mayLift = choices[n] === 'lifted' || (choices[n] === 'open' && liftMbps * slotsPerMbps <= room);
    bound += Math.max(
      mayLift ? curve.quality(lifted) - cost * lifted : -Infinity,
      choices[n] === 'lifted' ? -Infinity : curve.quality(free) - cost * free - penalty[n],
    );
  }
  return bound;
}

/** The highest bound of any leaf of a search, in the form of `MissAllocator.tree`. NaN if the tree is cut short. */
function treeBound(input: AllocatorInput, tree: readonly number[]): number {
  const { mbps, debt: penalty } = input;
  let next = 0;
  const below = (choices: readonly Choice[]): number => {
    const node = tree[next++];
    if (!(node < 0)) return leafBound(input, choices, node);
    const pivot = -1 - node;
    // Of two packets on equal channels, some best answer lifts the dearer miss first.
    const settled = (side: Choice): Choice[] =>
      choices.map((choice, n) => {
        const dearer = penalty[n] > penalty[pivot] || (penalty[n] === penalty[pivot] && n < pivot);
        const follows = choice === 'open' && mbps[n] === mbps[pivot] && dearer === (side === 'lifted');
        return n === pivot || follows ? side : choice;
      });
    return Math.max(below(settled('lifted')), below(settled('dropped')));
  };
  return below(new Array<Choice>(mbps.length).fill('open'));
}

/** Checks an answer under the miss guarantee against the bound that its search proves, and returns the gap to it. */
export function checkMisses(
  name: string,
  input: AllocatorInput,
  slots: Float64Array,
  tree: readonly number[],
  { mostBranchings, leastGain }: Pick<MissAllocator, 'mostBranchings' | 'leastGain'>,
): number {
  const { mbps, debt: penalty, budget } = input;
  let [used, value] = [0, 0];
  for (let n = 0; n < mbps.length; n++) {
    const quality = curve.quality((slots[n] * mbps[n]) / PAPER_SLOTS_PER_PERIOD);
    used += slots[n] >= 0 ? slots[n] : Number.NaN;
    value += quality - (quality < missThreshold(PAPER_GUARANTEE) ? penalty[n] : 0);
  }
  const gap = treeBound(input, tree) - value;
  const branchings = tree.filter((node) => node < 0).length;
  // A search that ran out of branchings may be short by its one half-lifted packet.
  const allowed = branchings < mostBranchings ? leastGain * (1 + branchings * branchings) : Math.max(...penalty);
  const rounding = 1e-8 * mbps.length;
  if (!(used <= budget * (1 + 1e-9) && gap >= -rounding && gap <= allowed + rounding))
    throw new WrongAnswer(`${name} spent ${used} of ${budget} slots and fell ${gap} short of its search's bound.`);
  return Math.max(0, gap);
}
