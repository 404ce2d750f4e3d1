import { checkOwnFiles, writeOwnFiles } from '../../io/files/own-files.js';
import type { Warn } from '../../io/files/read-text.js';
import { writeFileAtomically } from '../../io/files/write-file.js';
import { csvLine } from '../csv.js';
import { drawPdf, drawPng } from './convert.js';
import { type Chart, drawChart } from './draw.js';
import { missingCharacters } from './lettering.js';

/** A chart with the numbers that it shows: a header, and then the records. */
export interface ChartWithData {
  readonly chart: Chart;
  readonly data: readonly (readonly unknown[])[];
}

export interface NamedFigure extends ChartWithData {
  /** The stem of its files. Pass users' text through `fileStem`. */
  readonly name: string;
}

const IMAGES = { pdf: drawPdf, svg: async (svg: string): Promise<string> => svg, png: drawPng };

export type ImageFormat = keyof typeof IMAGES;

/** Letters, digits and hyphens only, which every file system and \includegraphics accept. */
export function fileStem(text: string): string {
  const words = text.normalize('NFKD').match(/[a-z0-9]+/gi) ?? [];
  return words.join('-').toLowerCase().slice(0, 60).replace(/-$/, '');
}

export function figureFiles(names: readonly string[]): string[] {
  return names.flatMap((name) => [...Object.keys(IMAGES), 'csv'].map((ending) => `${name}.${ending}`));
}

/** Refuses, before a long run, if figures of these names would replace a file of the user's, or each other. */
export function checkFigureFiles(folder: string, names: readonly string[]): void {
  checkOwnFiles(folder, figureFiles(names));
}

export async function writeImage(svg: string, format: ImageFormat, file: string): Promise<void> {
  writeFileAtomically(file, await IMAGES[format](svg));
}

/** Writes each figure into `folder` as PDF, SVG and PNG, and its data as CSV. Returns the SVGs, for a page to show. */
export async function writeFigures(
  figures: readonly NamedFigure[],
  folder: string,
  onWarning?: Warn,
): Promise<string[]> {
  const drawings: string[] = [];
  for (const { name, chart, data } of figures) {
    const svg = await drawChart(chart);
    const files: Record<string, string | Uint8Array> = { [`${name}.csv`]: data.map(csvLine).join('') };
    for (const [ending, draw] of Object.entries(IMAGES)) files[`${name}.${ending}`] = await draw(svg);
    writeOwnFiles(folder, files);
    drawings.push(svg);
  }
  const missing = missingCharacters(drawings.join(''));
  if (missing.length > 0)
    onWarning?.(
      `${folder}: the figures' font lacks ${missing.slice(0, 10).join(' ')}, which the PDF and PNG files show as boxes. Use other characters in names, or use the SVG files.`,
    );
  return drawings;
}
