import { createRequire } from 'node:module';
import type { StatefulPRNG } from 'seedrandom';
import type { GeneratorState } from '../engine/packet-draws.js';
import { sha256 } from '../io/sha256.js';

// Tyche-i alone: it is nonlinear and takes a few nanoseconds a draw, against 30 for seedrandom's default.
const tychei: (seed: string, options: { state: true }) => Random = createRequire(import.meta.url)(
  'seedrandom/lib/tychei.js',
);

/** Called, it gives a draw from [0, 1); `int32` gives the same 32 bits as a signed integer. */
export type Random = StatefulPRNG<GeneratorState>;

/** An independent stream for each list of labels. They are hashed, since seedrandom's own mixing lets "1" and "11" collide. */
export function randomStream(...labels: readonly (string | number)[]): Random {
  return tychei(sha256(JSON.stringify(labels)), { state: true });
}

/** A stream of its own, named by the next two draws of another. */
export function branchOf(random: Random): Random {
  return randomStream(random.int32(), random.int32());
}
