import { InputError, quote } from '../io/input-error.js';
import { LIMITS } from '../io/limits.js';
import { numberColumn } from '../io/number-column.js';
import { readText, type Warn } from '../io/read-text.js';
import { cellFault, namedColumn, parseTable } from '../io/table.js';
import { findTimeColumn, holdEachRow, readClock } from './clock.js';
import type { Series, TraceOptions } from './trace.js';
import { wordsOf } from './units.js';
import { rowsWhere, type Where } from './where.js';

export type SignalKind = 'cqi' | 'snrDb';

export interface SignalOptions
  extends Pick<TraceOptions, 'column' | 'timeColumn' | 'timeUnit' | 'dateOrder' | 'stepSeconds'> {
  readonly where?: Where;
}

/** A measured column of whole CQIs from 0 to 15, or of SNRs in dB, against seconds. */
export function readSignal(path: string, kind: SignalKind, options: SignalOptions, warn: Warn): Series {
  const table = rowsWhere(parseTable(readText(path, warn, LIMITS.tableBytes), path), options.where);
  const word = kind === 'cqi' ? /^cqi$/ : /^si?nr$/;
  const found = (table.header ?? []).filter((name) => wordsOf(name).some((each) => word.test(each)));
  if (options.column === undefined && found.length !== 1)
    throw new InputError(`${path}: it is not clear which column holds the signal. Give column.`);
  const name = options.column ?? found[0];
  const column = namedColumn(table, name);
  const values = numberColumn(table, column);
  if (values.every(Number.isNaN)) throw new InputError(`${path}: column ${quote(name)} is empty. Choose another file.`);
  const stray = values.findIndex((value) => (kind === 'cqi' ? value < 0 || value > 15 : Math.abs(value) > 100));
  if (stray >= 0) throw cellFault(table, stray, column, `is no ${kind === 'cqi' ? 'CQI' : 'SNR in dB'}. Correct it.`);
  const { stepSeconds } = options;
  const timeColumn = findTimeColumn(table, options);
  if (!stepSeconds && timeColumn < 0)
    throw new InputError(`${path}: no column is a clock. Give timeColumn or stepSeconds.`);
  const times = stepSeconds ? values.map((_, row) => row * stepSeconds) : readClock(table, timeColumn, options);
  const { series } = holdEachRow(path, times, values, stepSeconds);
  return kind === 'cqi' ? { ends: series.ends, values: series.values.map(Math.round) } : series;
}
