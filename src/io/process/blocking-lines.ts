// Blocking reads and writes of a descriptor. Where one process waits on another, streams would slow every exchange.
import fs from 'node:fs';
import { StringDecoder } from 'node:string_decoder';

const RETRY_MS = 1;
/** Taken before a user's policy can be loaded, after which writes to standard output are diverted. */
const { readSync, writeSync } = fs;

/** The bytes moved, waiting as long as a non-blocking descriptor is not ready; 0 if the other side has gone. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (['EOF', 'EPIPE', 'ECONNRESET'].includes(code)) return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

export function* readLines(descriptor: number): Generator<string> {
  const buffer = Buffer.alloc(65_536);
  const decoder = new StringDecoder('utf8');
  const read = (): number => readSync(descriptor, buffer);
  let unfinished = '';
  for (let count = whenReady(read); count > 0; count = whenReady(read)) {
    const lines = decoder.write(buffer.subarray(0, count)).split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() as string;
    yield* lines;
  }
  yield unfinished;
}

/** False if nobody is reading any more. */
export function writeBytes(descriptor: number, bytes: Uint8Array): boolean {
  for (let sent = 0; sent < bytes.length; ) {
    const count = whenReady(() => writeSync(descriptor, bytes, sent));
    if (count === 0) return false;
    sent += count;
  }
  return true;
}

export function writeLine(descriptor: number, line: string): boolean {
  return writeBytes(descriptor, Buffer.from(`${line}\n`));
}
