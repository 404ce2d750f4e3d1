import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { lateImport } from '../../io/late-import.js';
import { packageFile } from '../../io/package-files.js';
import { FONT, fontFile, pdfkit } from './lettering.js';

const svgToPdfkit = lateImport<typeof import('svg-to-pdfkit')>(packageFile('dist/vendor/svg-to-pdfkit'));

/** What publishers ask of line art. */
const DOTS_PER_INCH = 600;

/** In points. */
function sizeOf(svg: string): number[] {
  return (/viewBox="0 0 (\S+) ([^"]+)"/.exec(svg) as string[]).slice(1).map(Number);
}

/** One page of the chart's size, in vectors, with the font embedded. The same chart always gives the same bytes. */
export function drawPdf(svg: string): Promise<Uint8Array> {
  const [width, height] = sizeOf(svg);
  const info = { Creator: 'bandshare', CreationDate: new Date(0) };
  const document = new (pdfkit())({ size: [width, height], margin: 0, font: '', pdfVersion: '1.4', info });
  // PDFKit needs a date, from which it makes the file's identifier, but writes only the keys that it can list.
  Object.defineProperty(document.info, 'CreationDate', { enumerable: false });
  // Its header already says 1.4, which transparency needs. At 1.3 it leaves out the metadata that repeats the date.
  Object.assign(document, { version: 1.3 });
  // A font's subset is named after the font's number. Subsets of one name get mixed up when a publisher merges figures.
  Object.assign(document, {
    _fontCount: 100_000 + (createHash('sha256').update(svg).digest().readUInt32BE() % 899_000),
  });
  svgToPdfkit()(document, svg, 0, 0, { fontCallback: fontFile });
  document.end();
  return buffer(document);
}

/** A PNG states its resolution in a chunk after its header. Without one, a word processor takes a dot for a pixel. */
function withResolution(png: Buffer): Buffer {
  const afterHeader = 33;
  // pHYs: 23,622 dots a metre each way, and the chunk's checksum.
  const chunk = Buffer.from('000000097048597300005c4600005c460114944341', 'hex');
  return Buffer.concat([png.subarray(0, afterHeader), chunk, png.subarray(afterHeader)]);
}

export async function drawPng(svg: string): Promise<Uint8Array> {
  const { Resvg } = await import('@resvg/resvg-js');
  const font = { fontFiles: [fontFile()], loadSystemFonts: false, defaultFontFamily: FONT, sansSerifFamily: FONT };
  const fitTo = { mode: 'width', value: Math.round((sizeOf(svg)[0] / 72) * DOTS_PER_INCH) } as const;
  return withResolution(new Resvg(svg, { font, fitTo }).render().asPng());
}
