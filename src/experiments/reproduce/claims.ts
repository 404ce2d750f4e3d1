import { estimate, mean } from '../../statistics/student.js';
import * as design from './design.js';
import { ARRIVED, CLOSE, Evidence, type Finding } from './evidence.js';
import { gains } from './figures.js';
import type { Trials } from './trials.js';

export interface Claim {
  readonly claim: string;
  /** The figure that it is tested on. */
  readonly figure: string;
  readonly test: string;
  /** `holds` if every finding passes, and `does not hold` if none does. */
  readonly verdict: 'holds' | 'partly' | 'does not hold';
  readonly findings: readonly Finding[];
}

function verdictOf(findings: readonly Finding[]): Claim['verdict'] {
  return findings.every(({ passes }) => passes)
    ? 'holds'
    : findings.some(({ passes }) => passes)
      ? 'partly'
      : 'does not hold';
}

type Statement = readonly [figure: string, claim: string, test: string, findings: Finding[]];

function convergenceClaims(trials: Trials, evidence: Evidence): Statement[] {
  const { BASE, RATES, STARTS } = design;
  const around150 = mean(
    evidence.curve(BASE).slice(140 / design.HYPERPERIODS_PER_POINT, 160 / design.HYPERPERIODS_PER_POINT),
  );
  const [budget, best] = [evidence.end(BASE, 'budget'), evidence.optimum(BASE, 'static', 'budget')];
  const ends = STARTS.map((start) => evidence.end(start, 'qoe'));
  const spread = 100 * (Math.max(...ends) / Math.min(...ends) - 1);
  const worstMisses = (variant: design.Variant): Finding => {
    const rate = 100 * mean(trials.of(variant).map(({ worstMissRate }) => worstMissRate));
    return { text: `${variant.label}: ${rate.toFixed(1)}%`, passes: rate <= 5 };
  };
  return [
    [
      '2',
      'After about 150 hyperperiods ABS is close to the static optimum.',
      `QoE over hyperperiods 141 to 160 is within ${CLOSE}% of it.`,
      [evidence.close(BASE, '', around150)],
    ],
    [
      '2',
      'ABS converges to the static optimum.',
      `At the end QoE is within ${CLOSE}% of it, the light budget within half a slot, and (9) is kept.`,
      [
        evidence.close(BASE),
        { text: `budget ${budget.toFixed(1)} against ${best.toFixed(1)}`, passes: Math.abs(budget - best) <= 0.5 },
        evidence.keepsHinge(BASE),
      ],
    ],
    [
      '2',
      'It does so from any initial sharing.',
      `The three starts end within 1% of one another, and each within ${CLOSE}% of the optimum.`,
      [
        { text: `${spread.toFixed(1)}% apart`, passes: spread <= 1 },
        ...STARTS.map((start) => evidence.close(start, `${start.label}: `)),
      ],
    ],
    [
      '3',
      'It does so at any arrival rates.',
      `At each pair of rates QoE ends within ${CLOSE}% of the optimum.`,
      RATES.map((variant) => evidence.close(variant, `${variant.label}: `)),
    ],
    [
      '4',
      'ABS lets all clients meet Qmin.',
      'At each pair of rates the worst client misses at most 5% at the end.',
      RATES.map(worstMisses),
    ],
  ];
}

function gainClaims(trials: Trials, evidence: Evidence): Statement[] {
  const { RATES } = design;
  const comparable = (variant: design.Variant): Finding => {
    const gap = 100 * (1 - evidence.optimum(variant) / evidence.optimum(variant, 'dynamic'));
    return { text: `${variant.label}: ${gap.toFixed(1)}% below`, passes: gap <= 5 };
  };
  const dynamicGains = RATES.map((variant) => mean(gains(trials, variant, 'dynamic')));
  const improves = (variant: design.Variant): Finding => {
    const { mean: gain, halfWidth } = estimate(gains(trials, variant, 'abs'));
    return { text: `${variant.label}: ${gain.toFixed(1)}%`, passes: gain - (halfWidth ?? Infinity) > 0 };
  };
  const infeasible = RATES.filter((variant) => trials.of(variant).every((trial) => !trial.feasibleWithoutSharing)).map(
    ({ label }) => label,
  );
  return [
    [
      '4',
      'The static optimum is comparable to the dynamic one.',
      'At each pair of rates it is within 5%.',
      RATES.map(comparable),
    ],
    [
      '4',
      'The gain of dynamic sharing shrinks with the imbalance.',
      'It falls at every step toward equal rates.',
      [
        {
          text: dynamicGains.map((gain) => `${gain.toFixed(1)}%`).join(', '),
          passes: dynamicGains.every((gain, place) => place === 0 || gain < dynamicGains[place - 1]),
        },
      ],
    ],
    [
      '4',
      'ABS improves on no sharing.',
      "At each pair of unequal rates the gain's 95% interval lies above 0.",
      RATES.slice(0, -1).map(improves),
    ],
    [
      '4',
      'Without sharing, Qmin = 0.3 is sometimes infeasible.',
      'At some pair of rates (9) is proven infeasible for every seed.',
      [{ text: `infeasible at ${infeasible.join(', ') || 'none'}`, passes: infeasible.length > 0 }],
    ],
  ];
}

function tuningClaims(trials: Trials, evidence: Evidence): Statement[] {
  const { large, moderate, small, falling } = design.STEPS;
  const distance = (variant: design.Variant): number => Math.abs(evidence.excess(variant));
  const nearer = (variant: design.Variant, other: design.Variant): Finding => ({
    text: `ends ${distance(variant).toFixed(1)}% from the optimum, against ${distance(other).toFixed(1)}%`,
    passes: distance(variant) < distance(other),
  });
  const never = evidence.arrival(small) === Infinity;
  const adapts = (variant: design.Variant): Finding[] => {
    const before = evidence.end(design.BASE, 'budget');
    const [after, wanted] = [evidence.end(variant, 'budget'), evidence.optimum(variant, 'static', 'budget')];
    const text = `budget ${after.toFixed(1)}, against ${before.toFixed(1)} with no change and ${wanted.toFixed(1)} at the new optimum`;
    return [
      { text, passes: Math.abs(after - wanted) < Math.abs(before - wanted) },
      evidence.close(variant),
      evidence.keepsHinge(variant),
    ];
  };
  const debts = design.WEIGHTS.map((variant) => mean(trials.of(variant).map(({ meanDebt }) => meanDebt)));
  return [
    [
      '5',
      'A step of 0.1 is quick but falls well short.',
      `It comes within ${ARRIVED}% of the optimum sooner than 0.01, and ends more than ${CLOSE}% below it.`,
      [evidence.sooner(large, moderate), { ...evidence.close(large), passes: evidence.excess(large) < -CLOSE }],
    ],
    [
      '5',
      'A step of 0.0001 is more accurate but far too slow.',
      `It has not come within ${ARRIVED}% by the end, and ends nearer the optimum than 0.1. Its accuracy in the limit is beyond this run.`,
      [
        { text: never ? 'has not arrived' : `arrives by hyperperiod ${evidence.arrival(small)}`, passes: never },
        nearer(small, large),
      ],
    ],
    [
      '5',
      'A step of 0.01 gets close in reasonable time.',
      `It comes within ${ARRIVED}% by hyperperiod 200, and ends within ${CLOSE}%.`,
      [
        { text: `arrives by hyperperiod ${evidence.arrival(moderate)}`, passes: evidence.arrival(moderate) <= 200 },
        evidence.close(moderate),
      ],
    ],
    [
      '5',
      'A falling step is both quick and precise.',
      'It arrives sooner than 0.01, and ends nearer the optimum than 0.1.',
      [evidence.sooner(falling, moderate), nearer(falling, large)],
    ],
    [
      '6',
      'ABS adapts to a change in arrivals.',
      `At the end the light budget has moved toward the new optimum's, QoE is within ${CLOSE}% of it, and (9) is kept.`,
      adapts(design.ARRIVAL_CHANGE),
    ],
    [
      '7',
      'ABS adapts to a change in capacity.',
      `At the end the light budget has moved toward the new optimum's, QoE is within ${CLOSE}% of it, and (9) is kept.`,
      adapts(design.CAPACITY_CHANGE),
    ],
    [
      'V',
      'A larger V means longer debt queues (Section V).',
      "The light cells' mean final debt rises with V.",
      [
        {
          text: debts.map((debt) => debt.toFixed(1)).join(', '),
          passes: debts.every((debt, place) => place === 0 || debt > debts[place - 1]),
        },
      ],
    ],
  ];
}

/** The claims of the paper's Section VI, in our words, each judged by a stated test on the trials. */
export function judgeClaims(trials: Trials): Claim[] {
  const evidence = new Evidence(trials);
  return [convergenceClaims, gainClaims, tuningClaims]
    .flatMap((group) => group(trials, evidence))
    .map(([figure, claim, test, findings]) => ({ claim, figure, test, verdict: verdictOf(findings), findings }));
}
