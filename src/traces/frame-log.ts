import { InputError } from '../io/input-error.js';
import { LIMITS } from '../io/limits.js';
import { amountColumn } from '../io/number-column.js';
import { readText, type Warn } from '../io/read-text.js';
import { namedColumn, parseTable } from '../io/table.js';
import type { Series } from './trace.js';
import { rowsWhere, type Where } from './where.js';

export interface FrameLogOptions {
  readonly column?: string;
  readonly where?: Where;
}

/** Each frame's size in bytes, in order. */
export function readFrameLog(path: string, options: FrameLogOptions, warn: Warn): Series {
  const table = rowsWhere(parseTable(readText(path, warn, LIMITS.tableBytes), path), options.where);
  const evident = table.header?.findIndex((name) => /size|bytes/i.test(name)) ?? table.width - 1;
  const column = options.column === undefined ? evident : namedColumn(table, options.column);
  if (column < 0) throw new InputError(`${path}: it is not clear which column holds the sizes. Give column.`);
  const values = amountColumn(table, column).filter((bytes) => bytes > 0);
  if (values.length === 0) throw new InputError(`${path}: holds no frame with a size. Choose another column.`);
  return { ends: values.map((_, frame) => frame + 1), values };
}
