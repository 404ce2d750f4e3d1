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
} as const;
export type RateUnit = keyof typeof RATE_UNITS;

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
      .match(/\p{L}+/gu) ?? []
  );
}

/** The unit of rate that a header or an option names, if it names one beyond doubt. */
export function rateUnitIn(name: string): RateUnit | undefined {
  const spaced = name.replace(/([a-z]{2})([KMG][bB])/g, '$1 $2');
  const found =
    /(?<![a-z])(k|m|g|kilo|mega|giga)?(bits?|bytes?|b)[ _]?(ps|\/ ?s(?:ec(?:ond)?)?|per[ _]?s(?:ec(?:ond)?)?|(?<=_)s)(?![a-z])/i.exec(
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

export function timeUnitIn(name: string): TimeUnit | undefined {
  const words = wordsOf(name).map((word) => word.replace(/^(?:time(?:stamp)?|duration)(?=(?:ms|secs?|seconds)$)/, ''));
  return TIME_WORDS.find(([, pattern]) => words.some((word) => pattern.test(word)))?.[0];
}

export function parseRateUnit(text: string): RateUnit {
  const unit = rateUnitIn(text);
  if (unit) return unit;
  throw new InputError(`${quote(text)} is not a unit of rate. Choose from: ${Object.keys(RATE_UNITS).join(', ')}.`);
}
