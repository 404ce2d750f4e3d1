import { isMissing } from './number-column.js';
import { cellFault, type Table } from './table.js';

export const DATE_ORDERS = ['day-first', 'month-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const DAY_SECONDS = 86_400;
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const CLOCK =
  /(?:^|[\s_T])(\d{1,2})[:.](\d{2})(?:[:.](\d{2}(?:[.,]\d+)?))?\s*([ap])?(?:\.?m\.?)?\s*(?:Z|UTC|GMT)?(?:([-+])(\d{2}):?(\d{2})?)?$/i;

function dayStart(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year < 100 ? 2000 + year : year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 : Number.NaN;
}

function parseDay(text: string, order: DateOrder): number {
  const numbers = text.match(/\d+/g) ?? [];
  const [a, b, c] = numbers.map(Number);
  const month = (text.toLowerCase().match(/[a-z]{3,}/g) ?? [])
    .map((word) => MONTHS.indexOf(word.slice(0, 3)) + 1)
    .find(Boolean);
  const yearFirst = numbers[0]?.length === 4;
  if (month && numbers.length === 2) return yearFirst ? dayStart(a, month, b) : dayStart(b, month, a);
  if (/^\d{8}$/.test(text)) return dayStart(Math.floor(a / 1e4), Math.floor(a / 100) % 100, a % 100);
  if (numbers.length !== 3) return Number.NaN;
  if (yearFirst) return dayStart(a, b, c);
  return order === 'day-first' ? dayStart(c, b, a) : dayStart(c, a, b);
}

function parseClock([
  ,
  hours,
  minutes,
  seconds = '0',
  half,
  sign,
  zoneHours,
  zoneMinutes = '0',
]: RegExpExecArray): number {
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const second = Number(seconds.replace(',', '.'));
  if (hour > 24 || Number(minutes) > 59 || second >= 61) return Number.NaN;
  const zone = sign ? Number(`${sign}1`) * (Number(zoneHours) * 3600 + Number(zoneMinutes) * 60) : 0;
  return hour * 3600 + Number(minutes) * 60 + second - zone;
}

/** Seconds for each row, NaN where missing; or the index of the first row that cannot be read. */
function readInOrder(table: Table, column: number, order: DateOrder): Float64Array | number {
  const seconds = new Float64Array(table.rows.length).fill(Number.NaN);
  let lastDate = '';
  let day = 0;
  let previous = 0;
  for (const [index, row] of table.rows.entries()) {
    const text = row[column];
    if (isMissing(text)) continue;
    if (text.length > 80) return index;
    const clock = /^\d{1,2}\.\d{2}\.\d{2}$/.test(text) ? null : CLOCK.exec(text);
    const date = (clock ? text.slice(0, clock.index) : text).trim();
    // 12:30 alone may be hours and minutes, or minutes and seconds.
    if (date === '' && clock?.[3] === undefined) return index;
    const time = clock ? parseClock(clock) : 0;
    if (date !== lastDate) day = parseDay(date, order);
    // A clock with no date that falls by half a day has passed midnight.
    else if (date === '' && day + time < previous - DAY_SECONDS / 2) day += DAY_SECONDS;
    lastDate = date;
    seconds[index] = previous = day + time;
    if (Number.isNaN(previous)) return index;
  }
  return seconds;
}

/** A column of dates and times as seconds, NaN where missing. Times without a zone are taken as they stand. */
export function dateColumn(table: Table, column: number, order?: DateOrder): Float64Array {
  const readings = (order ? [order] : DATE_ORDERS).map((each) => readInOrder(table, column, each));
  const [first, second] = readings.filter((reading) => typeof reading !== 'number');
  if (!first) {
    throw cellFault(
      table,
      Math.max(...(readings as number[])),
      column,
      'is not a date and time. Write it as 2018-01-27 13:58:29, or as 13:58:29 with hours and seconds.',
    );
  }
  // Where both orders fit, the choice matters only if they space the rows differently.
  const start = first.findIndex((time) => !Number.isNaN(time));
  const differs = second
    ? first.findIndex((time, row) => Math.abs(time - first[start] - (second[row] - second[start])) > 1e-3)
    : -1;
  if (differs < 0) return first;
  throw cellFault(
    table,
    differs,
    column,
    'may have the day or the month first. Give --date-order (dateOrder in a scenario): day-first or month-first.',
  );
}
