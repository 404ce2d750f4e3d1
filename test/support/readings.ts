// Reads a measured file as `trace --as` does, and checks what every reading owes the scenario that it is pasted into.
import { expect } from 'vitest';
import { parse } from 'yaml';
import { describeTrace, loadScenario } from '../../dist/index.js';
import { readFrameLog } from '../../dist/traces/frame-log.js';
import { readLoadCurve } from '../../dist/traces/load-curve.js';
import { readTrace } from '../../dist/traces/read-trace.js';
import { readSignal } from '../../dist/traces/signal.js';

const READERS = {
  throughput: readTrace,
  signal: (path, keys, unit) => readSignal(path, unit === 'CQI' ? 'cqi' : 'snrDb', keys),
  load: readLoadCurve,
  frames: readFrameLog,
};

/** The description, with its `values`, their `ends`, and the columns that are `doubted`. */
export function preview(path, as, options = {}) {
  const described = describeTrace(path, { as, ...options });
  const { series } = READERS[as](path, options, described.unit);

  const said = [];
  const cell = { operator: 'A', region: 'x', ...parse(described.paste) };
  loadScenario({ cells: [cell] }, { onWarning: (warning) => said.push(warning) });
  expect(said.filter((warning) => !warning.includes('cut short'))).toEqual([]);
  expect(READERS[as](path, described.keys, described.unit).series).toEqual(series);

  for (const { column, message } of described.doubts) {
    expect(message).toContain(column);
    const accept = [...(options.accept ?? []), column];
    expect(describeTrace(path, { as, ...options, accept }).doubts.map((doubt) => doubt.column)).not.toContain(column);
  }
  const doubted = described.doubts.map(({ column }) => column);
  return { ...described, values: [...series.values], ends: [...series.ends], doubted };
}

export const near = (values) => values.map((value) => expect.closeTo(value, 6));

/** A header, then a row for each number from 0. */
export const table = (header, count, row) =>
  [header ?? [], Array.from({ length: count }, (_, at) => row(at))].flat(2).join('\n');

/** The same scattered whole numbers under `limit` in every run. */
export const scatter = (at, limit) => (Math.imul(at * at + 7 * at + 3, 0x9e3779b1) >>> 12) % limit;
