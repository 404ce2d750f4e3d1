import { readFileSync, type Stats, statSync } from 'node:fs';
import { InputError } from './input-error.js';
import { noteInput } from './inputs.js';
import { lateImport } from './late-import.js';
import { LIMITS } from './limits.js';

const chardet = lateImport<typeof import('chardet')>('chardet');

export type Warn = (message: string) => void;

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
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Streaming avoids a short cut in Node 20 that reads Windows-1252 as Latin-1.
    return encoding === 'utf-8' ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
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
  const text = wide ? decodeAs(wide, bytes) : (decodeAs('utf-8', bytes) ?? decodeLegacy(path, bytes, warn));
  if (text === undefined || text.includes('\0')) {
    throw new InputError(`${path}: is not text, or is damaged. Save it again as UTF-8.`);
  }
  // Old DOS tools end a file with Ctrl-Z.
  const body = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  return body.replace(/^\uFEFF+/, '').replace(/\r\r\n|\r\n?/g, '\n');
}
