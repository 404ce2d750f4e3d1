import { cellFault, type Table } from './table.js';

const MISSING = /^(?:|-+|–|—|n\/?a|#n\/a|nan|null|none)$/i;
const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
/** 1,234 or 1.234: either a decimal or a thousand. */
const UNDECIDED = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = {
  '.': /^[-+]?[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d*)?$/,
  ',': /^[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?$/,
};

type DecimalMark = '.' | ',';

export function isMissing(text: string | undefined): boolean {
  return text === undefined || MISSING.test(text);
}

function tidy(text: string): string {
  return text
    .replace(/^'|^="|"$/g, '')
    .replace('−', '-')
    .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, '');
}

function markShownBy(cell: string): DecimalMark | undefined {
  const text = tidy(cell);
  if (text.length > 40 || UNDECIDED.test(text)) return undefined;
  if (GROUPED['.'].test(text)) return '.';
  if (GROUPED[','].test(text)) return ',';
  if (/^[-+]?\d*,\d+(?:e[-+]?\d+)?$/i.test(text)) return ',';
  return text.includes('.') && PLAIN.test(text) ? '.' : undefined;
}

/** By the column's own values, else by the other columns', else by the delimiter. */
function decimalMark(table: Table, column: number): DecimalMark {
  let undecided = -1;
  for (let row = 0; row < table.rowCount; row++) {
    const text = table.cell(row, column);
    if (!/[.,]/.test(text)) continue;
    const mark = markShownBy(text);
    if (mark) return mark;
    if (undecided < 0 && UNDECIDED.test(tidy(text))) undecided = row;
  }
  if (undecided < 0) return '.';
  const marksIn = (row: number): DecimalMark[] =>
    table.names.flatMap((_, other) => markShownBy(table.cell(row, other)) ?? []);
  const elsewhere = new Set(Array.from({ length: Math.min(200, table.rowCount) }, (_, row) => marksIn(row)).flat());
  if (elsewhere.size === 1) return [...elsewhere][0];
  // Semicolons go with decimal commas, and every other delimiter with points.
  const usual = table.delimiter === ';' ? ',' : '.';
  if (elsewhere.size === 0 && table.cell(undecided, column).includes(usual)) return usual;
  throw cellFault(
    table,
    undecided,
    column,
    'may be a decimal or a thousand. Write numbers with a decimal point and no grouping, and commas between columns.',
  );
}

function toNumber(cell: string, mark: DecimalMark): number {
  if (cell.length > 400) return Number.NaN;
  if (mark === '.' && PLAIN.test(cell)) return Number(cell);
  let text = tidy(cell);
  if (GROUPED[mark].test(text)) text = text.replaceAll(mark === '.' ? ',' : '.', '');
  if (mark === ',') text = text.includes('.') ? '' : text.replace(',', '.');
  return PLAIN.test(text) ? Number(text) : Number.NaN;
}

export function looksLikeNumber(text: string): boolean {
  return !Number.isNaN(toNumber(text, '.')) || !Number.isNaN(toNumber(text, ','));
}

/** The first cell of a column that is not marked as missing; empty if there is none. */
export function firstValue(table: Table, column: number): string {
  const row = table.findRow((each) => !isMissing(table.cell(each, column)));
  return row < 0 ? '' : table.cell(row, column);
}

/** A column's values, NaN where one is marked as missing. Anything else that is no number is an error. */
export function numberColumn(table: Table, column: number): Float64Array {
  const mark = decimalMark(table, column);
  return new Float64Array(table.rowCount).map((_, row) => {
    const cell = table.cell(row, column);
    const value = toNumber(cell, mark);
    if (Math.abs(value) < 1e20) return value;
    if (isMissing(cell)) return Number.NaN;
    if (!Number.isNaN(value)) throw cellFault(table, row, column, 'is too large. Correct or remove the row.');
    const mend = looksLikeNumber(cell) ? 'Use one decimal mark throughout' : 'Correct or remove the row';
    throw cellFault(table, row, column, `is not a number. ${mend}.`);
  });
}

/** As `numberColumn`, for a quantity that cannot be negative. */
export function amountColumn(table: Table, column: number): Float64Array {
  const values = numberColumn(table, column);
  const negative = values.findIndex((value) => value < 0);
  if (negative >= 0)
    throw cellFault(table, negative, column, 'is negative. Write 0 for an outage, or - if it is missing.');
  return values;
}
