import { InputError } from '../../../io/input-error.js';
import { dayStart, parseDay, parseMoment } from '../../../io/tables/date-text.js';
import { numberedLines } from '../../layouts/table-builder.js';
import { type IperfLog, SUM } from './intervals.js';
import { type Report, sortIntoRuns } from './runs.js';

/** `[  5][RX-C]   0.00-1.00   sec`, after any timestamp or title. */
const REPORT =
  /\[ *(\*?\d+|SUM)(?:-\d+)?\](?:\[([TR]X)-[CS]\])?\s+(\d+(?:[.,]\d+)?) ?- *(\d+(?:[.,]\d+)?)\s+sec\b(.*)/i;
const RATE = /^\s+[\d.,]+\s+[KMGT]?Bytes\s+(\d+(?:[.,]\d+)?)\s+([KMGT]?)(bit|Byte)s\/sec/i;
/** Lines of iperf 2 that have an interval but no rate. */
const REMARK = /datagrams|out-of-order|PDF|bin\(/i;
const NEW_TEST = /Connecting to host|Accepted connection from|Client connecting to/;
/** iperf 2's line for a new stream, with the port at either end. */
const CONNECTED = /\[ *(\d+)\] local \S+ port (\d+) connected with \S+ port (\d+)/;
/** iperf 2's `-y C`: a date, two addresses with ports, the stream, the interval, bytes and bit/s. `-e` parts the interval. */
const CSV_ROW =
  /^"?(?:[-+]\d{4}:)?(\d{14}(?:\.\d+)?)"?([,;\t])(?:[^,;\t]*\2){4} ?"?(-?\d+)"?\2 ?"?([\d.]+)(?:-|\2)([\d.]+)"?\2 ?"?[\d.E+]+"?\2 ?"?(\d+(?:\.\d+)?(?:[Ee]\+?\d+)?)"?(?=\2|\s*$)/;
/** What sets a row apart from a header, a title or a message. */
const DAMAGED_CSV_ROW = /^\W*\d{8}|(?:[,;\t][^,;\t]*\d"?){4}/;
const SEARCHED_CHARACTERS = 20_000;
const LONGEST_LINE = 1000;

function hasLine(text: string, pattern: RegExp): boolean {
  return text
    .slice(0, SEARCHED_CHARACTERS)
    .split('\n')
    .some((line) => pattern.test(line.slice(0, LONGEST_LINE)));
}

/** The end that listens has the lower port, and it receives unless the test is reversed. A port that is not known is 0. */
function likelyDirection(local: number, remote: number): string {
  return local > 0 && (local < remote || remote === 0) ? 'rx' : 'tx';
}

function decimal(text: string): number {
  return Number(text.replace(',', '.'));
}

/** The reports of one end of a test. */
function parseSide(
  lines: readonly (readonly [line: string, number: number])[],
  origin: string,
  format: string,
): IperfLog {
  const reports: Report[] = [];
  const likelyOf = new Map<string, string>();
  let [unit, udpSender, opensTest, leftOut] = ['', false, false, 0];
  for (const [line, number] of lines) {
    const report = REPORT.exec(line);
    if (!report) {
      udpSender ||= /(?:Bitrate|Bandwidth)\s+Total Datagrams|Sending \d+ byte datagrams/.test(line);
      opensTest ||= NEW_TEST.test(line);
      const [, id, local, remote] = CONNECTED.exec(line) ?? [];
      if (id) likelyOf.set(id, line.includes('(full-duplex)') ? 'tx' : likelyDirection(Number(local), Number(remote)));
      continue;
    }
    const [, stream, direction = '', start, end, rest] = report;
    const rate = RATE.exec(rest);
    if (/omitted|sender|receiver/.test(rest) || (!rate && REMARK.test(rest))) {
      leftOut++;
      continue;
    }
    if (!rate) throw new InputError(`${origin}:${number}: this report of iperf has no rate. Mend or remove the line.`);
    const power = ' KMGT'.indexOf(rate[2].toUpperCase() || ' ');
    const inBytes = rate[3].toLowerCase() === 'byte';
    unit ||= `${inBytes ? ['', 'Ki', 'Mi', 'Gi', 'Ti'][power] : ['', 'k', 'M', 'G', 'T'][power]}${inBytes ? 'B' : 'bit'}/s`;
    reports.push({
      stream: stream.toUpperCase(),
      direction: direction.toLowerCase(),
      // iperf 2 puts a star on a stream that runs against the way that it was opened.
      likely: stream.startsWith('*') ? 'rx' : (likelyOf.get(stream) ?? (likelyOf.size === 0 ? 'tx' : undefined)),
      opensTest,
      start: decimal(start),
      end: decimal(end),
      // iperf counts bits in thousands and bytes in 1,024s.
      mbps: decimal(rate[1]) * (inBytes ? 8e-6 * 1024 ** power : 1000 ** (power - 2)),
    });
    opensTest = false;
  }
  const runs = sortIntoRuns(reports);
  return { format, unit, intervals: runs.intervals, leftOut: leftOut + runs.leftOut, udpSender };
}

/** What iperf 3 and iperf 2 print; undefined if the text is something else. */
export function parseIperfText(text: string, origin: string): IperfLog | undefined {
  if (!hasLine(text, REPORT) && !hasLine(text, /^Connecting to host .*, port \d+/)) return undefined;
  const format = /Bitrate|Connecting to host|Accepted connection/.test(text.slice(0, SEARCHED_CHARACTERS))
    ? 'iperf3-text'
    : 'iperf2-text';
  const [own, copied]: [string, number][][] = [[], []];
  let inServerCopy = false;
  for (const [line, number] of numberedLines(text)) {
    // --get-server-output repeats the test as the other end saw it.
    inServerCopy = line.includes('Server output:') || (inServerCopy && !line.includes('Connecting to host'));
    (inServerCopy ? copied : own).push([line.slice(0, LONGEST_LINE), number]);
  }
  const [log, server] = [own, copied].map((lines) => parseSide(lines, origin, format));
  return {
    ...log,
    leftOut: log.leftOut + server.leftOut + server.intervals.length,
    server,
    clientSends: !text.includes('Reverse mode'),
  };
}

function unixSeconds(stamp: string): number {
  const { date, seconds } = parseMoment(stamp);
  const day = parseDay(date, 'day-first');
  return day?.year ? dayStart(day.year, day) + seconds : Number.NaN;
}

/** What iperf 2 prints with `-y C`; undefined if the text is something else. */
export function parseIperfCsv(text: string, origin: string): IperfLog | undefined {
  if (!hasLine(text, CSV_ROW)) return undefined;
  const reports: Report[] = [];
  let began = Number.NaN;
  let first: { local: string; remote: string; likely: string } | undefined;
  for (const [whole, number] of numberedLines(text)) {
    const line = whole.slice(0, LONGEST_LINE);
    const row = CSV_ROW.exec(line);
    const [start, end] = [Number(row?.[4]), Number(row?.[5])];
    if (!row || Number.isNaN(start + end)) {
      if (!DAMAGED_CSV_ROW.test(line)) continue;
      throw new InputError(`${origin}:${number}: is not a whole row of iperf's CSV. Mend or remove it.`);
    }
    let opensTest = false;
    if (start === 0) {
      // A row is dated at the end of its interval, which tells when its test began.
      const since = unixSeconds(row[1]) - end;
      opensTest = since - began > Math.max(2, end / 2);
      began = since;
    }
    const [, local, localPort, remote, remotePort] = line.replace(/[" ]/g, '').split(row[2]);
    const byPorts = likelyDirection(Number(localPort), Number(remotePort));
    first ??= { local, remote, likely: byPorts };
    const isSwapped = local !== remote && local === first.remote && remote === first.local;
    const likely = isSwapped ? { tx: 'rx', rx: 'tx' }[first.likely] : byPorts;
    const stream = row[3] === '-1' ? SUM : row[3];
    reports.push({ stream, direction: '', likely, opensTest, start, end, mbps: Number(row[6]) / 1e6 });
  }
  return { format: 'iperf2-csv', unit: 'bit/s', ...sortIntoRuns(reports), udpSender: false };
}
