import { columnsWhere, type Table } from '../../io/tables/table.js';
import type { Placed } from '../clock/placing.js';

/** What a reader did with a table. */
export interface Account {
  readonly table: Table;
  readonly holds: 'rates' | 'sizes' | 'cqi' | 'snrDb' | 'load' | 'frames';
  /** The column of measurements. */
  readonly column: number;
  /** Its value in each row, NaN where missing. */
  readonly values: Float64Array;
  /** The other columns that were used, apart from the clock's. */
  readonly used?: readonly number[];
  /** Absent if rows simply follow one another. */
  readonly placed?: Placed;
  /** Of frames, which are not laid along a clock: the column that says when each starts, and its seconds. */
  readonly frameTimes?: { readonly column: number; readonly starts: Float64Array };
  /** 1 for each row that was read as having no service. */
  readonly outages?: Uint8Array;
}

/** Of a long table, about this many cells are judged for the behaviour of columns that no name singles out. */
const JUDGED_CELLS = 400_000;
const WINDOWS = 10;

export function unusedColumns({ table, column, used = [], placed }: Account): number[] {
  const taken = [column, ...used, ...(placed?.clock.columns ?? [])];
  return columnsWhere(table, (_, each) => !taken.includes(each));
}

export function holdsSignal({ holds }: Account): boolean {
  return holds === 'cqi' || holds === 'snrDb';
}

/** All of these rows, or if they are many, unbroken stretches of them from the first to the last. */
export function sampleOf(table: Table, rows: Uint32Array): Uint32Array {
  const length = Math.ceil(JUDGED_CELLS / Math.max(20, table.width) / WINDOWS);
  if (rows.length <= length * WINDOWS) return rows;
  const startOf = (window: number): number => Math.floor((window * (rows.length - length)) / (WINDOWS - 1));
  return new Uint32Array(length * WINDOWS).map((_, at) => rows[startOf(Math.floor(at / length)) + (at % length)]);
}
