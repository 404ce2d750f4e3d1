import { isRecord, type SourceDocument } from '../../io/documents/document.js';
import { faultAt } from '../../io/documents/schema-check.js';
import { quote } from '../../io/input-error.js';
import { plainName } from '../../io/tables/table.js';
import { type Reading, SeriesBuilder, type TraceOptions } from '../trace.js';
import { isSizeUnit, RATE_UNITS } from '../units.js';

/** JSON lists of steps in milliseconds and kbit/s: where the list is, and what its two keys are called. */
const LAYOUTS = [
  { format: 'sabre', path: [], duration: 'duration_ms', rate: 'bandwidth_kbps' },
  { format: 'alphartc', path: ['uplink', 'trace_pattern'], duration: 'duration', rate: 'capacity' },
] as const;

function member(value: unknown, key: string): unknown {
  if (!isRecord(value)) return undefined;
  return value[key] ?? Object.entries(value).find(([name]) => plainName(name) === plainName(key))?.[1];
}

/** Whether JSON is meant as steps, rather than as a table's rows. */
export function holdsSteps(json: string): boolean {
  return /bandwidth.?kbps|trace.?pattern/i.test(json) || !/\[\s*\{|\}\s*\n\s*\{/.test(json);
}

export function readJsonSteps(document: SourceDocument, origin: string, options: TraceOptions): Reading {
  const { unit = 'kbit/s', where } = options;
  if (isSizeUnit(unit))
    throw faultAt(document, [], `is JSON, whose steps hold rates, not ${unit}. Give a unit of rate.`);
  if (Object.keys(where ?? {}).length > 0)
    throw faultAt(document, [], 'is JSON, with no columns to pick rows by. Leave out --where (where in a scenario).');
  for (const { format, path, duration, rate } of LAYOUTS) {
    const steps = (path as readonly string[]).reduce(member, document.data);
    if (!Array.isArray(steps)) continue;
    const amount = (index: number, key: string): number => {
      const given = member(steps[index], key);
      const value = typeof given === 'string' && given.trim() !== '' ? Number(given) : given;
      if (typeof value === 'number' && value >= 0 && value < 1e20) return value;
      throw faultAt(
        document,
        [...path, index, key],
        `is ${given === undefined ? 'missing' : quote(given)}. Give a number of 0 or more.`,
      );
    };
    const builder = new SeriesBuilder(steps.length);
    for (const index of steps.keys())
      builder.holdFor(amount(index, duration) / 1000, amount(index, rate) * RATE_UNITS[unit]);
    const rule = `each step holds its ${rate} for its ${duration}, in milliseconds`;
    return { format, unit, ...builder.build(origin), rows: steps.length, rule };
  }
  throw faultAt(
    document,
    [],
    'is JSON, but neither the output of iperf3, a Sabre list of duration_ms and bandwidth_kbps, nor an AlphaRTC uplink.trace_pattern. Convert it to CSV with columns time_s and mbps.',
  );
}
