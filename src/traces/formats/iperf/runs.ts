import { type Interval, type IperfLog, SUM } from './intervals.js';

/** A line of iperf's text or CSV. */
export interface Report extends Omit<Interval, 'run'> {
  /** `tx` or `rx`, where the stream's ports suggest it. It counts only in a log that has both. */
  readonly likely?: string;
  /** Whether the log says that a new test began before it. */
  readonly opensTest: boolean;
}

function isFromStart({ start, end }: Report): boolean {
  return start < end / 100;
}

/** iperf 2 does not label the directions of a test of both. They show by their ports, or by a stream that reports twice. */
function withDirections(reports: readonly Report[]): readonly Report[] {
  if (reports.some(({ direction }) => direction)) return reports;
  // A UDP client prints the server's summary as a stream in the other direction, but none of its intervals.
  const intervals = reports.filter((report) => !isFromStart(report) && report.stream !== SUM);
  if (new Set(intervals.flatMap(({ likely }) => likely ?? [])).size > 1)
    return reports
      .filter(({ stream }) => stream !== SUM)
      .map((report) => ({ ...report, direction: report.likely ?? '' }));
  const previous = new Map<string, Report>();
  const repeats = reports.map((report) => {
    const before = previous.get(report.stream);
    previous.set(report.stream, report);
    return before?.start === report.start && before.end === report.end;
  });
  const count = reports.filter((report, at) => repeats[at] && !isFromStart(report)).length;
  if (count === 0 || count < intervals.length / 4) return reports;
  return reports.map((report, at) => ({ ...report, direction: repeats[at] ? 'second' : 'first' }));
}

/** Sorts reports into runs. iperf 2 marks neither a summary nor a new test, so both are told by a stream's clock. */
export function sortIntoRuns(reports: readonly Report[]): Pick<IperfLog, 'intervals' | 'leftOut'> {
  const intervals: Interval[] = [];
  const streams = new Map<string, { readonly firstEnd: number; readonly end: number }>();
  let [run, furthestStart, summarised] = [1, 0, false];
  const startRun = (): void => {
    if (streams.size > 0) run++;
    streams.clear();
    [furthestStart, summarised] = [0, false];
  };
  for (const report of withDirections(reports)) {
    const { stream, direction, start, end, mbps } = report;
    if (report.opensTest) startRun();
    const key = stream + direction;
    const known = streams.get(key);
    const opposite = streams.get(stream + (direction === 'rx' ? 'tx' : 'rx'));
    const covers = known
      ? end > 1.5 * known.firstEnd || end >= 0.99 * known.end
      : (stream === SUM && summarised) || (opposite !== undefined && end > 1.5 * opposite.firstEnd);
    if (isFromStart(report) && covers) {
      summarised = true;
      continue;
    }
    // Parallel streams report a little out of step, so one late first report does not make a new test.
    if (isFromStart(report) && (known || summarised || furthestStart > 1.5 * end)) startRun();
    streams.set(key, { firstEnd: streams.get(key)?.firstEnd ?? end, end });
    furthestStart = Math.max(furthestStart, start);
    intervals.push({ run, stream, direction, start, end, mbps });
  }
  return { intervals, leftOut: reports.length - intervals.length };
}
