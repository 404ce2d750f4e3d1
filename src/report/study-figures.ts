import { isPeriodic } from '../experiments/rows/optima.js';
import type { Study } from '../experiments/study/study.js';
import { type PointSummary, runsByPoint, summarise } from '../experiments/study/summary.js';
import type { Warn } from '../io/files/read-text.js';
import { type ChartWithData, fileStem, writeFigures } from './charts/figure-files.js';
import {
  axisChart,
  convergenceCharts,
  exchangesChart,
  gapsChart,
  operatorCharts,
  type PointView,
  runtimeChart,
  spreadChart,
} from './charts/study-charts.js';
import { stylesFor } from './charts/styles.js';
import { type Gallery, partName } from './gallery.js';
import { valueText } from './number-text.js';
import { OPERATOR_GAIN } from './tables/operator-notes.js';
import { missRatesOf, pointLabel } from './tables/points.js';

/** A report shows this many charts of a kind; the table has every point. */
const MOST_CHARTS = 6;

interface PointChart extends Pick<Gallery, 'heading' | 'lead'> {
  readonly name: string;
  readonly chartsOf: (view: PointView) => ChartWithData | readonly ChartWithData[];
}

const GAPS: PointChart = {
  name: 'gaps',
  heading: 'Gaps',
  lead: 'How much less QoE each row has than the optimum, and whether it kept the guarantee. Below 0, a row scores more than the optimum.',
  chartsOf: gapsChart,
};

const POINT_CHARTS: readonly PointChart[] = [
  {
    name: 'convergence',
    heading: 'Convergence',
    lead: 'QoE from the first period, warm-up included. The optima are over the scored periods only.',
    chartsOf: convergenceCharts,
  },
  {
    name: 'operators',
    heading: "Each operator's gain",
    lead: `${OPERATOR_GAIN} Below 0, an operator gets less than that, though alone it may be unable to keep the guarantee.`,
    chartsOf: operatorCharts,
  },
  {
    name: 'spread',
    heading: 'Spread over clients',
    lead: "The marker is the median of the clients' mean qualities, the box holds the middle half, and the whisker reaches from the least to the highest. Each is averaged over seeds.",
    chartsOf: spreadChart,
  },
  {
    name: 'exchanges',
    heading: 'Cost of coordination',
    lead: 'An exchange is one renegotiation of what the operators lend each other. They are counted over the scored periods.',
    chartsOf: exchangesChart,
  },
  {
    name: 'runtime',
    heading: 'Runtime',
    lead: 'Wall time of one run, while others may have been running beside it.',
    chartsOf: runtimeChart,
  },
];

/** The names of a comparison's figures. It varies no setting, so they are known before it runs. */
export const COMPARISON_FIGURES = [GAPS, ...POINT_CHARTS].map(({ name }) => name);

/** Up to `most` indices below `count`, evenly spread, and including the first and the last. */
function sampleOf(count: number, most: number): number[] {
  const shown = Math.min(count, most);
  return Array.from({ length: shown }, (_, place) => Math.round((place * (count - 1)) / Math.max(1, shown - 1)));
}

/** A figure's file name. It has a number, since two captions can give the same stem. */
function numbered(name: string, place: number, count: number, caption: string): string {
  return count === 1 ? name : `${name}-${fileStem(`${place + 1} ${caption}`)}`;
}

/** A chart for each setting of the other axes. */
function axisGallery(
  study: Study,
  order: number,
  views: readonly Omit<PointView, 'runs'>[],
  most: number,
  shows: 'gap' | 'qoe',
): Gallery {
  const axis = study.axes[order];
  const others = study.parameters.filter((path) => !axis.includes(path));
  const perScenario = views.length / study.scenarios.length;
  const groups = new Map<string, { caption: string; views: Omit<PointView, 'runs'>[] }>();
  for (const [place, view] of views.entries()) {
    const { scenario, values } = view.point;
    const settings = others.map((path) => `${path} = ${valueText(values[study.parameters.indexOf(path)])}`);
    const caption = [scenario, ...settings].join(', ');
    const key = `${Math.floor(place / perScenario)} ${caption}`;
    const group = groups.get(key) ?? { caption, views: [] };
    group.views.push(view);
    groups.set(key, group);
  }
  const all = [...groups.values()];
  const alike = study.axes.filter(([path]) => fileStem(path) === fileStem(axis[0])).length > 1;
  const name = `${shows}-against-${fileStem(axis[0])}${alike ? `-axis-${order + 1}` : ''}`;
  const figures = sampleOf(all.length, most).map((place) => ({
    name: numbered(name, place, all.length, all[place].caption),
    caption: all[place].caption,
    ...axisChart(axis, all[place].views, shows),
  }));
  const tied = axis.length > 1 ? ` These move with it: ${axis.slice(1).join(', ')}.` : '';
  return {
    heading: `${shows === 'gap' ? 'Gap' : 'QoE'} against ${axis[0]}`,
    lead: `${shows === 'gap' ? 'Below 0, a policy scores more than the optimum.' : 'The optima are black.'} The lower panels show whether each policy kept the guarantee.${tied}`,
    figures,
    leftOut: all.length - figures.length,
  };
}

/** Every chart of a study's report, or with `most`, that many of a kind. */
export function studyGalleries(study: Study, points: readonly PointSummary[], most = MOST_CHARTS): Gallery[] {
  const styleOf = stylesFor(points[0].rows.filter(({ kind }) => kind === 'policy').map(({ name }) => name));
  const views = missRatesOf(study, points).map((missRate, place) => ({
    study,
    point: points[place],
    missRate,
    styleOf,
  }));
  const wanted = new Set(sampleOf(points.length, most));
  const shown = new Map<number, PointView>();
  let place = 0;
  for (const runs of runsByPoint(study)) {
    if (wanted.has(place)) shown.set(place, { ...views[place], runs });
    place++;
  }
  const pointGallery = ({ name, heading, lead, chartsOf }: PointChart): Gallery => ({
    heading,
    lead,
    figures: [...shown].flatMap(([number, view]) => {
      const caption = pointLabel(study, view.point);
      return [chartsOf(view)]
        .flat()
        .filter(({ data }) => data.length > 1)
        .map((chart, part) => ({
          name: partName(numbered(name, number, points.length, caption), part),
          caption,
          ...chart,
        }));
    }),
    leftOut: points.length - shown.size,
  });
  return [
    ...(points[0].rows.some(isPeriodic) ? (['qoe', 'gap'] as const) : (['gap'] as const)).flatMap((shows) =>
      study.axes.map((_, order) => axisGallery(study, order, views, most, shows)),
    ),
    ...[...(study.axes.length > 0 ? [] : [GAPS]), ...POINT_CHARTS].map(pointGallery),
  ].filter(({ figures }) => figures.length > 0);
}

export interface FigureOptions {
  /** Draw every point of a sweep, and not only the six of a kind that its report shows. */
  readonly allPoints?: boolean;
  readonly onWarning?: Warn;
}

function galleriesToWrite(study: Study, allPoints?: boolean): Gallery[] {
  return studyGalleries(study, summarise(study), allPoints ? Infinity : MOST_CHARTS);
}

/** The stems of the files that `writeStudyFigures` would write. */
export function studyFigureNames(study: Study, allPoints?: boolean): string[] {
  return galleriesToWrite(study, allPoints).flatMap(({ figures }) => figures.map(({ name }) => name));
}

/** Writes each chart of a study's report into `folder` as PDF, SVG, PNG and CSV. Returns the files' stems. */
export async function writeStudyFigures(
  study: Study,
  folder: string,
  { allPoints, onWarning }: FigureOptions = {},
): Promise<string[]> {
  const galleries = galleriesToWrite(study, allPoints);
  const figures = galleries.flatMap((gallery) => gallery.figures);
  await writeFigures(figures, folder, onWarning);
  if (galleries.some(({ leftOut }) => leftOut > 0))
    onWarning?.(`${folder}: only ${MOST_CHARTS} charts of each kind were drawn. Add --all-points for the rest.`);
  return figures.map(({ name }) => name);
}
