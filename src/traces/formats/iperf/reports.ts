import { dayStart, parseDay, parseMoment } from '../../../io/date-text.js';
import { InputError } from '../../../io/input-error.js';
import { lineAt } from '../../../io/records.js';
import { type Interval, type IperfLog, SUM } from './intervals.js';

/** `[  5][RX-C]   0.00-1.00   sec`, after any timestamp or title. */
const REPORT =
  /\[ *(\*?\d+|SUM)(?:-\d+)?\](?:\[([TR]X)-[CS]\])?\s+(\d+(?:[.,]\d+)?) ?- *(\d+(?:[.,]\d+)?)\s+sec\b(.*)/i;
const RATE = /^\s+[\d.,]+\s+[KMGT]?Bytes\s+(\d+(?:[.,]\d+)?)\s+([KMGT]?)(bit|Byte)s\/sec/i;
/** Lines of iperf 2 that have an interval but no rate. */
const REMARK = /datagrams|out-of-order|PDF|bin\(/i;
const NEW_TEST = /Connecting to host|Accepted connection from|Client connecting to/;
/** iperf 2's `-y C`: a date, two addresses with ports, the stream, the interval, bytes and bit/s. `-e` parts the interval. */
const CSV_ROW =
  /^"?(?:[-+]\d{4}:)?(\d{14}(?:\.\d+)?)"?([,;\t])(?:[^,;\t]*\2){4} ?"?(-?\d+)"?\2 ?"?([\d.]+)(?:-|\2)([\d.]+)"?\2 ?"?[\d.E+]+"?\2 ?"?(\d+(?:\.\d+)?(?:[Ee]\+?\d+)?)"?(?=\2|\s*$)/;
/** What sets a row apart from a header, a title or a message. */
const DAMAGED_CSV_ROW = /^\W*\d{8}|(?:[,;\t][^,;\t]*\d"?){4}/;
const SEARCHED_CHARACTERS = 20_000;

function* linesOf(text: string): Generator<[line: string, start: number]> {
  for (let start = 0; start < text.length; ) {
    const end = (text.indexOf('\n', start) + 1 || text.length + 1) - 1;
    yield [text.slice(start, Math.min(end, start + 1000)), start];
    start = end + 1;
  }
}

function hasLine(text: string, pattern: RegExp): boolean {
  return [...linesOf(text.slice(0, SEARCHED_CHARACTERS))].some(([line]) => pattern.test(line));
}

/** Sorts reports into runs. iperf 2 marks neither a summary nor a new test, so both are told by a stream's clock. */
class ReportList {
  readonly intervals: Interval[] = [];
  leftOut = 0;
  private run = 1;
  private furthestStart = 0;
  private summarised = false;
  private readonly streams = new Map<string, { readonly firstEnd: number; end: number }>();

  startRun(): void {
    if (this.streams.size > 0) this.run++;
    this.streams.clear();
    this.furthestStart = 0;
    this.summarised = false;
  }

  add({ stream, direction, start, end, mbps }: Omit<Interval, 'run'>): void {
    const key = stream + direction;
    const known = this.streams.get(key);
    const fromStart = start < end / 100;
    const covers = known ? end > 1.5 * known.firstEnd || end >= 0.99 * known.end : stream === SUM && this.summarised;
    if (fromStart && covers) {
      this.leftOut++;
      this.summarised = true;
      return;
    }
    // Parallel streams report a little out of step, so one late first report does not make a new test.
    if (fromStart && (known || this.summarised || this.furthestStart > 1.5 * end)) this.startRun();
    this.streams.set(key, { firstEnd: this.streams.get(key)?.firstEnd ?? end, end });
    this.furthestStart = Math.max(this.furthestStart, start);
    this.intervals.push({ run: this.run, stream, direction, start, end, mbps });
  }
}

function decimal(text: string): number {
  return Number(text.replace(',', '.'));
}

/** What iperf 3 and iperf 2 print; undefined if the text is something else. */
export function parseIperfText(text: string, origin: string): IperfLog | undefined {
  if (!hasLine(text, REPORT) && !hasLine(text, /^Connecting to host .*, port \d+/)) return undefined;
  const list = new ReportList();
  let [unit, udpSender, inServerCopy] = ['', false, false];
  for (const [line, at] of linesOf(text)) {
    const report = REPORT.exec(line);
    if (!report) {
      // --get-server-output repeats the test as the other end saw it.
      inServerCopy = line.includes('Server output:') || (inServerCopy && !line.includes('Connecting to host'));
      udpSender ||= !inServerCopy && /(?:Bitrate|Bandwidth)\s+Total Datagrams|Sending \d+ byte datagrams/.test(line);
      if (NEW_TEST.test(line)) list.startRun();
      continue;
    }
    const [, stream, direction = '', start, end, rest] = report;
    const rate = RATE.exec(rest);
    if (inServerCopy || /omitted|sender|receiver/.test(rest) || (!rate && REMARK.test(rest))) {
      list.leftOut++;
      continue;
    }
    if (!rate)
      throw new InputError(`${origin}:${lineAt(text, at)}: this report of iperf has no rate. Mend or remove the line.`);
    const power = ' KMGT'.indexOf(rate[2].toUpperCase() || ' ');
    const inBytes = rate[3].toLowerCase() === 'byte';
    unit ||= `${inBytes ? ['', 'Ki', 'Mi', 'Gi', 'Ti'][power] : ['', 'k', 'M', 'G', 'T'][power]}${inBytes ? 'B' : 'bit'}/s`;
    list.add({
      stream: stream.toUpperCase(),
      direction: direction.toLowerCase(),
      start: decimal(start),
      end: decimal(end),
      // iperf counts bits in thousands and bytes in 1,024s.
      mbps: decimal(rate[1]) * (inBytes ? 8e-6 * 1024 ** power : 1000 ** (power - 2)),
    });
  }
  const format = /Bitrate|Connecting to host|Accepted connection/.test(text.slice(0, SEARCHED_CHARACTERS))
    ? 'iperf3-text'
    : 'iperf2-text';
  return { format, unit, intervals: list.intervals, leftOut: list.leftOut, udpSender };
}

function unixSeconds(stamp: string): number {
  const { date, seconds } = parseMoment(stamp);
  const day = parseDay(date, 'day-first');
  return day?.year ? dayStart(day.year, day) + seconds : Number.NaN;
}

/** What iperf 2 prints with `-y C`; undefined if the text is something else. */
export function parseIperfCsv(text: string, origin: string): IperfLog | undefined {
  if (!hasLine(text, CSV_ROW)) return undefined;
  const list = new ReportList();
  let began = Number.NaN;
  for (const [line, at] of linesOf(text)) {
    const row = CSV_ROW.exec(line);
    const [start, end] = [Number(row?.[4]), Number(row?.[5])];
    if (!row || Number.isNaN(start + end)) {
      if (!DAMAGED_CSV_ROW.test(line)) continue;
      throw new InputError(`${origin}:${lineAt(text, at)}: is not a whole row of iperf's CSV. Mend or remove it.`);
    }
    if (start === 0) {
      // A row is dated at the end of its interval, which tells when its test began.
      const since = unixSeconds(row[1]) - end;
      if (since - began > Math.max(2, end / 2)) list.startRun();
      began = since;
    }
    list.add({ stream: row[3] === '-1' ? SUM : row[3], direction: '', start, end, mbps: Number(row[6]) / 1e6 });
  }
  return { format: 'iperf2-csv', unit: 'bit/s', intervals: list.intervals, leftOut: list.leftOut, udpSender: false };
}
