import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';

/** In hexadecimal, of a text or of pieces taken end to end. */
export function sha256(content: string | Iterable<string | Uint8Array | Float64Array>): string {
  const hash = createHash('sha256');
  for (const piece of typeof content === 'string' ? [content] : content) hash.update(piece);
  return hash.digest('hex');
}

/** Reads in pieces, since a file such as a model's weights may not fit in one buffer. */
export function sha256OfFile(path: string): string {
  const [buffer, file] = [Buffer.allocUnsafe(2 ** 18), openSync(path, 'r')];
  function* pieces(): Generator<Uint8Array> {
    for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer)) yield buffer.subarray(0, size);
  }
  try {
    return sha256(pieces());
  } finally {
    closeSync(file);
  }
}
