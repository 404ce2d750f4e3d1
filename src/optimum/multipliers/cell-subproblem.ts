import type { Subproblem } from './method-of-multipliers.js';
import type { Player, Pool } from './player.js';

/** One cell on its own budget, which may differ by period. */
export function cellSubproblem(
  player: Player,
  poolIn: (period: number) => Pool,
  clients: readonly number[],
): Subproblem {
  let periods: readonly number[] | undefined;
  return {
    clients,
    sweep(penaltyOf, onlyAtFault) {
      if (periods) {
        for (const period of periods)
          if (!onlyAtFault || player.isAtFault(poolIn(period), period)) player.play(poolIn(period), period, penaltyOf);
        return;
      }
      // A period in which every free share is enough is the same under any penalties, and is played only once.
      periods = Array.from(player.order).filter((period) => {
        player.play(poolIn(period), period, penaltyOf);
        return player.contested;
      });
    },
  };
}
