import { InputError } from '../../io/input-error.js';
import type { Table } from '../../io/tables/table.js';
import { numberedLines, TableBuilder } from './table-builder.js';

const HEADER = /^[ |]*(?:[a-z_()%]+[ |]+)+brate(?:[ |]+[a-z_()%]+)*[ |]*$/im;

function cellsOf(line: string): string[] {
  return line.match(/[^\s|]+/g) ?? [];
}

/** The downlink's columns come first. The uplink's repeat their names, so they get `UL` in front. */
function namesIn(header: string): string[] {
  const names = cellsOf(header);
  const rate = names.findIndex((name) => /^brate$/i.test(name));
  const uplink = names.findIndex((name, at) => at > rate && /^(?:pusch|pucch|snr|phr|mcs|brate)$/i.test(name));
  return names.map((name, at) => (uplink >= 0 && at >= uplink ? `UL ${name}` : name));
}

/** The metrics that srsRAN prints, among its banners, repeated headers and messages; nothing for any other text. */
export function parseConsoleTable(text: string, origin: string): Table | undefined {
  const start = text.slice(0, 100_000);
  const header = /brate/i.test(start) ? start.split('\n').find((line) => line.length < 400 && HEADER.test(line)) : '';
  if (!header || !/\b(?:rnti|mcs)\b/i.test(header)) return undefined;
  const names = namesIn(header);
  const builder = new TableBuilder(origin);
  let cut: number | undefined;
  for (const [line, number] of numberedLines(text)) {
    const cells = cellsOf(line);
    if (cells.filter((cell) => /^(?:[-+]?\.?\d[\w.%]*|n\/a)$/.test(cell)).length <= names.length / 2) continue;
    // The last row may have been cut short when the program was stopped.
    if (cut !== undefined || cells.length > names.length)
      throw new InputError(
        `${origin}:${cut ?? number}: does not have the header's ${names.length} columns. Mend or remove the row.`,
      );
    const fields = cells.map((cell, column) => [names[column], cell] as const);
    if (cells.length < names.length) cut = number;
    else builder.add(number, fields);
  }
  return builder.build();
}
