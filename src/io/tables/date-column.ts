import { DATE_ORDERS, type DateOrder, dayStart, parseDay, parseMoment } from './date-text.js';
import { isMissing } from './number-column.js';
import { cellFault, type Table } from './table.js';

type HoursAhead = Readonly<Record<string, number>>;

const UNIVERSAL = { Z: 0, UT: 0, UTC: 0, GMT: 0 };
const EUROPE = { WET: 0, WEST: 1, CET: 1, CEST: 2, MET: 1, MEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, MSK: 3 };
const AMERICA = { EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, AKST: -9, AKDT: -8, HST: -10 };
const PACIFIC = { JST: 9, KST: 9, HKT: 8, AWST: 8, ACST: 9.5, ACDT: 10.5, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 };

/** Sets of zone names that may appear in one file. CST, IST, BST and AST are ambiguous, so the other names decide. */
const FAMILIES: readonly HoursAhead[] = [
  { ...UNIVERSAL, '': 0 },
  { ...UNIVERSAL, ...EUROPE, ...AMERICA, ...PACIFIC },
  { ...AMERICA, CST: -6, AST: -4, ADT: -3, NST: -3.5, NDT: -2.5 },
  { ...EUROPE, GMT: 0, BST: 1, IST: 1 },
  { ...UNIVERSAL, BST: 1 },
  { IST: 2, IDT: 3 },
];

/** Hours ahead of UTC for each of the zones that one file names, in capitals; undefined if that is not certain. */
function zoneOffsets(names: readonly string[]): HoursAhead | undefined {
  return FAMILIES.find((family) => names.every((name) => Object.hasOwn(family, name)));
}

/** For dates with no year: one far from a leap year; then, should 29 February turn up, a leap year and the one before it. */
const STAND_IN_YEARS = [2002, 2004, 2003];

export interface DateOptions {
  readonly order?: DateOrder;
  /** A column of dates, for a column that has only times of day. */
  readonly dayColumn?: number;
  /** Is told what had to be assumed. */
  readonly assume?: (assumption: string) => void;
}

type CellText = (row: number) => string;

interface DatesRead {
  /** NaN where missing. Zones' names are not yet applied. */
  readonly seconds: Float64Array;
  /** The rows at which the zone's name changes. */
  readonly zones: readonly { readonly row: number; readonly name: string }[];
  readonly byOrder: boolean;
  /** Whether dates with no year reach over the end of a February or of a year. */
  readonly yearMatters: boolean;
}

/** The dates, or the first row that cannot be read. */
function readDates(textOf: CellText, rows: number, order: DateOrder, firstYear: number): DatesRead | number {
  const seconds = new Float64Array(rows).fill(Number.NaN);
  const zones: { row: number; name: string }[] = [];
  let [byOrder, yearMatters] = [false, false];
  let [lastDate, lastMonth, year, midnight] = ['', 0, firstYear, 0];
  let hasYears: boolean | undefined;
  for (let row = 0; row < rows; row++) {
    const text = textOf(row);
    if (isMissing(text)) continue;
    const moment = parseMoment(text);
    if (moment.date !== lastDate) {
      const day = parseDay(moment.date, order);
      hasYears ??= day?.year !== undefined;
      if (!day || hasYears !== (day.year !== undefined) || !(hasYears || moment.hasTime)) return row;
      if (!hasYears && lastMonth > 0) {
        // December after January is the year before, in a log written newest first.
        const turned = lastMonth - day.month > 6 ? 1 : day.month - lastMonth === 11 ? -1 : 0;
        year += turned;
        yearMatters ||= turned !== 0 || lastMonth > 2 !== day.month > 2;
      }
      midnight = dayStart(day.year ?? year, day);
      byOrder ||= day.byOrder;
      [lastDate, lastMonth] = [moment.date, day.month];
    }
    if (moment.zone !== zones.at(-1)?.name) zones.push({ row, name: moment.zone });
    seconds[row] = midnight + moment.seconds;
    if (Number.isNaN(seconds[row])) return row;
  }
  return { seconds, zones, byOrder, yearMatters };
}

function readInOrder(textOf: CellText, rows: number, order: DateOrder): DatesRead | number {
  let furthest = 0;
  for (const year of STAND_IN_YEARS) {
    const read = readDates(textOf, rows, order, year);
    if (typeof read !== 'number') return read;
    furthest = Math.max(furthest, read);
    if (!textOf(read).includes('29')) break;
  }
  return furthest;
}

/** One zone throughout moves every row alike, so its name need not be known. */
function applyZones(table: Table, column: number, { seconds, zones }: DatesRead): void {
  if (zones.length < 2) return;
  const names = [...new Set(zones.map(({ name }) => name))];
  const hours = zoneOffsets(names);
  if (!hours) {
    const list = names.slice(0, 5).map((name) => name || 'none');
    const message = `changes the time zone (${list.join(', ')}), and the names do not say by how much. Write zones as offsets, such as +05:30.`;
    throw cellFault(table, zones[1].row, column, message);
  }
  for (const [index, { row: first, name }] of zones.entries())
    for (let row = first; row < (zones[index + 1]?.row ?? seconds.length); row++) seconds[row] -= hours[name] * 3600;
}

/** A column of dates and times as seconds, NaN where missing. Times without a zone or a date are taken as they stand. */
export function dateColumn(table: Table, column: number, { order, dayColumn, assume }: DateOptions = {}): Float64Array {
  const textOf = (row: number): string => {
    const text = table.cell(row, column);
    return dayColumn === undefined || isMissing(text) ? text : `${table.cell(row, dayColumn)} ${text}`;
  };
  const readings = [readInOrder(textOf, table.rowCount, order ?? DATE_ORDERS[0])];
  if (!order && (typeof readings[0] === 'number' || readings[0].byOrder))
    readings.push(readInOrder(textOf, table.rowCount, DATE_ORDERS[1]));
  const [first, second] = readings.filter((reading) => typeof reading !== 'number');
  if (!first) {
    const beside = dayColumn === undefined ? '' : ', with the date beside it,';
    throw cellFault(
      table,
      Math.max(...(readings as number[])),
      column,
      `is not${beside} a date and time. Write it as 2018-01-27 13:58:29, or as 13:58:29 with hours and seconds.`,
    );
  }
  // Where both orders fit, the choice matters only if they space the rows differently.
  const { seconds } = first;
  const start = seconds.findIndex((time) => !Number.isNaN(time));
  const isSpacedOtherwise = (time: number, row: number): boolean =>
    Math.abs(time - seconds[start] - (second.seconds[row] - second.seconds[start])) > 1e-3;
  const differs = second ? seconds.findIndex(isSpacedOtherwise) : -1;
  if (differs >= 0) {
    throw cellFault(
      table,
      differs,
      column,
      'may have the day or the month first. Give --date-order (dateOrder in a scenario): day-first or month-first.',
    );
  }
  applyZones(table, column, first);
  if (first.yearMatters)
    assume?.('no year: assumed that January follows December, and that February has 28 days unless its 29th appears');
  return seconds;
}
