import { InputError } from '../input-error.js';
import { grouped, LIMITS } from '../limits.js';

const [TAB, NEWLINE, SPACE, QUOTE] = [...'\t\n "'].map((character) => character.charCodeAt(0));
/** A spreadsheet's error, such as #N/A, is a cell and no comment. */
const COMMENT = /[^\S\n]*(?:#(?!N\/A|DIV\/0!|VALUE!|REF!|NUM!|NAME\?)|\/\/|%)/y;
const EMPTY = /[ \t\u00a0,;|"]*(?:\n|$)/y;
const AFTER_QUOTED_CELL = / *(?:[,;|\t\n]|$)/y;
const LONGEST_RECORD = 100 * LIMITS.tableColumns;

function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

function indexOrEnd(text: string, character: string, from: number): number {
  const at = text.indexOf(character, from);
  return at < 0 ? text.length : at;
}

/** The line, from 1, that a place in a text is on. */
export function lineAt(text: string, at: number): number {
  let line = 1;
  for (let end = text.indexOf('\n'); end >= 0 && end < at; end = text.indexOf('\n', end + 1)) line++;
  return line;
}

/** Within a quoted cell, two quotation marks stand for one. */
function closingQuote(text: string, opening: number): number {
  let at = indexOrEnd(text, '"', opening + 1);
  while (text.charCodeAt(at + 1) === QUOTE) at = indexOrEnd(text, '"', at + 2);
  return at;
}

function opensCell(text: string, quote: number): boolean {
  let before = quote - 1;
  while (text.charCodeAt(before) === SPACE) before--;
  return before < 0 || ',;|\t\n'.includes(text[before]);
}

export interface Records {
  /** Where each record starts in the text. */
  readonly starts: Uint32Array;
  /** The last comment above the first record, which may name the columns. */
  readonly comment: string | undefined;
}

/** Finds the records of delimited text: lines, or several where a quoted cell spans them. Comments and empty rows are left out. */
export function findRecords(text: string, from: number, origin: string): Records {
  const fault = (at: number, message: string): InputError =>
    new InputError(`${origin}:${lineAt(text, at)}: ${message}`);
  // Pages of this that are never written take no memory.
  const starts = new Uint32Array(Math.min(LIMITS.tableRows, (text.length + 1) >> 1));
  let count = 0;
  let comment: string | undefined;
  let quote = -1;
  for (let start = from, end = 0; start < text.length; start = end + 1) {
    end = indexOrEnd(text, '\n', start);
    if (matchesAt(COMMENT, text, start)) {
      if (count === 0) comment = text.slice(start, Math.min(end, start + LONGEST_RECORD)).replace(/^[\s#/%]+/, '');
      continue;
    }
    if (matchesAt(EMPTY, text, start)) continue;
    if (quote < start) quote = indexOrEnd(text, '"', start);
    for (; quote < end; quote = indexOrEnd(text, '"', quote + 1)) {
      if (!opensCell(text, quote)) continue;
      const closing = closingQuote(text, quote);
      if (closing >= end) {
        // Two stray marks must not swallow the rows between them.
        if (closing === text.length || !matchesAt(AFTER_QUOTED_CELL, text, closing + 1))
          throw fault(quote, 'not valid CSV: a quoted cell starts here and is not closed. Check its quotation marks.');
        end = indexOrEnd(text, '\n', closing);
      }
      quote = closing;
    }
    if (count === LIMITS.tableRows)
      throw new InputError(`${origin}: has more than ${grouped(LIMITS.tableRows)} rows. Split or shorten it.`);
    if (end - start > LONGEST_RECORD)
      throw fault(start, `the line is longer than ${grouped(LONGEST_RECORD)} characters. Give one sample a line.`);
    starts[count++] = start;
  }
  return { starts: starts.subarray(0, count), comment };
}

/** Cuts cells out of delimited text when they are asked for, since a string for each would take 40 times the file. */
export class CellReader {
  private readonly separator: number;

  /** A space as the delimiter stands for any run of spaces and tabs. */
  constructor(
    readonly text: string,
    readonly delimiter: string,
    /** Ends a record that shares its line with the next. */
    private readonly mostCells = Number.POSITIVE_INFINITY,
  ) {
    this.separator = delimiter.charCodeAt(0);
  }

  private pastPadding(from: number): number {
    let at = from;
    for (let code = this.text.charCodeAt(at); code === SPACE || (code === TAB && this.separator !== TAB); )
      code = this.text.charCodeAt(++at);
    return at;
  }

  private endOfCell(start: number): number {
    const { text, separator } = this;
    let at = separator !== SPACE && text.charCodeAt(start) === QUOTE ? closingQuote(text, start) : start;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === separator || code === NEWLINE || (code === TAB && separator === SPACE)) break;
    }
    return at;
  }

  /** Where the next cell starts, or −1 at the end of the record. */
  private after(end: number): number {
    const next = this.pastPadding(this.separator === SPACE ? end : end + 1);
    const last = this.separator === SPACE ? next : end;
    return last >= this.text.length || this.text.charCodeAt(last) === NEWLINE ? -1 : next;
  }

  private content(start: number, end: number): string {
    const cell = this.text.slice(start, end).trim();
    const quoted = cell.length > 1 && cell.charCodeAt(0) === QUOTE && cell.endsWith('"');
    return quoted ? cell.slice(1, -1).replaceAll('""', '"').trim() : cell;
  }

  /** Empty if the record is too short to have this column. */
  cell(record: number, column: number): string {
    let start = this.pastPadding(record);
    for (let skipped = 0; skipped < column && start >= 0; skipped++) start = this.after(this.endOfCell(start));
    return start < 0 ? '' : this.content(start, this.endOfCell(start));
  }

  cells(record: number): string[] {
    const cells: string[] = [];
    for (let start = this.pastPadding(record); start >= 0 && cells.length < this.mostCells; ) {
      const end = this.endOfCell(start);
      cells.push(this.content(start, end));
      start = this.after(end);
    }
    return cells;
  }
}
