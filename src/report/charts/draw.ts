import type { TopLevelSpec } from 'vega-lite';
import { drawLegend, type LegendEntry } from './legend.js';
import { FONT, LINE_HEIGHT, TYPE_SIZE, textWidth } from './lettering.js';
import { INK } from './styles.js';

/** In points: a column of acmart, which is a little narrower than IEEEtran's. So a paper never scales a chart down. */
export const COLUMN_WIDTH = 240;
const MARGIN = 2;
/** What a chart's plot, labels and titles must fit in. */
export const ROOM = COLUMN_WIDTH - 2 * MARGIN;
const NARROWEST_PLOT = 40;
const MOST_FITTINGS = 5;

export interface Chart {
  /** A Vega-Lite specification with no legend, whose plotting area is `width` points wide. */
  readonly spec: (width: number) => object;
  /** A first guess at the widest plotting area that leaves room for the labels. */
  readonly width: number;
  /** Above the plot. */
  readonly legendTitle?: string;
  readonly legend?: readonly LegendEntry[];
  /** Under it. */
  readonly footnotes?: readonly string[];
}

const FONTS = `'${FONT}', Helvetica, Arial, sans-serif`;
const CONFIG = {
  font: FONTS,
  background: null,
  padding: 0,
  aria: false,
  view: { stroke: null },
  text: { fontSize: TYPE_SIZE, lineHeight: LINE_HEIGHT, color: INK },
  axis: {
    labelFontSize: TYPE_SIZE,
    labelLineHeight: LINE_HEIGHT,
    labelColor: INK,
    labelLimit: 0,
    labelFlush: false,
    labelSeparation: 3,
    titleFontSize: TYPE_SIZE,
    titleLineHeight: LINE_HEIGHT,
    titleFontWeight: 'normal',
    titleColor: INK,
    titlePadding: 3,
    gridColor: '#e2e2e2',
    gridWidth: 0.4,
    domainColor: '#555555',
    domainWidth: 0.6,
    tickColor: '#555555',
    tickWidth: 0.6,
    tickSize: 2.5,
    tickRound: false,
    translate: 0,
  },
};

interface Drawing {
  readonly svg: string;
  readonly width: number;
  readonly height: number;
}

/** Vega takes a quarter of a second to load, so it is imported only when something is drawn. */
async function drawSpec(spec: object): Promise<Drawing> {
  const [vega, vegaLite] = await Promise.all([import('vega'), import('vega-lite')]);
  // With no canvas, Vega would guess each text's width from its length.
  Reflect.get(vega, 'textMetrics').width = (_: unknown, text: unknown): number => textWidth(String(text ?? ''));
  const compiled = vegaLite.compile({ ...spec, config: CONFIG } as unknown as TopLevelSpec, {
    logger: vega.logger(vega.Error),
  }).spec;
  const view = new vega.View(vega.parse(compiled), { renderer: 'none' });
  try {
    const [, width, height, svg] = /^<svg[^>]* viewBox="0 0 (\S+) ([^"]+)"[^>]*>(.*)<\/svg>$/s.exec(
      await view.toSVG(),
    ) as string[];
    return { svg, width: Number(width), height: Number(height) };
  } finally {
    view.finalize();
  }
}

/** How much room the labels take is known only once they are laid out. */
async function drawFitted({ spec, width: guess }: Chart): Promise<Drawing> {
  let width = guess;
  for (let fitting = 1; ; fitting++) {
    const drawing = await drawSpec(spec(width));
    const spare = ROOM - drawing.width;
    if (fitting === MOST_FITTINGS || (spare >= 0 && (spare <= 8 || fitting > 1))) return drawing;
    width = Math.max(NARROWEST_PLOT, width + spare - fitting);
  }
}

/** The chart, one column wide. A unit of its SVG is a point. */
export async function drawChart(chart: Chart): Promise<string> {
  const { legendTitle, legend = [], footnotes = [] } = chart;
  const text = (label: string): Omit<Drawing, 'width'> => drawLegend([{ label }], ROOM);
  const gap = { svg: '', height: 3 };
  const parts = [
    ...(legendTitle ? [text(legendTitle)] : []),
    ...(legend.length > 0 ? [drawLegend(legend, ROOM), gap] : []),
    await drawFitted(chart),
    ...(footnotes.length > 0 ? [gap, ...footnotes.map(text)] : []),
  ];
  let [body, top] = ['', MARGIN];
  for (const { svg, height } of parts) {
    if (svg) body += `<g transform="translate(${MARGIN},${top})">${svg}</g>`;
    top += height;
  }
  const height = Math.ceil(top + MARGIN);
  return `<svg xmlns="http://www.w3.org/2000/svg" class="marks" width="${COLUMN_WIDTH}pt" height="${height}pt" viewBox="0 0 ${COLUMN_WIDTH} ${height}" font-family="${FONTS}" fill="${INK}"><rect width="${COLUMN_WIDTH}" height="${height}" fill="#ffffff"/>${body}</svg>`;
}
