import type { Document } from 'yaml';
import { megabytes, readText, type Warn } from '../files/read-text.js';
import { InputError, messageOf, quote } from '../input-error.js';
import { lateImport } from '../late-import.js';
import { grouped, LIMITS } from '../limits.js';

const yaml = lateImport<typeof import('yaml')>('yaml');

export type KeyPath = readonly PropertyKey[];

/** Data with a way to say where each part of it came from. */
export interface SourceDocument {
  readonly data: unknown;
  /** Such as `paper.yaml:12: cells.0.arrivals.rate`. */
  place(path: KeyPath): string;
}

/** Above this size JSON skips the slower YAML parser, which would find repeated keys and line numbers. */
const SMALL_JSON_BYTES = 200_000;

function label(origin: string, path: KeyPath): string {
  return path.length === 0 ? origin : `${origin}: ${path.map(String).join('.')}`;
}

export function documentOf(data: unknown, origin: string): SourceDocument {
  return { data, place: (path) => label(origin, path) };
}

function tooDeep(place: string): InputError {
  return new InputError(`${place}: is nested more than ${LIMITS.nesting} levels deep. Flatten it.`);
}

/** Catches runaway nesting before a recursive parser meets it. */
function checkRawNesting(text: string, origin: string): void {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at) | 0x20;
    if (code === 0x7d) depth = Math.max(0, depth - 1);
    else if (code === 0x7b && ++depth > 10 * LIMITS.nesting) throw tooDeep(origin);
  }
  if (/(?:[-?] ){300}/.test(text)) throw tooDeep(origin);
}

/** Checks nesting, repeated keys and what aliases would expand to, without expanding them. */
function checkTree(document: Document, placeOf: (node: unknown) => string): void {
  const { isAlias, isMap, isNode, isPair, isScalar, isSeq } = yaml();
  const anchorSizes = new Map<string, number>();
  let aliases = 0;
  const sizeOf = (node: unknown, depth: number): number => {
    if (depth > LIMITS.nesting) throw tooDeep(placeOf(node));
    if (isPair(node)) return sizeOf(node.key, depth) + sizeOf(node.value, depth);
    if (isAlias(node)) {
      const size = anchorSizes.get(node.source);
      if (size === undefined) {
        throw new InputError(
          `${placeOf(node)}: the alias *${node.source} has no finished anchor before it. Define it first, or quote the text.`,
        );
      }
      if (++aliases <= LIMITS.yamlAliases) return size;
      throw new InputError(`${placeOf(node)}: more than ${grouped(LIMITS.yamlAliases)} aliases. Write the values out.`);
    }
    if (!isNode(node)) return 0;
    if (node.anchor) anchorSizes.delete(node.anchor);
    const keys = new Set<string>();
    for (const { key } of isMap(node) ? node.items : []) {
      if (!isScalar(key))
        throw new InputError(`${placeOf(key ?? node)}: a key must be plain text. Check the brackets here.`);
      const name = String(key.value);
      if (keys.has(name) && !/^\d+$/.test(name))
        throw new InputError(`${placeOf(key)}: the key ${quote(name)} is given twice. Remove one.`);
      keys.add(name);
    }
    let size = 1;
    if (isMap(node) || isSeq(node)) for (const item of node.items) size += sizeOf(item, depth + 1);
    if (size > LIMITS.expandedValues) {
      throw new InputError(
        `${placeOf(node)}: aliases expand to more than ${grouped(LIMITS.expandedValues)} values. Use fewer.`,
      );
    }
    if (node.anchor) anchorSizes.set(node.anchor, size);
    return size;
  };
  sizeOf(document.contents, 0);
}

function nodeNearest(document: Document, path: KeyPath): unknown {
  const { isMap, isScalar, isSeq } = yaml();
  let node: unknown = document.contents;
  let nearest = node;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
      : undefined;
    node = pair ? pair.value : isSeq(node) ? node.items[Number(key)] : undefined;
    nearest = pair?.key ?? node ?? nearest;
  }
  return nearest;
}

function parseYaml(text: string, origin: string): SourceDocument {
  const { isNode, LineCounter, parseDocument } = yaml();
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    lineCounter,
    merge: true,
    uniqueKeys: false,
    prettyErrors: false,
    logLevel: 'silent',
  });
  const [error] = document.errors;
  if (error) {
    const { line, col } = lineCounter.linePos(error.pos[0]);
    const reason = error.code === 'MULTIPLE_DOCS' ? 'the file holds several documents' : error.message.slice(0, 200);
    const mend =
      line === 1 && !/^[^\n]*[:{[]/.test(text) ? 'If this line is a title, start it with #' : 'Mend the syntax there';
    throw new InputError(`${origin}:${line}:${col}: not valid YAML or JSON: ${reason}. ${mend}.`);
  }
  const placeOf = (node: unknown): string =>
    isNode(node) && node.range ? `${origin}:${lineCounter.linePos(node.range[0]).line}` : origin;
  checkTree(document, placeOf);
  try {
    return {
      data: document.toJS({ maxAliasCount: -1 }),
      place: (path) => label(placeOf(nodeNearest(document, path)), path),
    };
  } catch (cause) {
    throw new InputError(`${origin}: not valid YAML: ${messageOf(cause)}. Mend the syntax.`);
  }
}

/** Reads YAML or JSON; `origin` names it in messages. */
export function parseSource(given: string, origin: string): SourceDocument {
  // Exporters and editors put // comments above JSON.
  const text = given.replace(/^(?:\/\/[^\n]*\n)+/, (comments) => comments.replace(/[^\n]/g, ''));
  checkRawNesting(text, origin);
  if (text.length <= SMALL_JSON_BYTES) return parseYaml(text, origin);
  try {
    return documentOf(JSON.parse(text), origin);
  } catch (error) {
    if (text.length <= LIMITS.yamlBytes) return parseYaml(text, origin);
    const rule = `Above ${megabytes(LIMITS.yamlBytes)} a file must be JSON, not YAML`;
    throw new InputError(`${origin}: not valid JSON: ${messageOf(error).slice(0, 200)}. ${rule}.`);
  }
}

export function readDocument(path: string, warn: Warn): SourceDocument {
  return parseSource(readText(path, warn), path);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
