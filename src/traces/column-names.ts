import { hasColumns, type Table } from '../io/tables/table.js';
import { perTimeIn, rateUnitIn, timeUnitIn, wordsOf } from './units.js';

/**
 * What a header says of a column of times: a `clock`; a `duration` that its row lasts; a `latency`, which is neither;
 * or a time of `unknown` kind.
 */
export type TimeKind = 'clock' | 'duration' | 'latency' | 'unknown';

const TIME = /^(?:t|ts|times?|timestamp|stamp|date|datum|elapsed|epoch|clock|zeit|zeitstempel|timems|timesec)$/;
/** Words that leave a clock a clock. */
const NEUTRAL =
  /^(?:in|of|day|utc|gmt|local|unix|posix|iso|wall|system|sim|simulation|rel|relative|abs|absolute|since|start|sample|log|frame|pkt|pts|dts|d)$/;
const INSTANT = /^(?:timestamp|ts|date|start|started|begin|end|finish|at)$/;
const LATENCY =
  /^(?:latency|rtt|srtt|owd|ping|response|resp|delay|jitter|trip|(?:re)?buffer(?:ing)?|stall|wait(?:ing)?|connect|lookup|dns|ttfb|handshake|setup|startup|processing|(?:en|de)cod(?:e|ing)|render(?:ing)?|queu(?:e|ing|eing)|cpu)$/;
const DURATION = /^(?:duration\w*|dur|gap|delta|dt|interval|iat|inter|interarrival|next|timetonext\w*|taken|spent)$/;
const TRANSFER = /^(?:download|dl|upload|fetch|delivery|transfer|transmission|trans|load)$/;
/** As `download_ms` does, and `download_mb_s` does not. */
const ENDS_IN_SECONDS = /(?<!\/|b|bits?|bytes?|per)(?:\b|_)[mu]?s(?:ec\w*)?\W*$/i;

function timeWordsOf(name: string): string[] {
  return wordsOf(name).flatMap((word) => /^(.+?)(time(?:stamp)?)$/.exec(word)?.slice(1) ?? word);
}

export function timeKindOf(name: string): TimeKind | undefined {
  if (rateUnitIn(name) || perTimeIn(name)) return undefined;
  // curl's name for the length of a transfer.
  if (/^time_total$/i.test(name)) return 'duration';
  const words = timeWordsOf(name);
  const has = (pattern: RegExp): boolean => words.some((word) => pattern.test(word));
  if (!has(INSTANT)) {
    if (has(LATENCY)) return 'latency';
    if (has(DURATION) || (has(TRANSFER) && (has(TIME) || ENDS_IN_SECONDS.test(name)))) return 'duration';
  }
  if (!has(TIME)) return words.length === 1 && timeUnitIn(name) ? 'unknown' : undefined;
  return words.every((word) => TIME.test(word) || NEUTRAL.test(word) || timeUnitIn(word)) ? 'clock' : 'unknown';
}

/** A time spent waiting or fetching, which is no clock however steadily it rises. */
export function namesDelay(name: string): boolean {
  const kind = timeKindOf(name);
  return kind === 'latency' || (kind === 'duration' && timeWordsOf(name).some((word) => TRANSFER.test(word)));
}

export function namesInstant(name: string): boolean {
  return timeWordsOf(name).some(
    (word) => INSTANT.test(word) || /^(?:when|created|measured|recorded|logged)$/.test(word),
  );
}

export function namesStart(name: string): boolean {
  return timeWordsOf(name).some((word) => /^(?:start(?:ed)?|begin)$/.test(word));
}

/** The time at which a row ends, such as `end_time_s` or `finished_at`, and not `end_to_end_ms` or `end_byte`. */
export function namesEnd(name: string): boolean {
  const words = timeWordsOf(name);
  const rest = words.filter((word) => !/^(?:end(?:ed)?|finish(?:ed)?|stop(?:ped)?|completed)$/.test(word));
  const saysTime = (word: string): unknown =>
    word === 'at' || TIME.test(word) || NEUTRAL.test(word) || TRANSFER.test(word) || timeUnitIn(word);
  return rest.length === words.length - 1 && rest.every(saysTime);
}

/** Whether a name leaves open that its column says how long a row took. */
export function mayBeLength(name: string): boolean {
  const kind = timeKindOf(name);
  if (kind) return kind !== 'latency' || /resp/i.test(name);
  return /^[num]?s$/.test(timeUnitIn(name) ?? '') && !namesRate(name);
}

const RATE = /rate|throughput|tput|thp|bandwidth|capacity|goodput|download|downlink|b\/s/i;
const OTHER_RATE = /(?:drop|loss|err(?:or)?|frame|code|coding|sampl(?:e|ing)|retx)[\s_.-]*rate/i;

export function namesRate(name: string): boolean {
  return (
    (rateUnitIn(name) ?? perTimeIn(name)) !== undefined ||
    (RATE.test(name) && !OTHER_RATE.test(name) && !timeKindOf(name))
  );
}

export function isGNetTrack(table: Table): boolean {
  return hasColumns(table, 'timestamp', 'dlbitrate');
}

/** A size with no unit, such as ffprobe's `pkt_size`, ns-3's `tbSize` or Wireshark's `Length`. */
export function namesSize(name: string): boolean {
  return /^(?:(?:tb|f|pkt|packet|frame|burst|chunk|segment|payload)\W?_?)?(?:size|len|length)$/i.test(name);
}
