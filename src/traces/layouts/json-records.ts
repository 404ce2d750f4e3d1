import { InputError, messageOf } from '../../io/input-error.js';
import type { Table } from '../../io/tables/table.js';
import { bracketsIn, withoutCutEnd } from './json-text.js';
import { TableBuilder } from './table-builder.js';

/** Where the records begin: in ffprobe's list, at the top if there is one on each line, or else in the first list of objects. */
function startOfRecords(json: string): number {
  const ffprobe = /"(?:frames|packets|packets_and_frames)"\s*:\s*\[(?=\s*\{)/.exec(json);
  if (!ffprobe && /^\s*\{.*\}\s*\n\s*\{/.test(json.slice(0, 100_000))) return 0;
  const list = ffprobe ?? /\[(?=\s*\{)/.exec(json);
  return list ? list.index + list[0].length : json.length;
}

function* recordsIn(json: string, origin: string): Generator<[line: number, fields: [string, string][]]> {
  let [depth, start, line, lineEnd] = [0, 0, 1, json.indexOf('\n')];
  for (const at of bracketsIn(json, startOfRecords(json))) {
    if ('[{'.includes(json[at])) {
      if (depth++ === 0) start = at;
      continue;
    }
    if (--depth < 0) return;
    if (depth > 0) continue;
    for (; lineEnd >= 0 && lineEnd < start; line++) lineEnd = json.indexOf('\n', lineEnd + 1);
    let record: object;
    try {
      record = JSON.parse(json.slice(start, at + 1));
    } catch (error) {
      throw new InputError(
        `${origin}:${line}: not valid JSON: ${messageOf(error).slice(0, 200)}. Mend the record there.`,
      );
    }
    const plain = Object.entries(record).filter(([, value]) => value === null || typeof value !== 'object');
    yield [line, plain.map(([name, value]) => [name, String(value)])];
  }
  if (depth > 0)
    throw new InputError(`${origin}:${line}: not valid JSON: a bracket after here is not closed. Mend it.`);
}

/** A list of JSON objects as a table, with a column for each key whose values are plain; nothing if there is no such list. */
export function parseJsonRecords(text: string, origin: string, warnings: string[]): Table | undefined {
  const json = withoutCutEnd(text, origin, warnings);
  const builder = new TableBuilder(origin);
  for (const [, fields] of recordsIn(json, origin)) for (const [name] of fields) builder.expect(name);
  for (const [line, fields] of recordsIn(json, origin)) builder.add(line, fields);
  return builder.build();
}
