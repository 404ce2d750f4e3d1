import { InputError, quote, suggest } from '../../io/input-error.js';
import { LAYOUTS } from '../columns.js';

export interface LatexOptions {
  /** The names of the columns to show. By default, the most telling ones that fit. */
  readonly columns?: readonly string[];
  /** Span both columns of the page. */
  readonly fullWidth?: boolean;
  /** Of the first table, as plain text. */
  readonly caption?: string;
  /** Of the first table. Each later one adds its name, as in `tab:mine-differences`. */
  readonly label?: string;
}

/** Every result with several operators has their table too. A verdict is never chosen: it comes with the gaps. */
function choicesIn(...layouts: readonly (readonly string[])[]): string[] {
  return [
    ...layouts.flat().filter((name) => name !== 'verdict' && name !== 'own-qoe'),
    'operator-qoe',
    'operator-gain',
  ];
}

/** What --columns may name for each kind of result. It is known without any table, so a slip is caught before a long run. */
export const COLUMN_NAMES = {
  comparison: choicesIn(LAYOUTS.comparison, LAYOUTS.matched, LAYOUTS.details, LAYOUTS.ceilings),
  study: choicesIn(LAYOUTS.means, LAYOUTS.differences, LAYOUTS.ceilings),
  frontier: [
    ...['static', 'static-within', 'static-cost', 'dynamic', 'dynamic-within', 'dynamic-cost', 'remarks'],
    ...['qoe', 'kept', 'best-static', 'gap', 'best-dynamic', 'second-gap'],
  ],
  suite: ['score', 'kept', 'satisfied', 'share'],
} as const satisfies Record<string, readonly string[]>;

export type ResultKind = keyof typeof COLUMN_NAMES;

export function checkLatexOptions({ columns, label, caption }: LatexOptions, kind: ResultKind): void {
  const known: readonly string[] = COLUMN_NAMES[kind];
  const list = `Choose from: ${known.join(', ')}.`;
  if (columns?.length === 0) throw new InputError(`--columns: no column is named. ${list}`);
  for (const name of columns ?? []) {
    if (known.includes(name)) continue;
    const guess = suggest(String(name), known).split('Choose')[0].trim();
    throw new InputError(`--columns: ${quote(name)} is not a column here. ${name && guess ? `${guess} ` : ''}${list}`);
  }
  if (caption?.trim() === '') throw new InputError('--caption is empty. Give its text, or leave it out.');
  // A label is a key, so nothing in it can be escaped.
  if (typeof label === 'string' && !/^[\w:.+/-]+$/.test(label))
    throw new InputError(
      `--label: ${quote(label)} will not do in LaTeX. Use letters, digits and : . + / - _ only, such as tab:results.`,
    );
}
