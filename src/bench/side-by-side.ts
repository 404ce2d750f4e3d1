import type { Warn } from '../io/read-text.js';
import { median } from '../statistics/order.js';
import { CALIBRATION } from './calibration.js';
import type { BenchCase, CaseFacts } from './cases.js';
import {
  type BenchRun,
  LOOKS,
  type OnRound,
  ROUNDS,
  type Round,
  resultOf,
  runOf,
  SLICE_MS,
  SLICES,
} from './measure.js';
import { Probe } from './probe.js';
import { holdToSameCore } from './same-core.js';
import { isComparable } from './saved-run.js';
import type { Evidence } from './verdict.js';

interface PairedRound {
  readonly facts: readonly Record<string, CaseFacts>[];
  /** By case: the current build's timings, and its time over the earlier build's in each slice. */
  readonly timings: readonly (Round & { readonly ratios: number[] })[];
}

/** Two fresh processes take turns a millisecond at a time, so both meet the same noise. */
async function timePair(roots: readonly string[], names: readonly string[], round: number): Promise<PairedRound> {
  const probes = roots.map((root) => new Probe(root));
  try {
    const facts = await Promise.all(probes.map((probe) => probe.prepare(names)));
    holdToSameCore(probes.map(({ pid }) => pid));
    const timings = names.map(() => ({
      samples: [] as number[],
      slices: [] as Round['slices'],
      ratios: [] as number[],
    }));
    for (let slice = 0; slice < SLICES; slice++) {
      const besideNs = median(await probes[0].time(CALIBRATION, SLICE_MS));
      for (const [place, name] of names.entries()) {
        const samples: number[][] = [];
        for (const side of (round + slice) % 2 === 0 ? [0, 1] : [1, 0])
          if (facts[side][name]) samples[side] = await probes[side].time(name, SLICE_MS);
        timings[place].samples.push(...samples[0]);
        timings[place].slices.push({ ns: median(samples[0]), besideNs });
        if (samples[1]) timings[place].ratios.push(median(samples[0]) / median(samples[1]));
      }
    }
    return { facts, timings };
  } finally {
    for (const probe of probes) probe.close();
  }
}

/** Times two builds against each other, for longer if that leaves `doubt`. The run returned is the current build's. */
export async function timeSideBySide(
  roots: readonly [current: string, earlier: string],
  cases: readonly BenchCase[],
  doubt: (evidence: readonly Evidence[]) => boolean,
  warn: Warn,
  onRound?: OnRound,
): Promise<{ run: BenchRun; evidence: Evidence[] }> {
  const names = cases.map(({ name }) => name);
  onRound?.(0, ROUNDS);
  const rounds = [await timePair(roots, names, 0)];
  const [now, then] = rounds[0].facts;
  const comparable = names.filter((name) => isComparable(name, now[name].digest, then[name]?.digest, warn));
  let evidence: Evidence[] = [];
  for (const total of LOOKS) {
    while (rounds.length < total) {
      onRound?.(rounds.length, total);
      rounds.push(await timePair(roots, names, rounds.length));
    }
    evidence = comparable.map((name) => ({
      name,
      after: rounds.map(({ timings }) => Math.log(median(timings[names.indexOf(name)].ratios))),
      passesBefore: then[name].passes,
      passesAfter: now[name].passes,
    }));
    if (!doubt(evidence)) break;
  }
  onRound?.(rounds.length, rounds.length);
  const results = cases.map((each, place) =>
    resultOf(
      each,
      now[each.name],
      rounds.map(({ timings }) => timings[place]),
    ),
  );
  return { run: runOf(results, now[CALIBRATION].digest), evidence };
}
