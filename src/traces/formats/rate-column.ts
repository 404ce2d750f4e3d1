import { InputError, quote } from '../../io/input-error.js';
import { amountColumn, firstValue, isMissing, looksLikeNumber, unitInCell } from '../../io/tables/number-column.js';
import { cellFault, columnsWhere, namedColumn, type Table } from '../../io/tables/table.js';
import { outageRows } from '../check/service.js';
import { namesRate, namesSize, timeKindOf } from '../column-names.js';
import { giveOption, type Notes } from '../notes.js';
import type { TraceOptions } from '../trace.js';
import {
  factorToUnit,
  isSizeUnit,
  rateUnitOfColumn,
  SAR_RATE,
  sizeUnitIn,
  TRACE_UNITS,
  type TraceUnit,
  unitOfCell,
} from '../units.js';

/** srsRAN's name for the downlink's rate, in bit/s. */
const SRSRAN_RATE = /^(?:dl_)?brate$/i;

/** The unit of rate or size in the first cell that has one. */
export function unitInCells(table: Table, column: number): TraceUnit | undefined {
  const unitAt = (row: number): TraceUnit | undefined => unitOfCell(unitInCell(table.cell(row, column)) ?? '');
  const row = table.findRow((each) => unitAt(each) !== undefined);
  return row < 0 ? undefined : unitAt(row);
}

/** The column to the right, if it gives each row's unit, as in what is cut from iperf's lines; else −1. */
export function unitsBeside(table: Table, column: number): number {
  const head = table.head(20);
  const isUnit = (row: number): boolean => unitOfCell(head.cell(row, column + 1)) !== undefined;
  const isOther = (row: number): boolean => !isUnit(row) && !isMissing(head.cell(row, column + 1));
  return column + 1 < table.width && head.findRow(isUnit) >= 0 && head.findRow(isOther) < 0 ? column + 1 : -1;
}

/** The column of rates; failing that, of sizes; failing that, the only one that is not `taken` for time. */
export function findRateColumn(table: Table, taken: readonly number[], options: TraceOptions): number {
  if (options.column !== undefined) return namedColumn(table, options.column);
  const those = (test: (name: string, column: number) => unknown): number[] =>
    columnsWhere(table, (name, column) => !taken.includes(column) && test(name, column));
  const isSize = (name: string): unknown => !rateUnitOfColumn(name) && (sizeUnitIn(name) || namesSize(name));
  const rates = those((name) => namesRate(name) && !isSize(name));
  const preferred = options.unit && isSizeUnit(options.unit) ? [those(isSize), rates] : [rates, those(isSize)];
  const withUnits = those((_, column) => unitInCells(table.head(20), column) ?? unitsBeside(table, column) >= 0);
  const candidates =
    [
      those((name) => SRSRAN_RATE.test(name)),
      ...preferred,
      withUnits,
      those((name, column) => !timeKindOf(name) && looksLikeNumber(firstValue(table.head(100), column))),
      those((name) => !timeKindOf(name)),
    ].find(({ length }) => length > 0) ?? [];
  if (candidates.length === 1) return candidates[0];
  const names = candidates.slice(0, 20).map((column) => table.names[column]);
  throw new InputError(
    `${table.origin}: it is not clear which column holds the rate. ${giveOption('column')}: ${names.join(', ') || 'add a column of rates'}.`,
  );
}

/** The unit that the user, the header or the cells give. */
export function unitOfColumn(table: Table, column: number, options: TraceOptions, notes: Notes): TraceUnit {
  const name = table.names[column];
  const ofSrsran = /^(?:[du]l[_ ])?brate$/i.test(name) ? 'bit/s' : undefined;
  const unit = options.unit ?? rateUnitOfColumn(name) ?? sizeUnitIn(name) ?? ofSrsran;
  if (!options.unit && SAR_RATE.test(name))
    notes.assume(`column ${name} is named as sar names it: assumed that its kilobyte is 1,024 bytes`);
  if (unit) return unit;
  if (unitsBeside(table, column) >= 0) return unitOfCell(firstValue(table, column + 1)) as TraceUnit;
  const inCells = unitInCells(table, column);
  if (inCells) {
    const bare = table.findRow(
      (row) => looksLikeNumber(table.cell(row, column)) && /[1-9]/.test(table.cell(row, column)),
    );
    if (bare < 0) return inCells;
    throw cellFault(table, bare, column, `has no unit, though other cells have. ${giveOption('unit')}.`);
  }
  if (namesSize(name)) {
    notes.assume(`column ${name} has no unit: assumed that it is the bytes of each row`);
    return 'B/row';
  }
  throw new InputError(
    `${table.origin}: column ${quote(name)} does not make its unit clear. ${giveOption('unit')}: ${Object.keys(TRACE_UNITS).join(', ')}.`,
  );
}

/** A column of rates in Mbit/s, or of sizes in megabits, with 0 in the rows that had no service. */
export function readMegabits(
  table: Table,
  column: number,
  unit: TraceUnit,
  options: TraceOptions,
  notes: Notes,
): { values: Float64Array; outages: Uint8Array | undefined } {
  const outages = outageRows(table, column, false, options, notes);
  const values = amountColumn(table, column, { factorOf: (own) => factorToUnit(own, unit), skipped: outages });
  const units = unitsBeside(table, column);
  const factors = new Map<string, number | undefined>();
  for (let row = 0; units >= 0 && row < values.length; row++) {
    const own = table.cell(row, units);
    if (!factors.has(own)) factors.set(own, factorToUnit(own, unit));
    if (values[row] > 0 && !factors.get(own))
      throw cellFault(table, row, units, `is not a unit like ${unit}. Correct or remove the row.`);
    values[row] *= factors.get(own) ?? 1;
  }
  for (let row = 0; row < values.length; row++) values[row] = outages?.[row] ? 0 : values[row] * TRACE_UNITS[unit];
  return { values, outages };
}
