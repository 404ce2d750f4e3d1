/** The width of a text, in the unit of the width that it must fit. */
export type Measure = (text: string) => number;

const GRAPHEMES = /\P{M}\p{M}*|\p{M}+/gu;

/** Fills lines with as many parts as fit. */
function fill(parts: readonly string[], width: number, measure: Measure): string[] {
  const lines = [''];
  for (const part of parts) {
    const last = lines[lines.length - 1];
    if (last !== '' && measure((last + part).trimEnd()) > width) lines.push(part);
    else lines[lines.length - 1] += part;
  }
  return lines;
}

/** A word in parts that fit: whole if it does, else cut after its punctuation, and elsewhere only where it must be. */
export function partsOf(word: string, width: number, measure: Measure): string[] {
  if (measure(word.trimEnd()) <= width) return [word];
  return word
    .split(/(?<=[-_/,:;=]|\D\.)(?=\S)/)
    .flatMap((part) => (measure(part.trimEnd()) <= width ? [part] : fill(part.match(GRAPHEMES) ?? [], width, measure)));
}

export function wrapText(text: string, width: number, measure: Measure): string[] {
  const parts = text.split(/(?<= )/).flatMap((word) => partsOf(word, width, measure));
  return fill(parts, width, measure).map((line) => line.trimEnd());
}

/** Leaves out the middle, since names that are alike mostly differ at their ends. */
export function shortened(text: string, most: number): string {
  const characters = text.match(GRAPHEMES) ?? [];
  const half = Math.floor(most / 2);
  return characters.length <= most ? text : `${characters.slice(0, half).join('')}…${characters.slice(-half).join('')}`;
}
