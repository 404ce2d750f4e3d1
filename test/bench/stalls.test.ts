// The gate's verdict on seeded timings from a made-up machine, which drifts and interrupts whatever is running.
import { describe, expect, test } from 'vitest';
import { evidenceAgainstSaved } from '../../dist/bench/gate/saved-run.js';
import { pairedEvidence } from '../../dist/bench/gate/side-by-side.js';
import { judge, passesInDoubt } from '../../dist/bench/gate/verdict.js';
import { CaseTiming, resultOf } from '../../dist/bench/results.js';
import { batchFor } from '../../dist/bench/timing/batches.js';
import { planSlices, SLICES } from '../../dist/bench/timing/slices.js';
import { formatBench } from '../../dist/index.js';
import { randomStream } from '../../dist/scenario/random.js';

/** The mean time between the turns of 3 ms that another process takes. */
const [QUIET, BUSY, CROWDED] = [200e6, 8e6, 1.5e6];
const MACHINE = { cpu: 'made up', cores: 2, system: 'none', node: '20' };
const LABEL = { name: 'case', implementation: 'x', workload: 'x', clients: 1 };

function sliceOf(random, { ns, stallRate = 0, stallTimes = 500 }, luck, milliseconds, interruptionNs) {
  const batch = batchFor(ns);
  const samples = [];
  for (let spent = 0; spent < milliseconds * 1e6 || samples.length < 5; ) {
    let taken = ns * luck * (batch + (random() < stallRate * batch ? stallTimes - 1 : 0)) * (0.97 + 0.06 * random());
    // A timer's tick each millisecond, and the other process.
    if (random() < taken / 1e6) taken += 10_000 * random();
    if (random() < taken / interruptionNs) taken += 3e6;
    samples.push(taken / batch);
    spent += taken;
  }
  return { samples, batch };
}

function roundsOf(random, code, interruptionNs, count) {
  const plan = planSlices(new Map([['case', code.ns]])).get('case');
  return Array.from({ length: count }, () => {
    const [round, luck] = [new CaseTiming(plan), 0.96 + 0.08 * random()];
    for (let slice = 0; slice < SLICES; slice++)
      round.add(
        ...[
          [code, luck],
          [{ ns: 220 }, 1],
        ].map(([what, factor]) => sliceOf(random, what, factor, plan.milliseconds, interruptionNs)),
      );
    return round;
  });
}

const runOf = (rounds) => ({ machine: MACHINE, calibration: 'x', results: [resultOf(LABEL, { digest: 'x' }, rounds)] });

/** Against a file, the baseline is from a quiet machine. */
function alarms(runs, kind, code, interruptionNs) {
  const random = randomStream('stalls', kind, JSON.stringify(code), interruptionNs);
  let count = 0;
  for (let run = 0; run < runs; run++) {
    const [now, then] = [[], []];
    const look = (more) => {
      now.push(...roundsOf(random, code, interruptionNs, more));
      if (kind === 'ref' || then.length === 0)
        then.push(...roundsOf(random, { ns: code.ns }, kind === 'ref' ? interruptionNs : QUIET, more));
      const evidence =
        kind === 'ref'
          ? [
              pairedEvidence(
                'case',
                now.map((round, place) => [round, then[place]]),
              ),
            ]
          : evidenceAgainstSaved(runOf(now), runOf(then), () => {});
      return judge(evidence, 0.1, 2);
    };
    const first = look(8);
    if ((passesInDoubt(first, 0.1) ? look(16) : first)[0].reasons.length > 0) count++;
  }
  return count;
}

describe.each(['ref', 'file'])('against a %s', (kind) => {
  test.each([
    [100, QUIET],
    [100, BUSY],
    [1000, QUIET],
    [1000, BUSY],
    [20_000, QUIET],
  ])('one call in 1,000 taking 500 times %d ns is caught, with an interruption every %d ns', (ns, interruptionNs) => {
    const runs = ns > 1000 ? 3 : 20;
    expect(alarms(runs, kind, { ns, stallRate: 0.001 }, interruptionNs)).toBeGreaterThanOrEqual(0.9 * runs);
  });

  test.each([QUIET, BUSY, CROWDED])('an interruption every %d ns raises no alarm', (interruptionNs) => {
    expect([100, 1000].map((ns) => alarms(20, kind, { ns }, interruptionNs))).toEqual([0, 0]);
  });
});

test('a stall too small for the mean shows in the tail', () => {
  const random = randomStream('tail');
  const [now, then] = [0.002, 0].map((stallRate) =>
    roundsOf(random, { ns: 20_000, stallRate, stallTimes: 10 }, QUIET, 8),
  );
  expect(
    judge([
      pairedEvidence(
        'case',
        now.map((round, place) => [round, then[place]]),
      ),
    ])[0].reasons,
  ).toEqual(['tail']);
});

test('the mean is over all batches, and the worst is held against the period', () => {
  const round = new CaseTiming({ milliseconds: 1, tailShare: 0.1 });
  round.add({ samples: [1000, 1000, 1000, 2_501_000], batch: 10 }, { samples: [200] });
  const result = resultOf({ ...LABEL, implementation: 'period' }, { digest: 'x' }, [round, round]);
  expect(result).toMatchObject({ medianNs: 1000, meanNs: 626_000, worstNs: 25_010_000 });
  expect(formatBench({ machine: MACHINE, results: [result], periodMs: 20 }, 'markdown')).toMatch(
    /worst period.*over the deadline: 125/,
  );
});
