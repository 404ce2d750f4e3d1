// The paper's claims in our words, each with its test. Programs index them, so a new one goes last.
import { PAPER_GUARANTEE } from '../../model/guarantee.js';
import * as design from './design.js';
import { above, atMost, below, describe, type Finding, judge, type Measure, within } from './evidence.js';
import { leastHingeBudget, leastMissRate, SLOTS } from './long-run-optima.js';
import {
  absolute,
  arrival,
  budgetGap,
  difference,
  inTheLimit,
  labelled,
  lightMisses,
  qoeGap,
  type Sample,
  shortfall,
  standing,
  worstMisses,
} from './measures.js';
import { longRunGain, percentAbove, type ReferenceName, referenceFor } from './references.js';
import type { Runs, Trials } from './trials.js';

export interface Statement {
  readonly figure: string;
  readonly claim: string;
  readonly test: string;
  readonly reference: string;
  /** True where the findings do not rest on runs of ABS at our V. */
  readonly freeOfV?: boolean;
  findings(trials: Trials): Finding[];
  context?(trials: Trials): string[];
}

const { ARRIVED, BASE, RATES, STARTS, STEPS } = design;
/** "Close to the optimum", in percent of its QoE. */
const CLOSE = 2;
const MISS_PERCENT = 100 * PAPER_GUARANTEE.missRate;

const STATIC = 'OPT-SS* in the long run';
const STATIC_EXACT = 'OPT-SS in the long run, which keeps the 95% guarantee at every pair of rates';

function qoeInTheLimit(runs: Runs): Finding {
  return inTheLimit((place) => qoeGap(runs, runs.quarter(place)), within(CLOSE));
}

function budgetInTheLimit(runs: Runs): Finding {
  return inTheLimit((place) => budgetGap(runs, runs.quarter(place)), within(0.5));
}

/** Figures 2 and 3 of the paper show both the QoE and the sharing converge. */
function eachConverges(all: readonly Runs[]): Finding[] {
  return [qoeInTheLimit, budgetInTheLimit].flatMap((find) =>
    all.map((runs) => {
      const finding = find(runs);
      return { ...finding, text: `${runs.variant.label}: ${finding.text}` };
    }),
  );
}

function besideOptSs(runs: Runs): string {
  const [gap, misses] = [qoeGap(runs, runs.end, 'static-exact'), lightMisses(runs.end)].map(describe);
  const optimum = referenceFor(BASE, 'static-exact').qoe.toFixed(2);
  return `At ${BASE.label} OPT-SS scores ${optimum}. ABS against it, in the same quarter: ${gap}, ${misses}.`;
}

function belowDynamic(variant: design.Variant, name: ReferenceName): Measure {
  const values = percentAbove(referenceFor(variant, name).qoe, referenceFor(variant, 'dynamic').qoe);
  return { name: `${variant.label}:`, values, unit: '%', signed: true };
}

function soonerThanModerate(trials: Trials, variant: design.Variant): Finding {
  const [own, moderate] = [variant, STEPS.moderate].map((each) => arrival(trials.long(each)));
  return judge(difference('arrival, less that of 0.01:', own, moderate), below(0));
}

function nearerThanLarge(trials: Trials, variant: design.Variant): Finding {
  const distance = (runs: Runs, place: number): Sample => absolute(qoeGap(runs, runs.quarter(place)));
  const [own, large] = [trials.long(variant), trials.long(STEPS.large)];
  return inTheLimit(
    (place) => difference('distance from it, less that of 0.1:', distance(own, place), distance(large, place)),
    below(0),
  );
}

function stepContext(trials: Trials, variant: design.Variant): string[] {
  return [
    `It ${describe(arrival(trials.long(variant)))}.`,
    standing(trials.short(variant)),
    standing(trials.long(variant)),
  ];
}

function adapts(figure: string, what: string, variant: design.Variant): Statement {
  return {
    figure,
    claim: `ABS adapts to a change in ${what}.`,
    test: `At the end of the figure the light budget is nearer the new optimum's than it is with no change, and QoE is within ${CLOSE}% of it.`,
    reference: `${STATIC}, at the new ${what}`,
    findings(trials) {
      const runs = trials.short(variant);
      const [moved, unmoved] = [runs, trials.short(BASE)].map(({ end }) => absolute(budgetGap(runs, end)));
      return [
        judge(difference("budget's distance, less that with no change:", moved, unmoved), below(0)),
        judge(qoeGap(runs, runs.end), within(CLOSE)),
      ];
    },
    context(trials) {
      const runs = trials.short(variant);
      return [standing(runs), `Against the new optimum's: ${describe(budgetGap(runs, runs.end))}.`];
    },
  };
}

export const STATEMENTS: readonly Statement[] = [
  {
    figure: '2',
    claim: 'After about 150 hyperperiods ABS is close to the static optimum.',
    test: `QoE over hyperperiods 141 to 160 is within ${CLOSE}% of it.`,
    reference: STATIC,
    findings: (trials) => [judge(qoeGap(trials.short(BASE), trials.short(BASE).between(140, 160)), within(CLOSE))],
    context(trials) {
      const [runs, hindsight] = [trials.short(BASE), trials.hindsight()];
      const values = runs.between(140, 160).map(({ qoe }, seed) => percentAbove(qoe, hindsight[seed]));
      return [
        standing(runs, 140, 160),
        `An optimum solved in hindsight over 3,000 periods tends to be lower, since the unluckiest client sets its budget. Against that: ${describe({ name: 'QoE', values, unit: '%', signed: true })}.`,
        `We chose V = ${design.OUR_V} because it gives this pace, so the verdict shows that some V bears the claim out.`,
      ];
    },
  },
  {
    figure: '2',
    claim: 'ABS converges to the static optimum.',
    test: `At the end of a long run QoE is within ${CLOSE}% of it, the light budget within half a slot, and the shortfall within the allowance.`,
    reference: STATIC,
    findings(trials) {
      const runs = trials.long(BASE);
      return [
        qoeInTheLimit(runs),
        budgetInTheLimit(runs),
        inTheLimit((place) => shortfall(runs.quarter(place)), atMost(1)),
      ];
    },
    context: (trials) => [standing(trials.short(BASE)), standing(trials.long(BASE))],
  },
  {
    figure: '2',
    claim: 'It does so from any initial sharing.',
    test: `At the end of a long run the three starts' QoE lies within 1% of one another. Each is within ${CLOSE}% of the optimum, with a light budget within half a slot.`,
    reference: STATIC,
    findings(trials) {
      const starts = STARTS.map((start) => trials.long(start));
      const spread = (place: number): Sample => {
        const readings = starts.map((runs) => runs.quarter(place));
        const bySeed = readings[0].map((_, seed) => readings.map((each) => each[seed].qoe));
        const values = bySeed.map((qoes) => percentAbove(Math.max(...qoes), Math.min(...qoes)));
        return { name: 'spread', values, unit: '%' };
      };
      return [inTheLimit(spread, atMost(1)), ...eachConverges(starts)];
    },
  },
  {
    figure: '3',
    claim: 'It does so at any arrival rates.',
    test: `At each pair of rates QoE ends a long run within ${CLOSE}% of the optimum, and the light budget within half a slot.`,
    reference: STATIC,
    findings: (trials) => eachConverges(RATES.map((variant) => trials.long(variant))),
    context(trials) {
      const ratios = RATES.map((variant) => describe(labelled(variant, shortfall(trials.long(variant).end))));
      return [`${ratios.join('; ')}.`];
    },
  },
  {
    figure: '4',
    claim: 'ABS lets all clients meet Qmin.',
    test: `At each pair of rates the worst client misses at most ${MISS_PERCENT}% at the end of the figure, as OPT-SS counts misses. The worst of many clients is unlucky as well, so the light cells as a whole are held to it too, from hyperperiod 151.`,
    reference: STATIC_EXACT,
    findings: (trials) => [
      ...RATES.map((variant) => judge(labelled(variant, worstMisses(trials.short(variant))), atMost(MISS_PERCENT))),
      judge(
        labelled(BASE, lightMisses(trials.short(BASE).between(150, design.FIGURE_HYPERPERIODS))),
        atMost(MISS_PERCENT),
      ),
    ],
    context: (trials) => [besideOptSs(trials.short(BASE)), 'The last claim asks the same of a long run.'],
  },
  {
    figure: '4',
    claim: 'The static optimum is comparable to the dynamic one.',
    test: 'At each pair of rates it is within 5%.',
    reference: 'OPT-SS against OPT in the long run, as Section IV defines the two optimal policies',
    freeOfV: true,
    findings: () => RATES.map((variant) => judge(belowDynamic(variant, 'static-exact'), within(5))),
    context: () => [
      `The hinge costs static sharing more. OPT-SS* against the same: ${RATES.map((variant) => describe(belowDynamic(variant, 'static'))).join('; ')}.`,
    ],
  },
  {
    figure: '4',
    claim: 'The gain of dynamic sharing shrinks with the imbalance.',
    test: 'It falls at every step toward equal rates.',
    reference: 'OPT against no sharing, both in the long run',
    freeOfV: true,
    findings: () =>
      RATES.slice(1).map((variant, place) => {
        const values = longRunGain(variant, 'dynamic') - longRunGain(RATES[place], 'dynamic');
        return judge({ name: `to ${variant.label}:`, values, unit: ' points', signed: true }, below(0));
      }),
    context: () => [`The gains are ${RATES.map((each) => `${longRunGain(each, 'dynamic').toFixed(1)}%`).join(', ')}.`],
  },
  {
    figure: '4',
    claim: 'ABS improves on no sharing.',
    test: 'At each pair of unequal rates the gain at the end of the figure is above 0.',
    reference: 'the no-sharing optimum on the same packets',
    findings: (trials) =>
      RATES.slice(0, -1).map((variant) =>
        judge({ name: `${variant.label}:`, values: trials.gains(variant), unit: '%', signed: true }, above(0)),
      ),
  },
  {
    figure: '4',
    claim: 'Without sharing, Qmin = 0.3 is sometimes infeasible.',
    test: `At ${BASE.label} a heavy cell misses more than ${MISS_PERCENT}% of its packets, however it allocates.`,
    reference: 'the 95% guarantee in the long run',
    freeOfV: true,
    findings() {
      const values = 100 * leastMissRate(design.finalLoads(BASE).heavy, SLOTS);
      return [judge({ name: 'it misses at least', values, unit: '%' }, above(MISS_PERCENT))];
    },
    context() {
      const infeasible = RATES.filter((variant) => leastHingeBudget(design.finalLoads(variant).heavy) > SLOTS);
      return [`Without sharing the hinge is infeasible at ${infeasible.map(({ label }) => label).join(', ')}.`];
    },
  },
  {
    figure: '5',
    claim: 'A step of 0.1 is quick but falls well short.',
    test: `It comes within ${ARRIVED}% of the optimum sooner than 0.01, and ends a long run more than ${CLOSE}% below it.`,
    reference: STATIC,
    findings(trials) {
      const runs = trials.long(STEPS.large);
      return [soonerThanModerate(trials, STEPS.large), judge(qoeGap(runs, runs.end), below(-CLOSE))];
    },
    context(trials) {
      const { bySeed } = trials.long(STEPS.large);
      const alone = referenceFor(BASE, 'no-sharing').qoe;
      const collapsed = bySeed.filter(({ curve }) => curve[curve.length - 1].qoe < alone).length;
      return [
        ...stepContext(trials, STEPS.large),
        `Debts raise the prices, and with them the steps: ${collapsed} of ${bySeed.length} long runs end below no sharing. That takes time, so this verdict and the next depend on the length of the runs.`,
      ];
    },
  },
  {
    figure: '5',
    claim: 'A step of 0.0001 is more accurate but far too slow.',
    test: `It has not come within ${ARRIVED}% by the end of the figure, and ends a long run nearer the optimum than 0.1.`,
    reference: STATIC,
    findings: (trials) => [
      judge(arrival(trials.long(STEPS.small)), above(design.FIGURE_HYPERPERIODS)),
      nearerThanLarge(trials, STEPS.small),
    ],
    context: (trials) => [
      standing(trials.long(STEPS.small)),
      'The claim above has the step of 0.1 that it is set against.',
    ],
  },
  {
    figure: '5',
    claim: 'A step of 0.01 gets close in reasonable time.',
    test: `It comes within ${ARRIVED}% by hyperperiod 200, and ends a long run within ${CLOSE}%.`,
    reference: STATIC,
    findings(trials) {
      const runs = trials.long(STEPS.moderate);
      return [judge(arrival(runs), atMost(200)), qoeInTheLimit(runs)];
    },
    context: (trials) => [standing(trials.short(STEPS.moderate)), standing(trials.long(STEPS.moderate))],
  },
  {
    figure: '5',
    claim: 'A falling step is both quick and precise.',
    test: `It arrives sooner than 0.01, and ends a long run nearer the optimum than 0.1, and within ${CLOSE}% of it.`,
    reference: STATIC,
    findings: (trials) => [
      soonerThanModerate(trials, STEPS.falling),
      nearerThanLarge(trials, STEPS.falling),
      qoeInTheLimit(trials.long(STEPS.falling)),
    ],
    context: (trials) => stepContext(trials, STEPS.falling),
  },
  adapts('6', 'arrivals', design.ARRIVAL_CHANGE),
  adapts('7', 'capacity', design.CAPACITY_CHANGE),
  {
    figure: 'V',
    claim: 'A larger V means longer debt queues (Section V).',
    test: "The light cells' mean debt at the end of the figure rises with V, at a step of 0.01 / V.",
    reference: 'ABS at a smaller V, on the same packets',
    freeOfV: true,
    findings(trials) {
      const debt = (variant: design.Variant): Sample => ({
        name: 'debt',
        values: trials.short(variant).bySeed.map(({ meanDebt }) => meanDebt),
        unit: '',
      });
      return design.WEIGHTS.slice(1).map((variant, place) => {
        const lower = design.WEIGHTS[place];
        return judge(difference(`from ${lower.label} to ${variant.label}:`, debt(variant), debt(lower)), above(0));
      });
    },
  },
  {
    figure: 'long-run',
    claim: 'In the long run ABS keeps the 95% guarantee (Theorem 1 with Lemma 1).',
    test: `At each pair of rates the light cells miss at most ${MISS_PERCENT}% at the end of a long run. A cell's clients are alike, so that is each one's chance of a miss.`,
    reference: STATIC_EXACT,
    findings: (trials) =>
      RATES.map((variant) =>
        inTheLimit(
          (place) => labelled(variant, lightMisses(trials.long(variant).quarter(place))),
          atMost(MISS_PERCENT),
        ),
      ),
    context(trials) {
      const worst = RATES.map((variant) => describe(labelled(variant, worstMisses(trials.long(variant)))));
      return [besideOptSs(trials.long(BASE)), `Of all cells, heavy ones included: ${worst.join('; ')}.`];
    },
  },
];
