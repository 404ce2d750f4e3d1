import { quote } from '../io/input-error.js';
import { isMissing, looksLikeNumber } from '../io/number-column.js';
import { columnsWhere, plainName, type Table } from '../io/table.js';

/** Names of columns that tell one device, session or run from another. A cell's does not: a moving phone changes cell. */
const SESSION =
  /^(?:(?:session|run|trial|trace|test|exp|expt|experiment|seed|device|dev|phone|handset|modem|ue|user|client|subscriber|unit|host|node|probe|flow|stream|conn|connection|interface|iface|operator|carrier|provider|isp|sim|square|trip|drive)(?:id|uuid|no|nr|num|number|name|index|idx)?|c?rnti|imsi|imei|iccid|direction|dir|dlul|uldl|codectype|mediatype|id|uuid|guid|sid|uid)$/;
const MOST_VALUES = 10_000;
const JUDGED_ROWS = 1000;

interface Grouping {
  readonly column: number;
  readonly values: readonly string[];
}

/** A column's values, if it has several and they recur. One that is new in every row only numbers the rows. */
function groupingBy(table: Table, column: number): Grouping | undefined {
  const values = new Set<string>();
  let row = 0;
  for (; row < table.rowCount && values.size < MOST_VALUES; row++) values.add(table.cell(row, column));
  const present = [...values].filter((value) => !isMissing(value));
  return present.length > 1 && present.length <= row * 0.75 ? { column, values: present } : undefined;
}

/** Whatever its name, a column tells sources apart if its values take turns, or if it alone sets apart rows of one time. */
function separatesSources(head: Table, { column, values }: Grouping, clock: number): boolean {
  if (values.length > head.rowCount / 2) return false;
  const count = values.length;
  const takesTurns =
    head.findRow((row) => row >= count && head.cell(row, column) !== head.cell(row - count, column)) < 0;
  if (takesTurns && !values.some(looksLikeNumber)) return true;
  if (clock < 0) return false;
  const times = Array.from({ length: head.rowCount }, (_, row) => head.cell(row, clock));
  const timeCount = new Set(times).size;
  const pairCount = new Set(times.map((time, row) => `${time}\n${head.cell(row, column)}`)).size;
  return pairCount === head.rowCount && timeCount < 0.75 * pairCount && pairCount >= 0.6 * timeCount * count;
}

export interface SessionSearch {
  readonly clock?: number;
  /** The column of measurements, which is not searched. */
  readonly measured: number;
  readonly names?: RegExp;
  /** What the file is said to hold several of. */
  readonly what?: string;
}

/** A warning if the table holds several devices, sessions or runs, with the `where` that would pick one. */
export function severalSessions(table: Table, search: SessionSearch): string | undefined {
  const { clock = -1, measured, names = SESSION, what = 'devices, sessions or runs' } = search;
  const others = columnsWhere(table, (_, column) => column !== clock && column !== measured);
  const head = table.head(JUDGED_ROWS);
  let found = others
    .filter((column) => names.test(plainName(table.names[column])))
    .flatMap((column) => groupingBy(table, column) ?? []);
  if (found.length === 0 && !search.names) {
    found = others
      .flatMap((column) => groupingBy(head, column) ?? [])
      .filter((grouping) => separatesSources(head, grouping, clock))
      .slice(0, 1);
  }
  if (found.length === 0) return undefined;
  const listed = found.map(({ column, values }) => {
    const some = values.slice(0, 5).map((value) => value.slice(0, 50));
    return `column ${quote(table.names[column])} has ${some.join(', ')}${values.length > 5 ? ' and more' : ''}`;
  });
  const pair = `${table.names[found[0].column]}=${found[0].values[0].slice(0, 100)}`;
  const example = /^[\w.=:/+-]+$/.test(pair) ? pair : `'${pair.replaceAll("'", "'\\''")}'`;
  return `${table.origin}: seems to hold several ${what}, which were read as one: ${listed.join('; ')}. Pick one with --where ${example} (where in a scenario).`;
}
