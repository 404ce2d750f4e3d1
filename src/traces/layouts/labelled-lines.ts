import type { Table } from '../../io/tables/table.js';
import { numberedLines, TableBuilder } from './table-builder.js';

type Field = [name: string, value: string];

/** `size=9000 bytes` or `Slice:I`. ffprobe's flat form puts `frames.frame.0.` before the name. */
const FIELD =
  /(?<![\w.])(?:\w+\.\w+\.\d+\.)?([a-z_][\w.]*)(?:= *|:(?=\w))("[^"]*"|[^\s|,;=]+(?![^\s|,;])(?: (?:dBm?|[kmg]?i?(?:bps|b(?:its?|ytes)?(?:\/s(?:ec)?)?))(?![^\s|,;]))?)/gi;
/** A date, a time or a count of seconds at the start of a line. */
const STAMP =
  /^\W?((?:\d{4}[-/.]\d\d[-/.]\d\d[T _]|[a-z]{3} +\d\d? )?\d[\d:.]*(?:,\d{3}(?= ))?(?:Z|[-+]\d\d:?\d\d|[mn]?s\b)?)[\]:]?[,;\s]+/i;
/** ffprobe's sections about the whole file, which have sizes too. */
const OTHER_SECTION = /^\[?(?:stream|format|program)s?[\]|,.]/i;
const TABLE_ROW = /^[^a-z]*\d|[,;\t|] ?"?-?\d/i;
const NUMBER_CELL = /(?:^|[,;\t|])[ "]*-?[\d.]+[ "]*(?:[,;\t|]|$)/;
const JUDGED_CHARACTERS = 100_000;
const LONGEST_LINE = 5000;

interface Line {
  readonly stamp?: string;
  /** The words before the first field, which may name a device or a direction. */
  readonly label: string;
  readonly fields: Field[];
}

/** Nothing for a line with no field, or for a table's row that has some in a cell. */
function parseLine(line: string): Line | undefined {
  if (!line.includes('=') || line.length > LONGEST_LINE || /^\s*(?:#|%|\/\/)/.test(line)) return undefined;
  const [stamped = '', stamp] = STAMP.exec(line) ?? [];
  const rest = line.slice(stamped.length);
  const found = [...rest.matchAll(FIELD)];
  const label = rest.slice(0, found[0]?.index).replace(/[\s|,;:]+$/, '');
  if (found.length === 0 || /[,;\t]|^["-]?\d/.test(label) || NUMBER_CELL.test(rest.replace(FIELD, '')))
    return undefined;
  return { stamp, label, fields: found.map(([, name, value]) => [name, value]) };
}

/** The names that the records share, in their order; none if the text is not such a log. */
function usualNames(text: string): { names: string[]; oneALine: boolean } {
  const counts = new Map<string, number>();
  let [tableRows, fields, lines] = [0, 0, 0];
  for (const line of text.slice(0, JUDGED_CHARACTERS).split('\n')) {
    const parsed = parseLine(line);
    if (!parsed) tableRows += Number(TABLE_ROW.test(line) && !/^#|\[info\]|^\[\w+ @/.test(line));
    else [fields, lines] = [fields + parsed.fields.length + Number(parsed.stamp !== undefined), lines + 1];
    for (const name of new Set(parsed?.fields.map(([each]) => each))) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const most = Math.max(0, ...counts.values());
  const names =
    most < 2 || most <= tableRows ? [] : [...counts.keys()].filter((name) => (counts.get(name) as number) > most / 2);
  return { names, oneALine: fields < 1.2 * lines && names.length > 1 };
}

/** A log of `name=value`, with a record on each line or with a field on each line; nothing for any other text. */
export function parseLabelledLines(text: string, origin: string): Table | undefined {
  const { names, oneALine } = usualNames(text);
  if (names.length === 0) return undefined;
  const builder = new TableBuilder(origin);
  let record: { line: number; fields: Field[] } | undefined;
  for (const [line, number] of numberedLines(text)) {
    if (record && OTHER_SECTION.test(line) && line.startsWith('[')) break;
    const parsed = OTHER_SECTION.test(line) ? undefined : parseLine(line);
    if (!parsed) continue;
    const { stamp, label, fields } = parsed;
    const shared = fields.filter(([name]) => names.includes(name)).length;
    if (oneALine && fields[0][0] !== names[0]) record?.fields.push(...fields);
    else if (oneALine || stamp !== undefined || shared > names.length / 2) {
      if (record) builder.add(record.line, record.fields);
      if (stamp !== undefined) fields.push(['timestamp', stamp]);
      if (label) fields.push(['label', label]);
      record = { line: number, fields };
    }
  }
  if (record) builder.add(record.line, record.fields);
  return builder.build();
}
