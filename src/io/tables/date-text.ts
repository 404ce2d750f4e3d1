export const DATE_ORDERS = ['day-first', 'month-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const WEEKDAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];
const ZONE = '[a-z]{1,5}|[a-z]+/[a-z_/-]+|(?:[a-z.]+ ){1,4}time';
const CLOCK = new RegExp(
  String.raw`(?:^|[\s_T])(\d{1,2})[:.](\d{2})(?:[:.](\d{2}(?:[.,]\d+)?))?\s*(?:([ap])(?:\.?m\.?)?(?![a-z]))?\s*(${ZONE})?\s*(?:([-+])(\d{1,2}):?(\d{2})?(?:\s+(?:${ZONE}|[-+]\d+))?)?$`,
  'i',
);

/** 20240301100058, with or without seconds and their fraction. It is too long for Unix time in ms, and too short for µs. */
export const COMPACT_DATE =
  /^((?:19|20)\d\d[01]\d[0-3]\d)[T_ -]?([0-2]\d)([0-5]\d)(?:([0-6]\d)(?:[.,](\d+)|(\d{3}))?)?(?![\d.,])/;

/** Other programs' spellings, each rewritten as a date, then a time, then a zone. */
const RESPELLINGS: readonly (readonly [RegExp, string])[] = [
  // Brackets around it all, and what JavaScript, Java and Go print after the zone.
  [/^\[(.*)\]$/, '$1'],
  [/\s*(?:\([a-z ]+\)|\[[a-z_/]+\]|m=[-+][\d.]+)$/i, ''],
  // A file's name, Apache's logs, and milliseconds after a colon.
  [/^(\d{4}[-_.]\d\d[-_.]\d\d)[-_T ](\d\d)[-_:](\d\d)[-_:](\d\d)/, '$1 $2:$3:$4'],
  [/(\/\d{4}):(?=\d\d:)/, '$1 '],
  [/(\d:\d\d:\d\d):(\d{3})(?!\d)/, '$1.$2'],
  // `date` and C's ctime put the year last.
  [/^(.*?)(\s\d{1,2}:\d\d.*?)\s+(\d{4})$/, '$1 $3$2'],
];

/** A date and time, taken apart. */
export interface Moment {
  /** The text that names the day; empty if there is only a time of day. */
  readonly date: string;
  /** Seconds since midnight, less any offset given in numbers. NaN if there is no such time. */
  readonly seconds: number;
  /** In capitals; empty if none is named, and UTC once an offset has been taken off. */
  readonly zone: string;
  readonly hasTime: boolean;
}

export function parseMoment(given: string): Moment {
  if (given.length > 100) return { date: '', seconds: Number.NaN, zone: '', hasTime: false };
  let text = given;
  let clock = /^\d{1,2}\.\d{2}\.\d{2}$/.test(text) ? null : CLOCK.exec(text);
  if (!clock && text.length > 10) {
    for (const [pattern, spelling] of RESPELLINGS) text = text.replace(pattern, spelling);
    text = text.replace(
      COMPACT_DATE,
      (_, date, hours, minutes, seconds = '00', fraction, milliseconds = '0') =>
        `${date} ${hours}:${minutes}:${seconds}.${fraction ?? milliseconds}`,
    );
    clock = CLOCK.exec(text);
  }
  if (!clock) return { date: text, seconds: text.includes(':') ? Number.NaN : 0, zone: '', hasTime: false };
  const [, hours, minutes, seconds, half, zone = '', sign, zoneHours, zoneMinutes = '0'] = clock;
  const date = text.slice(0, clock.index).trim();
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const second = Number(seconds?.replace(',', '.') ?? 0);
  const offset = sign ? Number(`${sign}1`) * (Number(zoneHours) * 3600 + Number(zoneMinutes) * 60) : 0;
  // 12:30 alone may be hours and minutes, or minutes and seconds.
  const valid = hour <= 24 && Number(minutes) <= 59 && second < 61 && (date !== '' || seconds !== undefined);
  return {
    date,
    seconds: valid ? hour * 3600 + Number(minutes) * 60 + second - offset : Number.NaN,
    zone: sign ? 'UTC' : zone.toUpperCase(),
    hasTime: true,
  };
}

/** From 0 for Monday; −1 if the text names no day of the week. */
export function weekdayOf(text: string): number {
  const word = text.toLowerCase().replace(/\.$/, '');
  return word.length < 3 ? -1 : WEEKDAYS.findIndex((day) => day.startsWith(word));
}

export interface Day {
  readonly year: number | undefined;
  readonly month: number;
  readonly day: number;
  /** Whether the other order of day and month would give another date. */
  readonly byOrder: boolean;
}

export function parseDay(text: string, order: DateOrder): Day | undefined {
  const numbers = text.match(/\d+/g) ?? [];
  const [a, b, c] = numbers.map(Number);
  const named = (text.toLowerCase().match(/[a-z]{3,}/g) ?? [])
    .map((word) => MONTHS.indexOf(word.slice(0, 3)) + 1)
    .find(Boolean);
  const yearFirst = numbers[0]?.length === 4;
  const certain = (year: number | undefined, month: number, day: number): Day => ({ year, month, day, byOrder: false });
  if (named && numbers.length === 1) return certain(undefined, named, a);
  if (named && numbers.length === 2) return yearFirst ? certain(a, named, b) : certain(b, named, a);
  if (/^\d{8}$/.test(text)) return certain(Math.floor(a / 1e4), Math.floor(a / 100) % 100, a % 100);
  if (numbers.length === 3 && yearFirst) return certain(a, b, c);
  if (numbers.length !== 3 && !/^\d\d?[-/.]\d\d?\.?$/.test(text)) return undefined;
  const [day, month] = order === 'day-first' ? [a, b] : [b, a];
  return { year: c, month, day, byOrder: true };
}

/** Unix time at the start of a day; NaN if the calendar has no such day. */
export function dayStart(year: number, { month, day }: Day): number {
  const date = new Date(Date.UTC(year < 100 ? 2000 + year : year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 : Number.NaN;
}
