import { grouped } from '../../io/limits.js';
import type { TraceDescription } from '../../traces/describe-throughput.js';
import type { MeasuredDescription } from '../../traces/describe-trace.js';
import { brief, fixed, percent } from '../number-text.js';
import type { TextTable } from '../text-table.js';

function throughputRows(trace: TraceDescription): string[][] {
  const { seconds, percentilesMbps, outageSeconds, spikes } = trace;
  const spikeList = spikes
    .slice(0, 3)
    .map(({ atSeconds, mbps }) => `${brief(mbps)} Mbit/s at ${fixed(atSeconds, 1)} s`)
    .join(', ');
  return [
    ['length', `${fixed(seconds, 3)} s; the longest step is ${brief(trace.longestStepSeconds)} s`],
    ['mean', `${Number(trace.meanMbps.toPrecision(6))} Mbit/s, weighted by time`],
    [
      'percentiles',
      `5th ${brief(percentilesMbps.p5)}, median ${brief(percentilesMbps.p50)}, 95th ${brief(percentilesMbps.p95)}, highest ${brief(trace.maxMbps)} Mbit/s`,
    ],
    ['in outage', `${brief(outageSeconds)} s (${percent(outageSeconds / seconds)})`],
    [
      'suspicious spikes',
      spikes.length === 0 ? 'none' : `${spikes.length}: ${spikeList}${spikes.length > 3 ? ', and more' : ''}`,
    ],
  ];
}

function valueRows({
  as,
  unit,
  seconds = 0,
  frames = 0,
  mean,
  percentiles,
  min,
  max,
}: MeasuredDescription): string[][] {
  const { p5, p50, p95 } = percentiles;
  const hours = as === 'load' ? ` (${brief(seconds / 3600)} h)` : '';
  const figure = (value: number): string => String(Number(value.toPrecision(6)));
  return [
    ['length', as === 'frames' ? `${grouped(frames)} frames` : `${fixed(seconds, 3)} s${hours}`],
    ['mean', `${figure(mean)} ${unit}${as === 'frames' ? '' : ', weighted by time'}`],
    [
      'percentiles',
      `lowest ${figure(min)}, 5th ${figure(p5)}, median ${figure(p50)}, 95th ${figure(p95)}, highest ${figure(max)}`,
    ],
  ];
}

const EXAMPLE_KEYS = {
  throughput: '',
  frames: '',
  signal: ' The carrier is an example.',
  load: ' The peak and the periods are examples.',
};

/** The line to paste is left to the caller, since it must not be wrapped. */
export function traceTable(trace: TraceDescription | MeasuredDescription): TextTable {
  const rows = [
    ['format', trace.format],
    ...(trace.column ? [['column', trace.column]] : []),
    ...('meanMbps' in trace ? [['unit in the file', trace.unit]] : []),
    ['rule', trace.rule],
    ...trace.assumptions.map((assumption) => ['assumption', assumption]),
    ...('meanMbps' in trace ? throughputRows(trace) : valueRows(trace)),
    ['rows', `${grouped(trace.rows)} read, ${grouped(trace.rowsMerged)} merged, ${grouped(trace.rowsSkipped)} skipped`],
    ['shape', trace.sparkline],
  ];
  const caution = trace.doubts.length > 0 ? ' It silences the warnings above, so settle those first.' : '';
  const note = `This line gives a scenario's cell the same reading.${EXAMPLE_KEYS[trace.as]}${caution}`;
  return { title: trace.file, headers: ['', 'as read'], wordColumns: [0, 1], sections: [{ rows }], notes: [note] };
}
