import { type Estimate, estimate } from '../../statistics/student.js';
import * as design from './design.js';
import type { Reading, Trial } from './trial-worker.js';
import type { Trials } from './trials.js';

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

const PANELS: Readonly<Record<keyof Reading, Omit<Panel, 'lines'> & { readonly limit?: number }>> = {
  qoe: { yTitle: 'QoE' },
  misses: { yTitle: "Light cells'\nmisses (%)", limit: 5 },
  shortfall: { yTitle: 'Their shortfall\n÷ allowance', scale: 'symlog', limit: 1 },
  budget: { yTitle: 'Their budget\n(slots)' },
};

function level(reference: string, values: readonly number[], from: number, to: number, series?: string): Line {
  return { series, reference, points: [from, to].map((x) => ({ x, ...estimate(values) })) };
}

/** Each variant's course against time, with the optima as lines. */
function overTime(trials: Trials, variants: readonly design.Variant[], xTitle = 'Hyperperiod'): Plot {
  const end = trials.of(variants[0])[0].curve.length * design.HYPERPERIODS_PER_POINT;
  const [first] = variants;
  const changeAt = first.set && first.ownOptima ? design.CHANGE_PERIOD / design.PAPER_HYPERPERIOD : 0;
  const apart = variants.length > 1 && variants.every(({ ownOptima }) => ownOptima);
  const optima = (key: keyof Reading, name: 'static' | 'dynamic'): Line[] => {
    const reference = name === 'static' ? 'static optimum' : 'dynamic optimum';
    const values = (variant: design.Variant): number[] => trials.optimum(variant, name).map((reading) => reading[key]);
    if (apart)
      return name === 'static'
        ? variants.map((variant) => level(reference, values(variant), 0, end, variant.label))
        : [];
    return [
      ...(changeAt > 0 ? [level(reference, values(design.BASE), 0, changeAt)] : []),
      level(reference, values(first), changeAt, end),
    ];
  };
  const panels = (Object.keys(PANELS) as (keyof Reading)[]).map((key): Panel => {
    const { limit, ...panel } = PANELS[key];
    const curves = variants.map((variant): Line => {
      const runs = trials.of(variant);
      return {
        series: variant.label,
        points: runs[0].curve.map((_, point) => ({
          x: (point + 0.5) * design.HYPERPERIODS_PER_POINT,
          ...estimate(runs.map(({ curve }) => curve[point][key])),
        })),
      };
    });
    const references =
      limit === undefined
        ? [...optima(key, 'static'), ...(key === 'qoe' ? optima(key, 'dynamic') : [])]
        : [level('guarantee', [limit], 0, end)];
    return { ...panel, lines: [...curves, ...references] };
  });
  return { xTitle, panels };
}

/** By seed: percent above the no-sharing optimum. */
export function gains(trials: Trials, variant: design.Variant, of: 'static' | 'dynamic' | 'abs'): number[] {
  const scores = of === 'abs' ? trials.of(variant).map(({ end }) => end) : trials.optimum(variant, of);
  return trials.optimum(variant, 'no-sharing').map(({ qoe }, seed) => (100 * (scores[seed].qoe - qoe)) / Math.abs(qoe));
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
        line('ABS', (variant) => trials.of(variant).map((trial: Trial) => trial.end[key])),
        level('guarantee', [limit], 0, 0.8),
      ],
    };
  };
  const labels = { abs: 'ABS', static: 'static optimum', dynamic: 'dynamic optimum' } as const;
  const gainLines = (['abs', 'static', 'dynamic'] as const).map((of) =>
    line(labels[of], (variant) => gains(trials, variant, of)),
  );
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
  const figure = (id: string, title: string, legendTitle: string | undefined, plot: Plot, caption: string): Figure => ({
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
      overTime(trials, design.STARTS),
      'ABS from three starts, with rates 0.1 / 0.9.',
    ),
    figure(
      'figure-3',
      'Figure 3: arrival rates',
      'Light / heavy rate',
      overTime(trials, [light, medium, even]),
      'ABS at three pairs of rates, each with its own static optimum. At equal rates no cell is light, and the same two are shown.',
    ),
    figure(
      'figure-4',
      'Figure 4: gain against imbalance',
      undefined,
      againstImbalance(trials),
      'Gain over the no-sharing optimum in the scored periods, and what ABS did to the guarantee in them.',
    ),
    figure(
      'figure-5',
      'Figure 5: step size',
      'Step size η',
      overTime(trials, Object.values(design.STEPS)),
      "The paper's three step sizes and a falling one, where t counts hyperperiods.",
    ),
    figure(
      'figure-6',
      'Figure 6: a change in arrivals',
      undefined,
      overTime(trials, [design.ARRIVAL_CHANGE]),
      `The rates go from 0.1 / 0.9 to 0.3 / 0.7 at hyperperiod ${changeAt}.`,
    ),
    figure(
      'figure-7',
      'Figure 7: a change in capacity',
      undefined,
      overTime(trials, [design.CAPACITY_CHANGE]),
      `At hyperperiod ${changeAt} the light cells fall from 10 to 7 Mbit/s and the heavy ones rise to 12.`,
    ),
    figure(
      'hyperperiod',
      'Hyperperiod length: no figure in the paper',
      undefined,
      overTime(trials, design.HYPERPERIODS, 'Time, in units of 20 periods'),
      'The gradient sums prices over a hyperperiod, so a longer one takes fewer and larger steps.',
    ),
    figure(
      'weight-v',
      'The weight V: no figure in the paper',
      undefined,
      overTime(trials, design.WEIGHTS),
      'With η = 0.01 / V, since prices grow with V. A smaller V gives the debts more say.',
    ),
    figure(
      'abs-plus',
      'abs-plus: our policy beside ABS',
      undefined,
      overTime(trials, [design.PAPERS, design.OURS]),
      'The same workload, and one exchange a hyperperiod for both.',
    ),
  ];
}
