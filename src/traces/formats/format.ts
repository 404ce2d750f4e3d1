import type { Table } from '../../io/tables/table.js';
import type { Notes } from '../notes.js';
import type { Reading, TraceOptions } from '../trace.js';

/** A format of delimited text, recognised by content. */
export interface TableFormat {
  recognises(table: Table, options: TraceOptions): boolean;
  read(table: Table, options: TraceOptions, notes: Notes): Reading;
}
