import { escapeHtml } from '../html.js';
import { LINE_HEIGHT, labelLines, TYPE_SIZE, widest } from './lettering.js';
import { MARKER_RADIUS, type Style } from './styles.js';

export interface LegendEntry {
  readonly label: string;
  /** Without one, the entry is text alone. */
  readonly style?: Style;
  /** The thickness of its line; 0 shows the marker alone. */
  readonly thickness?: number;
}

const LINE_LENGTH = 22;
const SPACE = 3;
const BETWEEN_COLUMNS = 8;

const tidy = (length: number): number => Number(length.toFixed(2));

function sampleWidth({ style, thickness }: LegendEntry): number {
  return style ? (thickness ? LINE_LENGTH : 3 * MARKER_RADIUS) + SPACE : 0;
}

function sample({ style, thickness }: LegendEntry, width: number): string {
  if (!style) return '';
  const { colour, fill, marker, dash } = style;
  const middle = LINE_HEIGHT / 2;
  const dashes = dash.length > 0 ? ` stroke-dasharray="${dash.join(',')}"` : '';
  const line = `<path d="M0,${middle}h${LINE_LENGTH}" fill="none" stroke="${colour}" stroke-width="${thickness}"${dashes}/>`;
  const mark = `<path d="${marker}" transform="translate(${tidy((width - SPACE) / 2)},${middle}) scale(${MARKER_RADIUS})" fill="${fill}" stroke="${colour}" stroke-width="${tidy(0.7 / MARKER_RADIUS)}" stroke-linejoin="round"/>`;
  return (thickness ? line : '') + (marker ? mark : '');
}

/** The room for each entry: that of its column, if two or more columns fit, and else its own width. */
function slotWidths(widths: readonly number[], room: number): number[] {
  for (let count = Math.min(widths.length, 5); count > 1; count--) {
    const columns = Array.from({ length: count }, (_, column) =>
      Math.max(...widths.filter((_, place) => place % count === column)),
    );
    if (columns.reduce((sum, width) => sum + width + BETWEEN_COLUMNS, -BETWEEN_COLUMNS) <= room)
      return widths.map((_, place) => columns[place % count]);
  }
  return [...widths];
}

/** Vega's own legends neither wrap a long name nor show a line's dashes and its marker together. */
export function drawLegend(entries: readonly LegendEntry[], room: number): { svg: string; height: number } {
  const indent = Math.max(0, ...entries.map(sampleWidth));
  const texts = entries.map(({ label }) => labelLines(label, room - indent));
  const slots = slotWidths(
    texts.map((lines) => indent + widest(lines)),
    room,
  );
  let [svg, left, top, height] = ['', 0, 0, 0];
  for (const [place, entry] of entries.entries()) {
    if (left + slots[place] > room + 1e-6) [left, top] = [0, height];
    const lines = texts[place].map(
      (line, row) =>
        `<text x="${tidy(indent)}" y="${tidy(row * LINE_HEIGHT + TYPE_SIZE - 0.5)}" font-size="${TYPE_SIZE}">${escapeHtml(line)}</text>`,
    );
    svg += `<g transform="translate(${tidy(left)},${tidy(top)})">${sample(entry, indent)}${lines.join('')}</g>`;
    left += slots[place] + BETWEEN_COLUMNS;
    height = Math.max(height, top + lines.length * LINE_HEIGHT + 1);
  }
  return { svg, height };
}
