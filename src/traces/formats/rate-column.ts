import { InputError, quote } from '../../io/input-error.js';
import { columnsWhere, namedColumn, plainName, type Table } from '../../io/table.js';
import { namesRate, namesSize, timeKindOf } from '../column-names.js';
import { giveOption, type Notes, type TraceOptions } from '../trace.js';
import { isSizeUnit, rateUnitOfColumn, SAR_RATE, sizeUnitIn, TRACE_UNITS, type TraceUnit } from '../units.js';

/** Fewer sizes than this may rise by chance. */
const CONVINCING_RISES = 8;
/** A counter rises at least this many times for each time that it is reset or wraps around. */
const RISES_TO_A_RESET = 5;

/** The column of rates; failing that, of sizes; failing that, the only one that is not `taken` for time. */
export function findRateColumn(table: Table, taken: readonly number[], options: TraceOptions): number {
  if (options.column !== undefined) return namedColumn(table, options.column);
  const those = (test: (name: string) => unknown): number[] =>
    columnsWhere(table, (name, column) => !taken.includes(column) && test(name));
  const isSize = (name: string): unknown => !rateUnitOfColumn(name) && (sizeUnitIn(name) || namesSize(name));
  const rates = those((name) => namesRate(name) && !isSize(name));
  const preferred = options.unit && isSizeUnit(options.unit) ? [those(isSize), rates] : [rates, those(isSize)];
  const candidates = [...preferred, those((name) => !timeKindOf(name))].find(({ length }) => length > 0) ?? [];
  if (candidates.length === 1) return candidates[0];
  const names = candidates.slice(0, 20).map((column) => table.names[column]);
  throw new InputError(
    `${table.origin}: it is not clear which column holds the rate. ${giveOption('column')}: ${names.join(', ') || 'add a column of rates'}.`,
  );
}

export function unitOfColumn(table: Table, column: number, options: TraceOptions, notes: Notes): TraceUnit {
  const name = table.names[column];
  const unit = options.unit ?? rateUnitOfColumn(name) ?? sizeUnitIn(name);
  if (!options.unit && SAR_RATE.test(name))
    notes.assumptions.push(`column ${name} is named as sar names it: assumed that its kilobyte is 1,024 bytes`);
  if (unit) return unit;
  if (namesSize(name)) {
    notes.assumptions.push(`column ${name} has no unit: assumed that it is the bytes of each row`);
    return 'B/row';
  }
  throw new InputError(
    `${table.origin}: column ${quote(name)} does not make its unit clear. ${giveOption('unit')}: ${Object.keys(TRACE_UNITS).join(', ')}.`,
  );
}

/** A counter of all the bytes so far, read as each row's own, would give ever higher rates. It may stand still or be reset. */
export function checkSizes(table: Table, column: number, sizes: Float64Array, stated: boolean, notes: Notes): void {
  let [ups, downs, before] = [0, 0, Number.NaN];
  for (const size of sizes) {
    if (size > before) ups++;
    if (size < before) downs++;
    if (!Number.isNaN(size)) before = size;
  }
  // In a log written newest first, a counter falls.
  const newestFirst = downs > ups && downs >= CONVINCING_RISES;
  const [rises, falls] = newestFirst ? [downs, ups] : [ups, downs];
  if (falls <= rises / RISES_TO_A_RESET && rises >= Math.min(RISES_TO_A_RESET, Math.max(2, sizes.length / 2))) {
    const habit = `${falls > 0 ? 'almost ' : ''}never ${newestFirst ? 'rises' : 'falls'}`;
    const doubt = `${table.origin}: column ${quote(table.names[column])} ${habit}, so it may be a running total, not each row's own size.`;
    const mend = 'If so, replace it by its differences';
    if (!stated && rises >= CONVINCING_RISES) throw new InputError(`${doubt} ${mend}. If not: ${giveOption('unit')}.`);
    notes.warnings.push(`${doubt} ${mend}.`);
  }
  const [corrupt] = columnsWhere(table, (name) => plainName(name) === 'corrupt');
  if (corrupt !== undefined && table.findRow((row) => table.cell(row, corrupt) === '1') >= 0) {
    notes.warnings.push(
      `${table.origin}: blocks marked as corrupt were counted. Leave them out with --where corrupt=0 (where in a scenario).`,
    );
  }
}
