import { centralPath } from '../decomposed/central-path.js';
import { sharedDoubles } from '../problem/packets.js';
import { underGuarantee } from '../problem/problem.js';
import type { Bracket } from '../proof/bracket.js';
import { settleSchedule } from '../settle.js';
import type { PeriodPlayer } from './period-player.js';

const MOST_POLISHING_STEPS = 40;

/** With the misses fixed the problem is convex, and its optimum gives an S for each stage that keeps (7). */
export async function offerPolished(bracket: Bracket, { losses: missed, liftSlots }: PeriodPlayer): Promise<void> {
  const { problem, goal } = bracket;
  const floors = sharedDoubles(missed.length);
  for (let packet = 0; packet < floors.length; packet++) floors[packet] = missed[packet] ? 0 : liftSlots(packet);
  let steps = 0;
  const restingGap = (): number => 0.3 * Math.min(bracket.tolerance, 1e-2 * bracket.size);
  const path = centralPath(underGuarantee(problem, 'off'), { threads: goal.threads, floors, restingGap });
  for await (const { gap, read } of path) {
    if (++steps > MOST_POLISHING_STEPS || !bracket.open) return;
    if (gap > 1.5 * restingGap()) continue;
    const { schedule } = await read();
    for (let packet = 0; packet < floors.length; packet++) schedule.slots[packet] += floors[packet];
    if (!bracket.offerSchedule(settleSchedule(problem, schedule)).fault) return;
  }
}
