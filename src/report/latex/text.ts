import { oneLine } from '../../io/input-error.js';
import { partsOf, wrapText } from '../wrap.js';

const GREEK =
  'α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota κ kappa λ lambda μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega';
const SYMBOLS = '± pm × times ÷ div · cdot ≤ leq ≥ geq ≈ approx ≠ neq ∞ infty → rightarrow';

const REPLACEMENTS: ReadonlyMap<string, string> = new Map([
  ...[...'&%$#_{}'].map((character) => [character, `\\${character}`] as const),
  ...[...`${GREEK} ${SYMBOLS}`.matchAll(/(\S) (\w+)/g)].map(([, symbol, name]) => [symbol, `$\\${name}$`] as const),
  // The default encoding of fonts lacks these.
  ...[...'ąĄęĘįĮųŲðÐþÞđĐŋŊ«»„'].map((letter) => [letter, `{\\fontencoding{T1}\\selectfont ${letter}}`] as const),
  ...Object.entries({
    '\\': '\\textbackslash{}',
    '~': '\\textasciitilde{}',
    '^': '\\textasciicircum{}',
    '<': '\\textless{}',
    '>': '\\textgreater{}',
    '|': '\\textbar{}',
    // The default text font has no straight double quote.
    '"': '\\texttt{\\char34}',
    '`': '\\textasciigrave{}',
    // After \\ or a rule, these would be read as its argument.
    '[': '{[}',
    '*': '{*}',
    '−': '$-$',
    '\u00a0': '~',
  }),
]);

/** Whether pdfLaTeX sets the character as it is, with no package. */
function isPlain(character: string): boolean {
  const accented = character < '\u0180' && /^[a-z]\p{M}$/iu.test(character.normalize('NFD'));
  return accented || /[ -~ßæÆøØœŒłŁ¡¿–—‘’“”…°§€£²³]/.test(character);
}

function codeOf(character: string): string {
  return `[U+${(character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0')}]`;
}

function escapeCharacter(character: string): string {
  const replacement = REPLACEMENTS.get(character);
  if (replacement !== undefined || isPlain(character)) return replacement ?? character;
  // pdfLaTeX would stop at it. XeLaTeX and LuaLaTeX, which have \Umathchar, take any character.
  return `{\\ifdefined\\Umathchar ${character}\\else${codeOf(character)}\\fi}`;
}

function tidied(text: string): string {
  return oneLine(text).normalize('NFC');
}

export function escapeLatex(text: string): string {
  return Array.from(tidied(text), escapeCharacter)
    .join('')
    .replace(/-(?=-)/g, '-{}');
}

/**
 * In points at 8 pt: the widest of IEEEtran's Times, acmart's Libertine, and the Computer Modern that acmart takes where
 * Libertine is not installed, as TeX measures them, rounded up.
 */
const WIDTHS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    2.4: ',.:;il',
    2.6: 'j',
    2.75: "!'f|",
    2.85: '-',
    3: ' []',
    3.1: 'I',
    3.35: '()rst',
    3.8: 'cez',
    4: '_',
    4.05: '?',
    4.25: '$*/0123456789\\^`ago{}',
    4.4: 'J',
    4.5: 'kqvxy~',
    4.75: 'Sbdhnpu',
    5: '"',
    5.2: 'Z',
    5.35: 'L',
    5.55: 'F',
    5.8: 'EP',
    6.05: 'B',
    6.15: 'CTw',
    6.25: 'R',
    6.4: 'AHNUVXY',
    6.5: 'D',
    6.6: 'K',
    6.65: '+=OQ',
    6.7: 'G',
    6.75: '&<>±×−',
    7.1: '#%m',
    7.75: '@',
    7.8: 'M',
    8.75: 'W',
    10: 'Œ',
    11.35: '…',
  }).flatMap(([width, characters]) => [...characters].map((character) => [character, Number(width)] as const)),
);
const WIDEST = 8.5;

function characterWidth(character: string): number {
  const known = WIDTHS.get(character);
  if (known !== undefined) return known;
  if (!REPLACEMENTS.has(character) && !isPlain(character)) return latexWidth(codeOf(character));
  // An accent can be wider than its letter.
  return (WIDTHS.get(character.normalize('NFD')[0]) ?? WIDEST) + 1.5;
}

/** The most that the text can measure in either class, in points at 8 pt. */
export function latexWidth(text: string): number {
  let width = 0;
  for (const character of tidied(text)) width += characterWidth(character);
  return width;
}

export function latexLines(text: string, width: number): string[] {
  return wrapText(tidied(text), width, latexWidth);
}

/** Escaped, with places to break inside any word that is wider than `width`. */
export function breakable(text: string, width: number): string {
  return tidied(text)
    .split(' ')
    .map((word) => partsOf(word, width, latexWidth).map(escapeLatex).join('\\allowbreak{}'))
    .join(' ');
}
