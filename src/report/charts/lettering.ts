import { oneLine } from '../../io/input-error.js';
import { lateImport } from '../../io/late-import.js';
import { packageFile } from '../../io/package-files.js';
import { shortened, wrapText } from '../wrap.js';

/** It ships with the package, so that every machine lays a chart out alike, even one with no fonts. */
export const FONT = 'DejaVu Sans Condensed';
/** In points, like every length in a chart. */
export const TYPE_SIZE = 8;
export const LINE_HEIGHT = 9.5;

const LONGEST_LABEL = 160;
/** East Asian scripts and emoji, which the font lacks. A browser finds them elsewhere, and sets them a full em wide. */
const FULL_WIDTH = /[\u2e80-\u{10ffff}]/gu;

export const pdfkit = lateImport<typeof import('pdfkit')>('pdfkit');

export function fontFile(): string {
  return packageFile('dist/vendor/dejavu-fonts-ttf/ttf/DejaVuSansCondensed.ttf');
}

let ruler: PDFKit.PDFDocument | undefined;

function fontRuler(): PDFKit.PDFDocument {
  ruler ??= new (pdfkit())({ font: fontFile(), autoFirstPage: false }).fontSize(TYPE_SIZE);
  return ruler;
}

export function textWidth(text: string): number {
  return fontRuler().widthOfString(text.replace(FULL_WIDTH, '')) + TYPE_SIZE * (text.match(FULL_WIDTH)?.length ?? 0);
}

export function widest(lines: readonly string[]): number {
  return lines.reduce((most, line) => Math.max(most, textWidth(line)), 0);
}

/** Any text, a user's too, as lines no wider than `width`. */
export function labelLines(text: string, width: number): string[] {
  return wrapText(shortened(oneLine(text), LONGEST_LABEL), width, textWidth);
}

/** The same for a title, in which a \n is a break. */
export function titleLines(title: string, width: number): string[] {
  return title.split('\n').flatMap((line) => labelLines(line, width));
}

/** The characters of `text` that a PDF or a PNG can show only as empty boxes. */
export function missingCharacters(text: string): string[] {
  // PDFKit has no public way to ask.
  const { font } = Reflect.get(fontRuler(), '_font') as { font: { hasGlyphForCodePoint(code: number): boolean } };
  return [...new Set(oneLine(text))].filter((character) => !font.hasGlyphForCodePoint(character.codePointAt(0) ?? 0));
}
