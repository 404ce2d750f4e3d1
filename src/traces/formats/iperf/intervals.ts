import { InputError, quote, suggest } from '../../../io/input-error.js';
import type { Notes } from '../../notes.js';
import { type Reading, SeriesBuilder, type TraceOptions, type Where } from '../../trace.js';

/** The name of the stream in which iperf adds up the others. */
export const SUM = 'SUM';

/** One report of one stream, in seconds from the start of its test. */
export interface Interval {
  /** The test that it belongs to, from 1, in a file that holds several. */
  readonly run: number;
  readonly stream: string;
  /** `tx` or `rx` in a log of both directions, as seen from where the log was written; otherwise empty. */
  readonly direction: string;
  readonly start: number;
  readonly end: number;
  readonly mbps: number;
}

export interface IperfLog {
  readonly format: string;
  readonly unit: string;
  readonly intervals: readonly Interval[];
  /** Summaries, and the warm-up that iperf was told to omit. */
  readonly leftOut: number;
  /** A UDP sender reports what it offered, whatever arrived. */
  readonly udpSender: boolean;
  /** The same tests as the server saw them, which `--get-server-output` adds to the client's log. */
  readonly server?: IperfLog;
  /** Whether the client sent, so that the server was the receiver. */
  readonly clientSends?: boolean;
}

const KEYS = ['run', 'stream', 'direction'] as const;

function valuesOf(intervals: readonly Interval[], key: (typeof KEYS)[number]): string[] {
  return [...new Set(intervals.map((interval) => String(interval[key])))];
}

function intervalsWhere(origin: string, all: readonly Interval[], where: Where | undefined): readonly Interval[] {
  return Object.entries(where ?? {}).reduce((intervals, [name, wanted]) => {
    const key = KEYS.find((each) => each === name.toLowerCase());
    if (!key)
      throw new InputError(
        `${origin}: an iperf log has no ${quote(name)} to pick by. ${suggest(name, [...KEYS, 'side'])}`,
      );
    const kept = intervals.filter((each) => String(each[key]).toLowerCase() === String(wanted).toLowerCase());
    if (kept.length > 0) return kept;
    const present = valuesOf(intervals, key).filter(Boolean).slice(0, 10).join(', ');
    throw new InputError(
      `${origin}: no interval has ${key} = ${quote(wanted)}. ${present ? `Choose from: ${present}` : 'Remove it'}.`,
    );
  }, all);
}

function groupBy(intervals: readonly Interval[], key: 'run' | 'stream'): Map<string | number, Interval[]> {
  const groups = new Map<string | number, Interval[]>();
  for (const interval of intervals) {
    if (!groups.has(interval[key])) groups.set(interval[key], []);
    groups.get(interval[key])?.push(interval);
  }
  return groups;
}

/** One test's streams as one: iperf's own sum where that is whole, else the streams added up interval by interval. */
function totalOf(run: readonly Interval[]): { total: readonly Interval[]; added: number } {
  const streams = groupBy(run, 'stream');
  const sum = streams.get(SUM) ?? [];
  streams.delete(SUM);
  const [longest = [], ...others] = [...streams.values()].sort((a, b) => b.length - a.length);
  // A stream may end with a sliver of an interval that the sum lacks.
  const whole = sum.length >= longest.length || (sum.length > 1 && sum.length === longest.length - 1);
  if (whole || others.length === 0) return { total: whole ? sum : longest, added: 0 };
  const total = longest.map((interval, at) => ({
    ...interval,
    mbps: others.reduce((mbps, stream) => mbps + (stream[at]?.mbps ?? 0), interval.mbps),
  }));
  return { total, added: streams.size };
}

/** The end whose reports are read: the one that `where` names, or else the one that received. */
function sideOf(log: IperfLog, origin: string, side: string | number | undefined, notes: Notes): IperfLog {
  const server = log.server?.intervals.length ? log.server : undefined;
  if (side === 'client' || (server && side === 'server')) return side === 'client' ? log : (server as IperfLog);
  if (side !== undefined)
    throw new InputError(`${origin}: has no side ${quote(side)}. Choose from: client${server ? ', server' : ''}.`);
  const isWhole = server && valuesOf(server.intervals, 'run').length >= valuesOf(log.intervals, 'run').length;
  if (!server || !isWhole || !log.clientSends || log.intervals.some(({ direction }) => direction)) return log;
  notes.assume(
    'the server received, so its reports were read. For what the client sent, give --where side=client (where in a scenario)',
    { where: { ...notes.keys.where, side: 'server' } },
  );
  return server;
}

/** Directions at once cannot be one trace. In turn they can, though that is seldom what is wanted. */
function checkDirections(origin: string, runs: Iterable<readonly Interval[]>, notes: Notes): void {
  const directions = [...runs].map((run) => valuesOf(run, 'direction').filter(Boolean));
  const all = [...new Set(directions.flat())];
  if (all.length < 2) return;
  const mend = all.includes('rx')
    ? '--where direction=rx (where in a scenario) for what this end received, or direction=tx for what it sent'
    : `--where direction=${all[0]} (where in a scenario) or direction=${all[1]}, in the order of their reports`;
  const message = `${origin}: holds both directions of a test. Pick one with ${mend}.`;
  if (directions.some(({ length }) => length > 1)) throw new InputError(message);
  notes.doubt('direction', 'where', message);
}

/** The rate of all of a log's streams together. Several tests follow one another. */
export function readIntervals(whole: IperfLog, origin: string, options: TraceOptions, notes: Notes): Reading {
  const { side, ...where } = options.where ?? {};
  const log = sideOf(whole, origin, side, notes);
  if (log.intervals.length === 0)
    throw new InputError(`${origin}: is iperf's output, but reports no intervals. Run the test again with -i 1.`);
  const intervals = intervalsWhere(origin, log.intervals, where);
  const runs = groupBy(intervals, 'run');
  checkDirections(origin, runs.values(), notes);
  const builder = new SeriesBuilder(intervals.length);
  let [elapsed, used, mostAdded] = [0, 0, 0];
  for (const run of runs.values()) {
    const { total, added } = totalOf(run);
    const offset = elapsed - total[0].start;
    for (const { end, mbps } of total) {
      builder.holdUntil(offset + end, mbps);
      elapsed = Math.max(elapsed, offset + end);
    }
    used += total.length;
    mostAdded = Math.max(mostAdded, added);
  }
  if (mostAdded > 0)
    notes.assume(
      `${mostAdded} streams have no sum: assumed that they share one direction, and added them up. To pick one, give --where stream=${intervals[0].stream} (where in a scenario)`,
      'stream',
    );
  if (runs.size > 1) {
    notes.doubt(
      'run',
      'where',
      `${origin}: the clock restarts, so the file holds ${runs.size} runs. They are played one after another. Pick one with --where run=1 (where in a scenario).`,
    );
  }
  if (log.udpSender && intervals.some(({ direction }) => direction !== 'rx')) {
    notes.doubt(
      'side',
      'accept',
      `${origin}: is the sender's side of a UDP test, so it shows the rate that was offered, not what arrived. Use the receiver's log.`,
    );
  }
  if (options.unit && options.unit !== log.unit)
    notes.warnings.push(`${origin}: iperf states its own units, so ${options.unit} was not used. Leave the unit out.`);
  notes.pin({ unit: undefined });
  const { series, rowsSkipped } = builder.build(origin);
  return {
    format: log.format,
    unit: log.unit,
    series,
    rows: intervals.length + log.leftOut,
    rowsMerged: intervals.length - used,
    rowsSkipped: rowsSkipped + log.leftOut,
    rule: 'each interval holds the rate of all its streams together; summaries and omitted intervals are left out',
  };
}
