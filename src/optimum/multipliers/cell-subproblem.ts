import type { Subproblem } from './method-of-multipliers.js';
import type { Player, Pool } from './player.js';

/** One cell on its own budget. */
export function cellSubproblem(player: Player, pool: Pool, clients: readonly number[]): Subproblem {
  let periods: readonly number[] | undefined;
  return {
    clients,
    sweep(penaltyOf, onlyAtFault) {
      if (periods) {
        for (const period of periods)
          if (!onlyAtFault || player.isAtFault(pool, period)) player.play(pool, period, penaltyOf);
        return;
      }
      // A period in which every free share is enough is the same under any penalties, and is played only once.
      periods = Array.from(player.order).filter((period) => {
        player.play(pool, period, penaltyOf);
        return player.contested;
      });
    },
  };
}
