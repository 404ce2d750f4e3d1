import type { KeyPath, SourceDocument } from '../../io/documents/document.js';
import { faultAt } from '../../io/documents/schema-check.js';
import { quote, suggest } from '../../io/input-error.js';
import { grouped, LIMITS } from '../../io/limits.js';
import { cellName } from '../scenario.js';
import type { WrittenScenario } from '../schema/scenario.js';
import type { CellEntry, Resolving } from './cell-entries.js';

type NameKey = 'operator' | 'region';
type Pair = Record<NameKey, string>;

/** The operators, or the regions: all of them, and those of each entry of `cells`. */
interface Names {
  readonly all: string[];
  readonly byEntry: readonly (readonly string[])[];
}

const EVERY = '*';

function numbered(from: number, to: number): string[] {
  return Array.from({ length: to - from + 1 }, (_, step) => String(from + step));
}

function namesIn(entry: CellEntry, key: NameKey, listed: string[] | undefined, document: SourceDocument): string[] {
  const written = entry[key];
  const fault = (message: string): Error => faultAt(document, entry.pathOf([key]), message);
  if (written === undefined)
    throw fault(`is missing. Give a name or a list of names${listed ? `, or "*" for all the ${key}s` : ''}.`);
  if (Array.isArray(written)) return written;
  // "*" is also a valid name. It means all of them only if they are listed and none is called "*".
  if (typeof written !== 'object')
    return written === EVERY && listed && !listed.includes(EVERY) ? listed : [String(written)];
  const { from, to } = written;
  const most = LIMITS[`${key}s`];
  if (to < from) throw fault(`runs backwards, from ${from} to ${to}. Swap them.`);
  if (to - from >= most) throw fault(`names ${grouped(to - from + 1)} ${key}s. Give at most ${grouped(most)}.`);
  return numbered(from, to);
}

/** Refuses names that differ only in case, spaces or dots. A mistyped one would silently add T more slots. */
function checkNoTwins(firstUses: ReadonlyMap<string, KeyPath>, key: NameKey, document: SourceDocument): void {
  const byFolded = new Map<string, string>();
  for (const [name, path] of firstUses) {
    const folded = name.normalize('NFKC').toLowerCase().replace(/[\s.]/g, '');
    if (byFolded.has(folded)) {
      const mend = `Spell them alike, or if they do differ, list both under ${key}s.`;
      throw faultAt(document, path, `${quote(name)} is nearly ${quote(byFolded.get(folded))}. ${mend}`);
    }
    byFolded.set(folded, name);
  }
}

/** The listed operators or regions, else those that the cells name. */
function namesOf(
  key: NameKey,
  given: string[] | number | undefined,
  entries: readonly CellEntry[],
  { document, warn }: Resolving,
): Names {
  const listKey = `${key}s` as const;
  const listed = typeof given === 'number' ? numbered(1, given) : given;
  const repeated = listed?.findIndex((name, index) => listed.indexOf(name) < index) ?? -1;
  if (repeated >= 0)
    throw faultAt(document, [listKey, repeated], `${quote(listed?.[repeated])} is listed twice. Remove one.`);
  const firstUses = new Map<string, KeyPath>();
  const byEntry = entries.map((entry) => {
    const names = namesIn(entry, key, listed, document);
    for (const [place, name] of names.entries()) {
      if (firstUses.has(name)) continue;
      const path = entry.pathOf(Array.isArray(entry[key]) ? [key, place] : [key]);
      firstUses.set(name, path);
      if (listed && !listed.includes(name)) {
        const mend =
          typeof given === 'number'
            ? `They are numbered from 1 to ${given}. Give one of those, or list their names under ${listKey}.`
            : `${suggest(name, listed)} Or add it to ${listKey}.`;
        throw faultAt(document, path, `${quote(name)} is not among the ${listKey}. ${mend}`);
      }
    }
    if (firstUses.size <= LIMITS[listKey]) return names;
    const most = grouped(LIMITS[listKey]);
    throw faultAt(document, ['cells'], `name more than ${most} ${listKey}. Give at most ${most}.`);
  });
  const unused = typeof given === 'number' && listed?.find((name) => !firstUses.has(name));
  if (unused) {
    // `regions: 7` may be a slip for the one region named 7, and six more would quietly bring their slots.
    const mend = `Give it one, or write ${key}: "*" in a cell. For slots with no clients, list the names under ${listKey}.`;
    throw faultAt(document, [listKey], `asks for ${given} ${listKey}, but ${key} ${unused} has no cell. ${mend}`);
  }
  if (listed) return { all: listed, byEntry };
  checkNoTwins(firstUses, key, document);
  const star = firstUses.get(EVERY);
  if (star)
    warn(
      `${document.place(star)}: "*" is taken as one ${key}'s name. To mean all of them, list or count them under ${listKey}.`,
    );
  return { all: [...firstUses.keys()], byEntry };
}

/** The operators, the regions, and for each entry of `cells` the pairs that it stands for, region by region. */
export function resolveNames(
  written: WrittenScenario,
  entries: readonly CellEntry[],
  resolving: Resolving,
): { operators: string[]; regions: string[]; pairs: Pair[][] } {
  const operators = namesOf('operator', written.operators, entries, resolving);
  const regions = namesOf('region', written.regions, entries, resolving);
  const entryByPair = new Map<string, number>();
  const claim = (pair: Pair, index: number): Pair => {
    const key = JSON.stringify(pair);
    const earlier = entryByPair.get(key);
    entryByPair.set(key, index);
    if (earlier === undefined) return pair;
    const where =
      earlier === index
        ? "by this entry's lists. Remove the repeated name."
        : `here and at cells.${earlier}. Merge them, or change the operator or region.`;
    throw faultAt(resolving.document, ['cells', index], `the cell ${cellName(pair)} is named twice, ${where}`);
  };
  const pairs = regions.byEntry.map((names, index) =>
    names.flatMap((region) => operators.byEntry[index].map((operator) => claim({ operator, region }, index))),
  );
  return { operators: operators.all, regions: regions.all, pairs };
}
