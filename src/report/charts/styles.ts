import type { Row } from '../../experiments/rows/rows.js';

/** How one policy or optimum looks in every chart. The marker and the dashes tell it apart in grey. */
export interface Style {
  readonly colour: string;
  /** An SVG path around the origin, about 2 wide. A line with none has no markers. */
  readonly marker?: string;
  /** The inside of the marker. */
  readonly fill: string;
  readonly dash: readonly number[];
}

export type StyleOf = (row: Pick<Row, 'name' | 'kind'>) => Style;

export const INK = '#222222';
/** The radius of a marker, in points. */
export const MARKER_RADIUS = 2.6;

/** Okabe and Ito's colours, which stay apart for colour-blind readers, with a purple in place of their yellow. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#7a5195', '#e69f00', '#56b4e9', '#cc79a7'];
const MARKERS = {
  circle: 'M-1,0A1,1,0,1,0,1,0A1,1,0,1,0,-1,0Z',
  square: 'M-.85,-.85H.85V.85H-.85Z',
  up: 'M0,-1.15L1.1,.8H-1.1Z',
  diamond: 'M0,-1.25L1,0L0,1.25L-1,0Z',
  down: 'M0,1.15L1.1,-.8H-1.1Z',
  plus: 'M-.28,-1.15H.28V-.28H1.15V.28H.28V1.15H-.28V.28H-1.15V-.28H-.28Z',
  star: 'M0,-1.3L.3,-.4H1.24L.47,.15L.76,1.05L0,.5L-.76,1.05L-.47,.15L-1.24,-.4H-.3Z',
  right: 'M1.15,0L-.8,1.1V-1.1Z',
  cross: 'M-1,-.65L-.65,-1L0,-.35L.65,-1L1,-.65L.35,0L1,.65L.65,1L0,.35L-.65,1L-1,.65L-.35,0Z',
  left: 'M-1.15,0L.8,1.1V-1.1Z',
  hourglass: 'M-.9,-1H.9L-.9,1H.9Z',
  bowTie: 'M-1,-.9V.9L1,-.9V.9Z',
};
const DASHES = [[], [5, 1.5], [1.2, 1.2], [5, 1.2, 1.2, 1.2], [2.8, 1.4]];

/** The lists' lengths share no factor, so 60 series differ in marker or dashes, and 420 in those or colour. */
export function nthStyle(place: number): Style {
  const markers = Object.values(MARKERS);
  const colour = COLOURS[place % COLOURS.length];
  return { colour, fill: colour, marker: markers[place % markers.length], dash: DASHES[place % DASHES.length] };
}

function inInk(marker: string | undefined, dash: readonly number[]): Style {
  return { colour: INK, fill: '#ffffff', marker, dash };
}

const OPTIMA: Readonly<Record<string, Style>> = {
  'no-sharing': inInk(MARKERS.down, [3, 1.5, 0.8, 1.5, 0.8, 1.5]),
  static: inInk(MARKERS.square, [4, 2.5]),
  dynamic: inInk(MARKERS.circle, [0.8, 1.8]),
  'static-exact': inInk(MARKERS.diamond, [9, 2]),
  'dynamic-exact': inInk(MARKERS.up, [2, 4]),
  periodic: inInk(MARKERS.right, [6, 1.5, 1, 1.5]),
  'periodic-exact': inInk(MARKERS.star, []),
};

export const GUARANTEE_STYLE: Style = { ...inInk(undefined, []), colour: '#777777' };

/** Optima are black with hollow markers. */
export function optimumStyle(name: string): Style {
  return Object.hasOwn(OPTIMA, name) ? OPTIMA[name] : inInk(MARKERS.star, [6, 2, 1, 2]);
}

/** These look the same in every report, so that figures from different commands can share a paper. */
const ALWAYS_FIRST = ['abs', 'abs-plus', 'abs-exact'];

/** The styles for a report on these policies. Give all of them, even if a chart leaves some out. */
export function stylesFor(policies: readonly string[]): StyleOf {
  const order = [...new Set([...ALWAYS_FIRST, ...policies])];
  return ({ name, kind }) => (kind === 'policy' ? nthStyle(order.indexOf(name)) : optimumStyle(name));
}

/** A style as fields of a Vega-Lite record, which `STYLED` reads. */
export function styleFields({ colour, marker, fill }: Style): object {
  return { colour, marker, fill };
}

const asGiven = (field: string): object => ({ field, type: 'nominal', scale: null, legend: null });

/** Marks that take their looks from each record. */
export const STYLED = {
  colour: asGiven('colour'),
  marker: {
    mark: { type: 'point', size: (2 * MARKER_RADIUS) ** 2, strokeWidth: 0.7, strokeJoin: 'round', opacity: 1 },
    encoding: { shape: asGiven('marker'), fill: asGiven('fill'), stroke: asGiven('colour') },
  },
};
