import { type Estimate, estimate } from '../../statistics/student.js';
import * as design from './design.js';
import { longRunGain, type ReferenceName, referenceFor } from './references.js';
import { type Reading, type Runs, readingOf, type Trials } from './trials.js';

export interface Line {
  /** Lines of one series share a colour. Without one, a line is black. */
  readonly series?: string;
  /** What a reference line stands for; it is then dashed. */
  readonly reference?: string;
  readonly points: readonly (Estimate & { readonly x: number | string })[];
}

export interface Panel {
  readonly yTitle: string;
  /** `symlog` is logarithmic but for a linear stretch near 0. */
  readonly scale?: 'symlog';
  readonly lines: readonly Line[];
}

/** Panels one above the other, on one x axis. */
export interface Plot {
  readonly xTitle: string;
  readonly legendTitle?: string;
  readonly panels: readonly Panel[];
}

export interface Figure extends Plot {
  /** The stem of its files. */
  readonly id: string;
  readonly title: string;
  readonly caption: string;
}

/** Known before any run, so that the folder can be checked first. */
export const FIGURE_IDS = [
  'figure-2',
  'figure-3',
  'figure-4',
  'figure-5',
  'figure-6',
  'figure-7',
  'hyperperiod',
  'weight-v',
  'abs-plus',
  'long-run',
  'long-run-steps',
] as const;

const PANELS: Readonly<Record<keyof Reading, Omit<Panel, 'lines'> & { readonly limit?: number }>> = {
  qoe: { yTitle: 'QoE' },
  misses: { yTitle: "Light cells'\nmisses (%)", limit: 5 },
  shortfall: { yTitle: 'Their shortfall\n÷ allowance', scale: 'symlog', limit: 1 },
  budget: { yTitle: 'Their budget\n(slots)' },
};

const OPTIMUM_LABELS = { static: 'static optimum', dynamic: 'dynamic optimum', 'static-exact': 'OPT-SS' } as const;

function level(reference: string, value: number, from: number, to: number, series?: string): Line {
  return { series, reference, points: [from, to].map((x) => ({ x, ...estimate([value]) })) };
}

/** The long-run optimum as lines: one for all runs, one for each if their rates differ, or one on each side of a change. */
function optimumLines(all: readonly Runs[], name: 'static' | 'dynamic', key: 'qoe' | 'budget'): Line[] {
  const [{ variant: first, hyperperiods: end }] = all;
  const line = (variant: design.Variant, from: number, to: number, series?: string): Line =>
    level(OPTIMUM_LABELS[name], referenceFor(variant, name)[key], from, to, series);
  if (all.some(({ variant }) => variant.lightRate !== first.lightRate))
    return name === 'static' ? all.map(({ variant }) => line(variant, 0, end, variant.label)) : [];
  const changeAt = design.CHANGE_PERIOD / design.PAPER_HYPERPERIOD;
  return first.change ? [line(design.BASE, 0, changeAt), line(first, changeAt, end)] : [line(first, 0, end)];
}

/** Each variant's course against time, with the optima as lines. */
function overTime(all: readonly Runs[], xTitle = 'Hyperperiod'): Plot {
  const panels = (Object.keys(PANELS) as (keyof Reading)[]).map((key): Panel => {
    const { limit = 0, ...panel } = PANELS[key];
    const curves = all.map(
      ({ variant, hyperperiods, bySeed }): Line => ({
        series: variant.label,
        points: bySeed[0].curve.map((_, point, { length }) => ({
          x: ((point + 0.5) * hyperperiods) / length,
          ...estimate(bySeed.map(({ curve }) => readingOf([curve[point]])[key])),
        })),
      }),
    );
    const references =
      key === 'qoe' || key === 'budget'
        ? [...optimumLines(all, 'static', key), ...(key === 'qoe' ? optimumLines(all, 'dynamic', key) : [])]
        : [level('guarantee', limit, 0, all[0].hyperperiods)];
    return { ...panel, lines: [...curves, ...references] };
  });
  return { xTitle, panels };
}

function againstImbalance(trials: Trials): Plot {
  const line = (series: string, values: (variant: design.Variant) => number[]): Line => ({
    series,
    points: design.RATES.toReversed().map((variant) => ({
      x: Number((1 - 2 * (variant.lightRate ?? 0.1)).toFixed(1)),
      ...estimate(values(variant)),
    })),
  });
  const guarantee = (key: 'misses' | 'shortfall'): Panel => {
    const { limit = 0, ...panel } = PANELS[key];
    return {
      ...panel,
      lines: [
        line('ABS', (variant) => trials.short(variant).end.map((reading) => reading[key])),
        level('guarantee', limit, 0, 0.8),
      ],
    };
  };
  const gainLines = [
    line('ABS', (variant) => trials.gains(variant)),
    ...Object.entries(OPTIMUM_LABELS).map(([name, label]) =>
      line(label, (variant) => [longRunGain(variant, name as ReferenceName)]),
    ),
  ];
  return {
    xTitle: 'Imbalance: heavy less light arrival rate',
    panels: [
      { yTitle: 'Gain in QoE over\nno sharing (%)', lines: gainLines },
      guarantee('misses'),
      guarantee('shortfall'),
    ],
  };
}

export function drawUpFigures(trials: Trials): Figure[] {
  const changeAt = design.CHANGE_PERIOD / design.PAPER_HYPERPERIOD;
  const [light, , medium, , even] = design.RATES;
  const short = (variants: readonly design.Variant[], xTitle?: string): Plot =>
    overTime(
      variants.map((variant) => trials.short(variant)),
      xTitle,
    );
  const figure = (
    id: (typeof FIGURE_IDS)[number],
    title: string,
    legendTitle: string | undefined,
    plot: Plot,
    caption: string,
  ): Figure => ({
    id,
    title,
    caption,
    legendTitle,
    ...plot,
  });
  return [
    figure(
      'figure-2',
      'Figure 2: initial sharing',
      'Initial sharing of a light cell',
      short(design.STARTS),
      'ABS from three starts, with rates 0.1 / 0.9.',
    ),
    figure(
      'figure-3',
      'Figure 3: arrival rates',
      'Light / heavy rate',
      short([light, medium, even]),
      'ABS at three pairs of rates, each with its own static optimum. At equal rates no cell is light, and the same two are shown.',
    ),
    figure(
      'figure-4',
      'Figure 4: gain against imbalance',
      undefined,
      againstImbalance(trials),
      'Gain over no sharing: for ABS in the last quarter of a run, and for the optima in the long run. Below it is what ABS did to the guarantee in that quarter.',
    ),
    figure(
      'figure-5',
      'Figure 5: step size',
      'Step size η',
      short(Object.values(design.STEPS)),
      "The paper's three step sizes and a falling one, where t counts hyperperiods.",
    ),
    figure(
      'figure-6',
      'Figure 6: a change in arrivals',
      undefined,
      short([design.ARRIVAL_CHANGE]),
      `The rates go from 0.1 / 0.9 to 0.3 / 0.7 at hyperperiod ${changeAt}.`,
    ),
    figure(
      'figure-7',
      'Figure 7: a change in capacity',
      undefined,
      short([design.CAPACITY_CHANGE]),
      `At hyperperiod ${changeAt} the light cells fall from 10 to 7 Mbit/s and the heavy ones rise to 12.`,
    ),
    figure(
      'hyperperiod',
      'Hyperperiod length: no figure in the paper',
      undefined,
      short(design.HYPERPERIODS, 'Time, in units of 20 periods'),
      'The gradient sums prices over a hyperperiod, so a longer one takes fewer and larger steps.',
    ),
    figure(
      'weight-v',
      'The weight V: no figure in the paper',
      undefined,
      short(design.WEIGHTS),
      'With η = 0.01 / V, since prices grow with V. A smaller V gives the debts more say.',
    ),
    figure(
      'abs-plus',
      'abs-plus: our policy beside ABS',
      undefined,
      short([design.PAPERS, design.OURS]),
      'The same workload, and one exchange a hyperperiod for both.',
    ),
    figure(
      'long-run',
      'The long run: no figure in the paper',
      undefined,
      overTime(design.WEIGHTS_AT_PAPERS_STEP.map((variant) => trials.long(variant))),
      "ABS at each V that the claims are judged at, with the paper's step of 0.01 and rates 0.1 / 0.9.",
    ),
    figure(
      'long-run-steps',
      'Step size in the long run: no figure in the paper',
      'Step size η',
      overTime(Object.values(design.STEPS).map((variant) => trials.long(variant))),
      'The runs of Figure 5, continued.',
    ),
  ];
}
