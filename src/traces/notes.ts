import type { Warn } from '../io/files/read-text.js';
import { shellWord } from '../io/process/shell-words.js';
import { columnsNamed, nameOf, plainName, type Table } from '../io/tables/table.js';
import type { Reading, TimedOptions, TraceOptions } from './trace.js';

/** The keys of a scenario that say how a file is read. */
export type ReadingKeys = Omit<TraceOptions, 'unit'> & { readonly unit?: string };

/** A way in which the reading could be wrong, which the file does not settle. */
export interface Doubt {
  readonly column: string;
  /** The key that changes the reading. `accept`, with the column, keeps it. */
  readonly option: string;
  readonly message: string;
}

export interface NotedReading extends Omit<Reading, 'assumptions' | 'warnings'> {
  readonly notes: Notes;
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Advice to give an option, for something that cannot be known from the file. */
export function giveOption(key: keyof TraceOptions): string {
  return `Give ${flagOf(key)} (${key} in a scenario)`;
}

/** Collects a reader's assumptions and warnings, and the scenario keys that would give the same reading without them. */
export class Notes {
  /** An assumption does not name its file, and a warning does. */
  readonly assumptions: string[] = [];
  readonly warnings: string[] = [];
  /** The warnings that an option settles. */
  readonly doubts: Doubt[] = [];
  keys: ReadingKeys;
  private readonly accepted: readonly string[];

  constructor(
    readonly origin: string,
    options: ReadingKeys,
  ) {
    this.keys = options;
    this.accepted = options.accept ?? [];
  }

  pin(keys: ReadingKeys): void {
    this.keys = { ...this.keys, ...keys };
  }

  accepts(column: string): boolean {
    return this.accepted.some((name) => name === column || plainName(name) === (plainName(column) || column));
  }

  acceptsColumn(table: Table, column: number): boolean {
    return (
      this.accepts(nameOf(table, column)) || this.accepted.some((name) => columnsNamed(table, name).includes(column))
    );
  }

  private accepting(columns: readonly string[]): Pick<TimedOptions, 'accept'> {
    return { accept: [...new Set([...(this.keys.accept ?? []), ...columns])] };
  }

  /** `pinned` is the keys that state the assumption, or else the column that `accept` must name to silence it. */
  assume(assumption: string, pinned: ReadingKeys | string = {}): void {
    if (typeof pinned === 'string' && this.accepts(pinned)) return;
    this.assumptions.push(assumption);
    this.pin(typeof pinned === 'string' ? this.accepting([pinned]) : pinned);
  }

  /** Warns, unless the columns are accepted. `pinned` is the keys that would silence it; without them only `accept` does. */
  doubt(columns: string | readonly string[], option: keyof TraceOptions, text: string, pinned?: ReadingKeys): void {
    const open = [columns].flat().filter((column) => !this.accepts(column));
    if (open.length === 0) return;
    const flags = open.map((column) => `--accept ${shellWord(column)}`).join(' ');
    const message = pinned ? text : `${text} To keep this reading, give ${flags} (accept in a scenario).`;
    this.warnings.push(message);
    this.doubts.push(...open.map((column) => ({ column, option, message })));
    this.pin(pinned ?? this.accepting(open));
  }

  tell(warn: Warn): void {
    for (const assumption of this.assumptions) warn(`${this.origin}: ${assumption}.`);
    for (const warning of this.warnings) warn(warning);
  }
}

/** A format of delimited text, recognised by content. */
export interface TableFormat {
  recognises(table: Table, options: TraceOptions): boolean;
  read(table: Table, options: TraceOptions, notes: Notes): Reading;
}
