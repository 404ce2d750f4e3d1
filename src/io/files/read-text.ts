import { isAscii, isUtf8, transcode } from 'node:buffer';
import { closeSync, openSync, readFileSync, readSync, type Stats, statSync } from 'node:fs';
import { InputError, unlessThrown } from '../input-error.js';
import { lateImport } from '../late-import.js';
import { LIMITS } from '../limits.js';
import { noteInput } from './inputs.js';

const chardet = lateImport<typeof import('chardet')>('chardet');

const [LF, CR] = [0x0a, 0x0d];

export type Warn = (message: string) => void;

/** Passes each different message on once, until there have been `most`. */
export function withoutRepeats(warn: Warn, most = Infinity): Warn {
  const seen = new Set<string>();
  return (message) => {
    if (seen.has(message) || seen.size >= most) return;
    warn(message);
    seen.add(message);
  };
}

const MENDS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file. Check the path',
  ENOTDIR: 'no such file. Check the path',
  EACCES: 'permission to read it is denied. Change its permissions',
};

export function megabytes(bytes: number): string {
  return `${Math.ceil(bytes / 2 ** 20)} MiB`;
}

function readBytes(path: string, maxBytes: number): Buffer {
  const refuse = (reason: string): InputError => new InputError(`${path}: ${reason}.`);
  let stats: Stats;
  try {
    stats = statSync(path);
    if (stats.isFIFO() || stats.isSocket() || (stats.isFile() && stats.size <= maxBytes)) return readFileSync(path);
  } catch (error) {
    const { code = 'error' } = error as NodeJS.ErrnoException;
    throw refuse(MENDS[code] ?? `cannot be read (${code}). Check the path`);
  }
  if (stats.isDirectory()) throw refuse('is a folder. Name a file in it');
  if (!stats.isFile()) throw refuse('is a device, not a file. Check the path');
  throw refuse(`is ${megabytes(stats.size)}, above the limit of ${megabytes(maxBytes)}. Split or shorten it`);
}

/** UTF-16 shows by its byte-order mark, or by the zero byte in every ASCII character. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, 2048);
  const zeros = (parity: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zeros(1) > sample.length / 4) return 'utf-16le';
  return zeros(0) > sample.length / 4 ? 'utf-16be' : undefined;
}

function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  const decoder = unlessThrown(() => new TextDecoder(encoding, { fatal: true }));
  // Streaming avoids a short cut in Node 20 that reads Windows-1252 as Latin-1.
  return decoder && unlessThrown(() => decoder.decode(bytes, { stream: true }) + decoder.decode());
}

/** Node keeps long Latin-1 and UTF-16 strings outside the heap, so a large file is read or refused under a small one. */
function decodeUtf8(bytes: Buffer): string | undefined {
  const body = bytes.subarray(bytes.toString('latin1', 0, 3) === '\xef\xbb\xbf' ? 3 : 0);
  if (isAscii(body)) return body.toString('latin1');
  return isUtf8(body) ? transcode(body, 'utf8', 'utf16le').toString('utf16le') : undefined;
}

/** Turns CR, CR LF and CR CR LF into LF in place, and returns the new length. A pattern would copy the text many times. */
function unifyLineEnds(units: Uint8Array | Uint16Array): number {
  let length = units.indexOf(CR);
  if (length < 0) return units.length;
  for (let at = length; at < units.length; at++) {
    const unit = units[at];
    if (unit === CR && units[at + 1] === LF) at++;
    else if (unit === CR && units[at + 1] === CR && units[at + 2] === LF) at += 2;
    units[length++] = unit === CR ? LF : unit;
  }
  return length;
}

function decodeWide(encoding: string, bytes: Buffer): string | undefined {
  if (bytes.length % 2 === 1) return undefined;
  if (encoding === 'utf-16be') bytes.swap16();
  const length = unifyLineEnds(new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2));
  const text = bytes.toString('utf16le', 0, 2 * length);
  return /\p{Surrogate}/u.test(text) ? undefined : text;
}

function decodeLegacy(path: string, bytes: Uint8Array, warn: Warn): string | undefined {
  // A few accented letters among ASCII say too little for detection; whole words in another script are enough.
  const sample = Buffer.from(bytes.subarray(0, 65_536)).toString('latin1');
  const foreign = sample.match(/[\x80-\xff]{3,}/g)?.join(' ');
  const guesses = foreign
    ? chardet()
        .analyse(Buffer.from(foreign, 'latin1'))
        .map(({ name }) => name)
    : [];
  for (const encoding of [...guesses.filter((name) => !name.startsWith('UTF')), 'windows-1252']) {
    const text = decodeAs(encoding, bytes);
    if (text === undefined) continue;
    warn(`${path}: is not UTF-8, and was read as ${encoding}. If a name looks wrong, save the file as UTF-8.`);
    return text;
  }
  return undefined;
}

/** The one way in for every text file: whatever its encoding, it comes out with \n line ends and no byte-order mark. */
export function readText(path: string, warn: Warn, maxBytes: number = LIMITS.fileBytes): string {
  noteInput(path);
  const bytes = readBytes(path, maxBytes);
  const magic = bytes.toString('latin1', 0, 4);
  if (magic === 'PK\x03\x04' || magic.startsWith('\x1f\x8b') || magic === '\xd0\xcf\x11\xe0') {
    throw new InputError(`${path}: is a workbook or a compressed file, not text. Unpack it, or save it as CSV.`);
  }
  const wide = wideEncoding(bytes);
  const lines = wide ? bytes : bytes.subarray(0, unifyLineEnds(bytes));
  const text = wide ? decodeWide(wide, bytes) : (decodeUtf8(lines) ?? decodeLegacy(path, lines, warn));
  if (text === undefined || text.includes('\0')) {
    throw new InputError(`${path}: is not text, or is damaged. Save it again as UTF-8.`);
  }
  // Old DOS tools end a file with Ctrl-Z.
  const body = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  return body.slice(/^\uFEFF*/.exec(body)?.[0].length);
}

/** The first `count` bytes of a file, or all of a shorter one. */
export function firstBytes(path: string, count: number): Uint8Array {
  const [bytes, file] = [Buffer.alloc(count), openSync(path, 'r')];
  const size = readSync(file, bytes);
  closeSync(file);
  return bytes.subarray(0, size);
}
