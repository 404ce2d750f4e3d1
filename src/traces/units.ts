import { InputError, quote } from '../io/input-error.js';

/** Mbit/s in one of each unit. */
export const RATE_UNITS = {
  'bit/s': 1e-6,
  'kbit/s': 1e-3,
  'Mbit/s': 1,
  'Gbit/s': 1e3,
  'B/s': 8e-6,
  'kB/s': 8e-3,
  'MB/s': 8,
  'GB/s': 8e3,
  'KiB/s': 8e-6 * 2 ** 10,
  'MiB/s': 8e-6 * 2 ** 20,
  'GiB/s': 8e-6 * 2 ** 30,
} as const;
export type RateUnit = keyof typeof RATE_UNITS;

/** Megabits in one of each unit, for a column that gives each row's size. */
export const SIZE_UNITS = {
  'B/row': 8e-6,
  'kB/row': 8e-3,
  'MB/row': 8,
  'bit/row': 1e-6,
  'kbit/row': 1e-3,
  'Mbit/row': 1,
  'KiB/row': 8e-6 * 2 ** 10,
  'MiB/row': 8e-6 * 2 ** 20,
} as const;
export type SizeUnit = keyof typeof SIZE_UNITS;

export const TRACE_UNITS = { ...RATE_UNITS, ...SIZE_UNITS } as const;
export type TraceUnit = RateUnit | SizeUnit;

export function isSizeUnit(unit: TraceUnit): unit is SizeUnit {
  return unit in SIZE_UNITS;
}

/** Seconds in one of each unit. */
export const TIME_UNITS = { ns: 1e-9, us: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600, d: 86_400 } as const;
export type TimeUnit = keyof typeof TIME_UNITS;

const TIME_WORDS: readonly (readonly [TimeUnit, RegExp])[] = [
  ['ns', /^(?:ns|nsecs?|nanos(?:econds?)?)$/],
  ['us', /^(?:us|[µμ]s|usecs?|micros(?:econds?)?)$/],
  ['ms', /^(?:ms|msecs?|millis(?:econds?)?)$/],
  ['s', /^(?:s|secs?|seconds?)$/],
  ['min', /^(?:mins?|minutes?)$/],
  ['h', /^(?:h|hrs?|hours?)$/],
  ['d', /^days?$/],
];

/** The lower-case words of a header, split at punctuation and at camelCase. */
export function wordsOf(name: string): string[] {
  return (
    name
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .replace(/(size|frame|time|duration)(bytes|(?:milli)?seconds)/g, '$1 $2')
      .match(/\p{L}+/gu) ?? []
  );
}

const SAYS_RATE = /rate|throughput|tput|goodput|bandwidth|capacity|speed/i;
export const SAR_RATE = /^[rt]xkB\/s$/;

/** The unit of rate that a header or an option names, if it names one beyond doubt. */
export function rateUnitIn(name: string): RateUnit | undefined {
  // sar's kilobyte is 1,024 bytes.
  if (SAR_RATE.test(name)) return 'KiB/s';
  const spaced = name.replace(/([a-z]{2})([KMG]i?[bB])/g, '$1 $2').replace(/\b([rt]x)(?=[kmg]i?b)/i, '$1 ');
  const binary = /(?<![a-z])([kmg])i(?:B|[Bb]ytes?)[ _]?(?:ps|(?:\/ ?|per[ _]?|_)s(?:ec(?:ond)?)?)(?![a-z])/i.exec(
    spaced,
  );
  if (binary) return /iB|ibyte/.test(binary[0]) ? (`${binary[1].toUpperCase()}iB/s` as RateUnit) : undefined;
  const found =
    /(?<![a-z])(k|m|g|kilo|mega|giga)?(bits?|bytes?|b)[ _]?(ps|\/ ?s(?:ec(?:ond)?)?|per[ _]?s(?:ec(?:ond)?)?|(?<=_)s(?:ec(?:ond)?)?)(?![a-z])/i.exec(
      spaced,
    );
  if (!found) return undefined;
  const [, prefix = '', base, per] = found;
  let bytes = /^byte/i.test(base);
  if (base.length === 1 && /^ps$/i.test(per)) bytes = base === 'B' && per === 'ps' && prefix !== '';
  else if (base.length === 1) {
    // Mb/s and MB/s differ eightfold, and a header all in one case no longer shows which it was.
    if (prefix === 'm' || per.includes('S')) return undefined;
    bytes = base === 'B';
  }
  const size = { '': '', k: 'k', m: 'M', g: 'G' }[prefix.slice(0, 1).toLowerCase()];
  return `${size}${bytes ? 'B' : 'bit'}/s` as RateUnit;
}

/** Bits or bytes that a name spells out, with their prefix: `kbit` for `bitrate_kbits`. */
function quantityIn(name: string): string | undefined {
  const symbol = /(?:^|[\s_([])([kKM]?|[KM]i)B[)\]]?$/.exec(name);
  // A lone B after a name may only be a letter, as in `link_B`.
  if (symbol && (symbol[1] || /[([]B/.test(name))) return `${symbol[1].replace(/K$/, 'k')}B`;
  for (const word of wordsOf(name)) {
    const [, prefix = '', base] = /^(?:(k|m|g)(?:ilo|ega|iga)?|rx|tx)?(bits?|bytes?|octets)$/.exec(word) ?? [];
    if (base) return `${prefix === 'k' ? prefix : prefix.toUpperCase()}${base.startsWith('bit') ? 'bit' : 'B'}`;
  }
  return undefined;
}

/** Whether a header counts per something other than a row, as `bytes_per_user`, `bits/Hz` and `bytes_ms` do. */
function countsPerOther(name: string): boolean {
  const words = wordsOf(name.replace(/(?<=bytes?|bits?|\b[kKM]?B|_[kKM]?B) ?(?:\/|per)/gi, ' per ')).join(' ');
  return (
    /\bper\b(?! (?:row|frame|packet|pkt|line|chunk|segment|sample|interval)$)/.test(words) ||
    (/(?:byte|bit)s? \S+$/.test(words) && timeUnitIn(words.slice(words.lastIndexOf(' '))) !== undefined)
  );
}

export interface PerTime {
  /** The unit if the time were a second. */
  readonly unit: RateUnit;
  readonly seconds: number;
  /** Such as `B/min`. */
  readonly label: string;
}

/** A rate that a header gives per some other time than a second, such as `bytes_per_min` or `kB/100ms`. */
export function perTimeIn(name: string): PerTime | undefined {
  const [, amount, count = '', time] =
    /^(.+?)[ _-]*(?:\/|per)[ _-]*([1-9]\d*)?[ _-]*(\p{L}+)[)\]]?$/iu.exec(name) ?? [];
  if (!amount || rateUnitIn(name)) return undefined;
  // A header all in capitals no longer shows whether B is bits or bytes, as `rateUnitIn` knows by its S.
  const second = time === time.toUpperCase() ? 'S' : 's';
  const [unit, per] = [rateUnitIn(`${amount}/${second}`), timeUnitIn(time)];
  return (
    unit && per && { unit, seconds: Number(count || 1) * TIME_UNITS[per], label: `${unit.slice(0, -1)}${count}${per}` }
  );
}

/** As `rateUnitIn`; but in a header that says it is a rate, such as `bitrate_kbits`, "a second" goes without saying. */
export function rateUnitOfColumn(name: string): RateUnit | undefined {
  const quantity = SAYS_RATE.test(name) ? quantityIn(name.replace(/bit[\s_-]*rate/i, '')) : undefined;
  if (/(?:\/|per|ps)[ _]?[kmg]?hz/i.test(name)) return undefined;
  return (
    rateUnitIn(name) ?? (quantity?.endsWith('bit') && !countsPerOther(name) ? (`${quantity}/s` as RateUnit) : undefined)
  );
}

/** The unit of size that a header names. Kilobits and megabits alone are too often short for a rate to count. */
export function sizeUnitIn(name: string): SizeUnit | undefined {
  if (SAYS_RATE.test(name) || /cwnd|window|buffer|queue|flight|\/s/i.test(name)) return undefined;
  const unit = `${quantityIn(name)}/row`;
  const certain = !rateUnitIn(name) && !countsPerOther(name) && (!/^[kM]bit/.test(unit) || /size/i.test(name));
  return certain && unit in SIZE_UNITS ? (unit as SizeUnit) : undefined;
}

/** The unit that an option names: a rate, or a size such as `B/row`, `bytes` or `B`. */
export function traceUnitIn(text: string): TraceUnit | undefined {
  const [, size, perRow] = /^(\w+?)([ _-]*(?:\/|per)[ _-]*(?:row|frame|packet|line))?$/.exec(text.trim()) ?? [];
  if (rateUnitIn(text) || !size) return rateUnitIn(text);
  // MB or Mbit alone is more likely short for a rate.
  return perRow || /^(?:B|[Bb]ytes?|[Bb]its?)$/.test(size) ? sizeUnitIn(`size (${size})`) : undefined;
}

/** The unit of rate or of size that follows the number in a cell. */
export function unitOfCell(text: string): TraceUnit | undefined {
  return text === ''
    ? undefined
    : (rateUnitIn(text) ?? (/^[kKM]?i?(?:B|[Bb]ytes?|bits?)$/.test(text) ? sizeUnitIn(`size (${text})`) : undefined));
}

/** What turns a cell's own unit, or a bare prefix as in `12M`, into its column's; nothing if the two are not of one kind. */
export function factorToUnit(text: string, unit: TraceUnit): number | undefined {
  const own = unitOfCell(text);
  if (own) return isSizeUnit(own) === isSizeUnit(unit) ? TRACE_UNITS[own] / TRACE_UNITS[unit] : undefined;
  return /^(?:bit|B)\//.test(unit) && text.length === 1 ? { k: 1e3, K: 1e3, M: 1e6, G: 1e9 }[text] : undefined;
}

/** ffprobe, Wireshark and curl give these in seconds. */
const ALWAYS_SECONDS =
  /^(?:(?:pkt_)?(?:pts|dts|duration)|best_effort_timestamp)_time$|^frame\.time_(?:relative|delta)$|^time_total$|^interval start$/i;

export function timeUnitIn(name: string): TimeUnit | undefined {
  if (ALWAYS_SECONDS.test(name)) return 's';
  const words = wordsOf(name).map((word) => word.replace(/^(?:time(?:stamp)?|duration)(?=(?:ms|secs?|seconds)$)/, ''));
  return TIME_WORDS.find(([, pattern]) => words.some((word) => pattern.test(word)))?.[0];
}

export function parseRateUnit(text: string): RateUnit {
  const unit = rateUnitIn(text);
  if (unit) return unit;
  throw new InputError(`${quote(text)} is not a unit of rate. Choose from: ${Object.keys(RATE_UNITS).join(', ')}.`);
}

export function parseTraceUnit(text: string): TraceUnit {
  const unit = traceUnitIn(text);
  if (unit) return unit;
  throw new InputError(notATraceUnit(text));
}

export function notATraceUnit(text: string): string {
  return `${quote(text)} is not a unit of rate or of size. Choose from: ${Object.keys(TRACE_UNITS).join(', ')}.`;
}
