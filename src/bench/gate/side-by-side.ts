import type { Warn } from '../../io/files/read-text.js';
import { median } from '../../statistics/order.js';
import type { CaseFacts, CaseLabel } from '../cases/case.js';
import { type BenchRun, CaseTiming, resultOf, runOf } from '../results.js';
import { CALIBRATION } from '../timing/calibration.js';
import { LOOKS, type OnRound, ROUNDS } from '../timing/measure.js';
import { holdToSameCore, Rig, type Side } from '../timing/rig.js';
import { SLICES, type SlicePlan, type Times } from '../timing/slices.js';
import { comparableCases } from './comparable.js';
import { type Evidence, factsInEvidence } from './verdict.js';

/** One case in one round, now and then. The earlier side's has no slices if it lacks the case. */
export type Pair = readonly [now: CaseTiming, then: CaseTiming];

interface PairedRound {
  readonly facts: readonly Record<string, CaseFacts>[];
  readonly plans: ReadonlyMap<string, SlicePlan>;
  readonly pairs: ReadonlyMap<string, Pair>;
}

/** Fresh processes take turns a slice at a time, so both sides meet the same noise. */
async function timePair(
  sides: readonly Side[],
  cases: readonly CaseLabel[],
  before: readonly PairedRound[],
): Promise<PairedRound> {
  const rigs = sides.map((side) => new Rig(side));
  try {
    await Promise.all(rigs.map((rig) => rig.prepare(cases)));
    holdToSameCore(rigs.flatMap(({ pids }) => pids));
    const plans = before[0]?.plans ?? (await rigs[0].plan(cases.filter(({ name }) => rigs[0].facts[name])));
    const pairs = new Map(
      [...plans].map(([name, plan]): [string, Pair] => [name, [new CaseTiming(plan), new CaseTiming(plan)]]),
    );
    for (let slice = 0; slice < SLICES; slice++) {
      const calibration = await rigs[0].time(CALIBRATION, 1);
      for (const [name, pair] of pairs) {
        for (const side of (before.length + slice) % 2 === 0 ? [0, 1] : [1, 0])
          if (rigs[side].facts[name])
            pair[side].add(await rigs[side].time(name, pair[side].plan.milliseconds), calibration);
      }
    }
    return { facts: rigs.map(({ facts }) => facts), plans, pairs };
  } finally {
    for (const rig of rigs) rig.close();
  }
}

/** For each round, the median over its slices of the time now over the time then. */
export function pairedEvidence(name: string, pairs: readonly Pair[]): Evidence {
  const ratios = (statistic: keyof Times): number[] =>
    pairs.map(([now, then]) =>
      Math.log(median(now.slices.map((times, slice) => times[statistic] / then.slices[slice][statistic]))),
    );
  return { name, after: ratios('median'), mean: { after: ratios('mean') }, tail: { after: ratios('tail') } };
}

/** Times two sides against each other, for longer if that leaves `doubt`. The run returned is the current side's. */
export async function timeSideBySide(
  sides: readonly [current: Side, earlier: Side],
  cases: readonly CaseLabel[],
  doubt: (evidence: readonly Evidence[]) => boolean,
  warn: Warn,
  onRound?: OnRound,
): Promise<{ run: BenchRun; evidence: Evidence[] }> {
  onRound?.(0, ROUNDS);
  const rounds = [await timePair(sides, cases, [])];
  const [now, then] = rounds[0].facts;
  const pairsOf = (name: string): Pair[] => rounds.map(({ pairs }) => pairs.get(name) as Pair);
  const timed = cases.filter(({ name }) => now[name]);
  const comparable = comparableCases(
    timed.map((each) => ({ ...each, ...now[each.name] })),
    (name) => then[name]?.digest,
    warn,
  );
  let evidence: Evidence[] = [];
  for (const total of LOOKS) {
    while (rounds.length < total) {
      onRound?.(rounds.length, total);
      rounds.push(await timePair(sides, cases, rounds));
    }
    evidence = comparable.map(({ name }) => ({
      ...pairedEvidence(name, pairsOf(name)),
      ...factsInEvidence(then[name], now[name]),
    }));
    if (!doubt(evidence)) break;
  }
  onRound?.(rounds.length, rounds.length);
  const currentOf = (name: string): CaseTiming[] => pairsOf(name).map(([current]) => current);
  const results = timed.map((each) => resultOf(each, now[each.name], currentOf(each.name)));
  return { run: runOf(results, now[CALIBRATION].digest), evidence };
}
