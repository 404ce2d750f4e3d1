import { cellFault, type Table } from './table.js';

const MISSING = /^(?:|-+|–|—|n\/?a|#n\/a|nan|null|none)$/i;
const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
/** 1,234 or 1.234: either a decimal or a thousand. */
const UNDECIDED = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = {
  '.': /^[-+]?[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}(?:\.\d*)?$/,
  ',': /^[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?$/,
};

/** A number and its unit, such as `900 kb/s`, `12M` or `45%`. */
const WITH_UNIT = /^([-+−]?[.,]?\d[\d.,'’\s]{0,30}?(?:e[-+]?\d+)?)\s?([\p{L}%][\p{L}/]{0,11})$/u;

type DecimalMark = '.' | ',';

export function isMissing(text: string | undefined): boolean {
  return text === undefined || MISSING.test(text);
}

/** The unit that follows the number in a cell, if there is one. */
export function unitInCell(cell: string): string | undefined {
  return WITH_UNIT.exec(cell)?.[2];
}

function tidy(text: string): string {
  return text
    .replace(/^'|^="|"$/g, '')
    .replace('−', '-')
    .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, '');
}

function bare(cell: string): string {
  return tidy(cell.replace(WITH_UNIT, '$1'));
}

function markShownBy(cell: string): DecimalMark | undefined {
  const text = bare(cell);
  if (text.length > 40 || UNDECIDED.test(text)) return undefined;
  if (GROUPED['.'].test(text)) return '.';
  if (GROUPED[','].test(text)) return ',';
  if (/^[-+]?\d*,\d+(?:e[-+]?\d+)?$/i.test(text)) return ',';
  return text.includes('.') && PLAIN.test(text) ? '.' : undefined;
}

interface MarkFound {
  readonly mark: DecimalMark;
  /** A row whose number could as well be a thousand times as large. */
  readonly doubtful?: number;
}

/** Finds a column's decimal mark: from its own values, else from the other columns', else from the delimiter. */
function decimalMark(table: Table, column: number): MarkFound {
  if (table.decimalMark) return { mark: table.decimalMark === 'comma' ? ',' : '.' };
  let [undecided, padded, wholeDigits] = [-1, false, 0];
  for (let row = 0; row < table.rowCount; row++) {
    const text = table.cell(row, column);
    if (!/[.,]/.test(text)) {
      if (text.length > wholeDigits) wholeDigits = Math.max(wholeDigits, /^[1-9]\d*/.exec(text)?.[0].length ?? 0);
      continue;
    }
    const mark = markShownBy(text);
    if (mark) return { mark };
    if (!UNDECIDED.test(bare(text))) continue;
    if (undecided < 0) undecided = row;
    padded ||= bare(text).endsWith('0');
  }
  if (undecided < 0) return { mark: '.' };
  const written = table.cell(undecided, column).includes(',') ? ',' : '.';
  const marksIn = (row: number): DecimalMark[] => table.cells(row).flatMap((cell) => markShownBy(cell) ?? []);
  const elsewhere = new Set(Array.from({ length: Math.min(200, table.rowCount) }, (_, row) => marksIn(row)).flat());
  // A program that writes the decimal 12.5 as 12,500 does not write 950 bare, and one that groups does not write 1500.
  const looksGrouped = padded && wholeDigits === 3;
  if (elsewhere.size === 1) {
    const [mark] = elsewhere;
    return { mark, doubtful: looksGrouped && mark === written ? undecided : undefined };
  }
  if (elsewhere.size === 0 && looksGrouped && written === ',') return { mark: '.' };
  // Semicolons go with decimal commas, and every other delimiter with points.
  if (elsewhere.size === 0 && written === (table.delimiter === ';' ? ',' : '.'))
    return { mark: written, doubtful: looksGrouped || (written === ',' && wholeDigits <= 3) ? undecided : undefined };
  throw cellFault(
    table,
    undecided,
    column,
    'may be a decimal or a thousand. Give --decimal-mark (decimalMark in a scenario): point or comma.',
  );
}

/** A row whose number was read as a decimal, though nothing in the file rules out a thousand. */
export function rowThatMayBeThousands(table: Table, column: number): number | undefined {
  return decimalMark(table, column).doubtful;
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

export interface NumberRules {
  /** What to multiply by where a cell has this unit after its number; nothing if the unit does not belong here. */
  readonly factorOf?: (unit: string) => number | undefined;
  /** 1 for each row that counts as missing, whatever it holds. */
  readonly skipped?: Uint8Array;
}

/** A column's values, NaN where one is marked as missing. Anything else that is no number is an error. */
export function numberColumn(table: Table, column: number, { factorOf, skipped }: NumberRules = {}): Float64Array {
  const { mark } = decimalMark(table, column);
  const factors = new Map<string, number>();
  const withUnit = (cell: string): number => {
    const [, number, unit] = WITH_UNIT.exec(cell) ?? [];
    if (!unit) return Number.NaN;
    if (!factors.has(unit)) factors.set(unit, factorOf?.(unit) ?? Number.NaN);
    return toNumber(number, mark) * (factors.get(unit) as number);
  };
  return new Float64Array(table.rowCount).map((_, row) => {
    if (skipped?.[row]) return Number.NaN;
    const cell = table.cell(row, column);
    let value = toNumber(cell, mark);
    if (Number.isNaN(value)) value = withUnit(cell);
    if (Math.abs(value) < 1e20) return value;
    if (isMissing(cell)) return Number.NaN;
    if (!Number.isNaN(value)) throw cellFault(table, row, column, 'is too large. Correct or remove the row.');
    const mend = looksLikeNumber(cell) ? 'Use one decimal mark throughout' : 'Correct or remove the row';
    throw cellFault(table, row, column, `is not a number. ${mend}.`);
  });
}

/** As `numberColumn`, for a quantity that cannot be negative. */
export function amountColumn(table: Table, column: number, rules?: NumberRules): Float64Array {
  const values = numberColumn(table, column, rules);
  const negative = values.findIndex((value) => value < 0);
  if (negative >= 0)
    throw cellFault(table, negative, column, 'is negative. Write 0 for an outage, or - if it is missing.');
  return values;
}
