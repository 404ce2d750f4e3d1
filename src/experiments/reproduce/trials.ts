import { inWorkers } from '../worker-pool.js';
import type { DrawnOptimum } from './design.js';
import { BASE, VARIANTS, type Variant } from './design.js';
import type { Reading, Trial } from './trial-worker.js';

/** Every variant under every seed. */
export class Trials {
  constructor(private readonly byVariant: readonly (readonly Trial[])[]) {}

  /** By seed. */
  of(variant: Variant): readonly Trial[] {
    return this.byVariant[VARIANTS.indexOf(variant)];
  }

  /** By seed: an optimum over the scored periods of the variant's own workload. */
  optimum(variant: Variant, name: DrawnOptimum): Reading[] {
    return this.of(variant.ownOptima ? variant : BASE).map(
      ({ optima }) => (optima as NonNullable<Trial['optima']>)[name],
    );
  }
}

export async function runTrials(
  seeds: number,
  threads?: number,
  onProgress?: (done: number, total: number) => void,
): Promise<Trials> {
  const byVariant = VARIANTS.map((): Trial[] => []);
  const tasks = VARIANTS.flatMap((_, variant) =>
    Array.from({ length: seeds }, (_, index) => ({ variant, seed: index + 1 })),
  );
  let done = 0;
  await inWorkers<(typeof tasks)[number], (typeof tasks)[number], Trial>(
    'experiments/reproduce/trial-worker.js',
    tasks.values(),
    async (task, run) => {
      byVariant[task.variant][task.seed - 1] = await run(task);
      onProgress?.(++done, tasks.length);
    },
    threads,
  );
  return new Trials(byVariant);
}
