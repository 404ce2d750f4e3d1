import { createRequire } from 'node:module';
import type { TopLevelSpec } from 'vega-lite';

/** It ships with the package, so that a PNG has its text on a machine with no fonts. */
const FONT = 'DejaVu Sans Condensed';
const FONT_FILES = ['DejaVuSansCondensed.ttf', 'DejaVuSansCondensed-Bold.ttf'];

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#7a5195', '#8c8c8c'];

const CONFIG = {
  font: `Helvetica, Arial, "${FONT}", sans-serif`,
  background: '#ffffff',
  view: { stroke: null },
  axis: {
    labelFontSize: 12,
    titleFontSize: 12,
    titleFontWeight: 'normal',
    gridColor: '#e8eaee',
    domainColor: '#555',
    tickColor: '#555',
    labelLimit: 200,
  },
  legend: {
    labelFontSize: 12,
    titleFontSize: 12,
    titleFontWeight: 'normal',
    orient: 'top',
    direction: 'horizontal',
    labelLimit: 200,
    layout: { top: { direction: 'vertical', margin: 4 } },
  },
};

/** Vega takes a quarter of a second to load, so it is imported only when something is drawn. */
export async function drawSvg(spec: object): Promise<string> {
  const [vega, vegaLite] = await Promise.all([import('vega'), import('vega-lite')]);
  const compiled = vegaLite.compile({ ...spec, config: CONFIG } as unknown as TopLevelSpec, {
    logger: vega.logger(vega.Error),
  }).spec;
  const view = new vega.View(vega.parse(compiled), { renderer: 'none' });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}

/** At three times the size: above 300 dots an inch across a printed column. */
export async function drawPng(svg: string): Promise<Uint8Array> {
  const { Resvg } = await import('@resvg/resvg-js');
  const fontFiles = FONT_FILES.map((file) => createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${file}`));
  const font = { fontFiles, loadSystemFonts: false, defaultFontFamily: FONT, sansSerifFamily: FONT };
  return new Resvg(svg, { font, fitTo: { mode: 'zoom', value: 3 } }).render().asPng();
}
