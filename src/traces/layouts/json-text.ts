import { lineAt } from '../../io/tables/records.js';

export function cutShort(place: string): string {
  return `${place}: the file is cut short here, so it was read up to its last whole record. Check that the log was finished.`;
}

/** The JSON in a text, which may have a few lines of title above it. They are blanked, which keeps the line numbers. */
export function jsonIn(text: string): string | undefined {
  const title = /^((?:[^\n]*\n){0,9}?)[ \t]*(?:\{|\[\s*[{\]])/.exec(text.slice(0, 10_000))?.[1];
  // After an odd number of quotation marks, the bracket is inside a table's quoted cell.
  if (title === undefined || title.split('"').length % 2 === 0) return undefined;
  return title.replace(/[^\n]/g, '') + text.slice(title.length);
}

/** Where the brackets are that lie outside strings, from `from` on. */
export function* bracketsIn(json: string, from = 0): Generator<number> {
  let inString = false;
  for (let at = from; at < json.length; at++) {
    const character = json[at];
    if (inString && character === '\\') at++;
    else if (character === '"' || character === '\n') inString = !inString && character === '"';
    else if (!inString && '[]{}'.includes(character)) yield at;
  }
}

/** JSON whose writer was stopped, cut back to its last whole record and closed, with a warning; any other as it is. */
export function withoutCutEnd(json: string, origin: string, warnings: string[]): string {
  const open: { at: number; wholeUntil: number }[] = [];
  let documentsEnd = 0;
  for (const at of bracketsIn(json)) {
    if ('[{'.includes(json[at])) {
      // No log is nested so deep, and the parser will say what is wrong.
      if (open.push({ at, wholeUntil: at + 1 }) > 100) return json;
    } else if (open.pop() && open.length > 0) open[open.length - 1].wholeUntil = at + 1;
    else documentsEnd = at + 1;
  }
  if (open.length === 0) return json;
  const outermostList = open.findIndex(({ at }) => json[at] === '[');
  const list = Math.max(0, outermostList);
  const isOneOfLines = documentsEnd > 0 && !json.slice(open[0].at).trimEnd().includes('\n');
  const end = isOneOfLines ? documentsEnd : open[list].wholeUntil;
  // A bracket that was lost further up leaves whole records behind it, and is no cut.
  if (json.length - end > 20_000 || /\n\}\s*$|\n\]\s*$|\n\{.*\n\{/.test(json.slice(end))) return json;
  warnings.push(cutShort(`${origin}:${lineAt(json, json.trimEnd().length)}`));
  const closers = isOneOfLines ? [] : open.slice(0, list + 1).map(({ at }) => (json[at] === '[' ? ']' : '}'));
  return json.slice(0, end) + closers.reverse().join('');
}
