import { grouped } from '../../io/limits.js';
import type { TraceDescription } from '../../traces/describe-trace.js';
import { brief, fixed, percent } from '../figures.js';
import type { TextTable } from '../text-table.js';

export function traceTable(trace: TraceDescription): TextTable {
  const { seconds, percentilesMbps, outageSeconds, spikes } = trace;
  const spikeList = spikes
    .slice(0, 3)
    .map(({ atSeconds, mbps }) => `${brief(mbps)} Mbit/s at ${fixed(atSeconds, 1)} s`)
    .join(', ');
  const rows = [
    ['format', trace.format],
    ...(trace.column ? [['column', trace.column]] : []),
    ['unit in the file', trace.unit],
    ['rule', trace.rule],
    ...trace.assumptions.map((assumption) => ['assumption', assumption]),
    ['length', `${fixed(seconds, 3)} s; the longest step is ${brief(trace.longestStepSeconds)} s`],
    ['mean', `${Number(trace.meanMbps.toPrecision(6))} Mbit/s, weighted by time`],
    [
      'percentiles',
      `5th ${brief(percentilesMbps.p5)}, median ${brief(percentilesMbps.p50)}, 95th ${brief(percentilesMbps.p95)}, highest ${brief(trace.maxMbps)} Mbit/s`,
    ],
    ['in outage', `${brief(outageSeconds)} s (${percent(outageSeconds / seconds)})`],
    ['rows', `${grouped(trace.rows)} read, ${grouped(trace.rowsMerged)} merged, ${grouped(trace.rowsSkipped)} skipped`],
    [
      'suspicious spikes',
      spikes.length === 0 ? 'none' : `${spikes.length}: ${spikeList}${spikes.length > 3 ? ', and more' : ''}`,
    ],
  ];
  return { title: trace.file, headers: ['', 'as read'], wordColumns: [0, 1], sections: [{ rows }], notes: [] };
}
