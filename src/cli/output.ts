import type { Readable } from 'node:stream';
import { inChunks, writeLongFile } from '../io/files/write-file.js';
import { oneLine } from '../io/input-error.js';
import { dismissJanitor } from '../io/process/leftovers.js';
import type { TextTable } from '../report/text-table.js';

export const EXIT = { failed: 1, badInput: 2, fault: 3 } as const;

/** Taken before a user's policy can be loaded, after which the stream's own `write` leads to standard error. */
const writeAnswer = process.stdout.write.bind(process.stdout);

/** For the last writes of a policy, such as a log's. */
const LINGER_MS = 500;

let commandOver = false;
let answerUnread = false;

export function isCommandOver(): boolean {
  return commandOver;
}

/** Fixes the exit code, whatever a policy's timers or exit listeners do afterwards. */
export function settleExitCode(code: number): void {
  commandOver = true;
  process.exitCode = code;
  process.on('exit', () => {
    process.exitCode = code;
  });
}

/** Lets a command finish its work, and write its files, when whoever read its output has gone, as `head` does. */
export function outliveReaders(): void {
  process.stdout.on('error', ({ code }: NodeJS.ErrnoException) => {
    if (answerUnread) return;
    answerUnread = true;
    if (code === 'EPIPE' || code === 'ECONNRESET') return;
    tell(`error: standard output cannot be written (${code}). Free some space, or send it elsewhere.`);
    settleExitCode(EXIT.badInput);
  });
  process.stderr.on('error', () => {});
  // After an error, a worker thread that logs would wait for ever for its lines to be taken.
  process.stderr.on('unpipe', (source: Readable) => setImmediate(() => source.resume()));
}

let stallMessage = (): [message: string, exitCode: number] => [
  'bandshare met a fault of its own; please report it.\nThe command was left waiting, with nothing running.',
  EXIT.fault,
];

/** Replaces what is said if the command is left waiting. */
export function blameStallsOn(message: typeof stallMessage): void {
  stallMessage = message;
}

/** Node would leave without a word if the command waited for something that can no longer happen. */
export function reportStalls(): void {
  process.on('beforeExit', () => {
    if (commandOver) return;
    const [message, exitCode] = stallMessage();
    tell(message);
    settleExitCode(exitCode);
  });
}

/** Ends the process once its answer is written, even if a policy has left a timer or a socket open. */
export async function finish(): Promise<void> {
  const code = Number(process.exitCode ?? 0);
  if (process.stdout.writableLength > 0) await new Promise((resolve) => writeAnswer('', resolve));
  if (!commandOver) settleExitCode(code);
  dismissJanitor();
  setTimeout(() => process.stderr.write('', () => process.exit()), LINGER_MS).unref();
}

const CLEAR_LINE = '\r\x1b[K';

/** Writes a message to standard error, over any progress line. */
export function tell(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}${message.split('\n').map(oneLine).join('\n')}\n`);
}

export function warn(message: string): void {
  tell(`warning: ${message}`);
}

function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
}

/** Writes the answer to `file`, or to standard output. */
export async function print(text: string | Iterable<string>, file?: string): Promise<void> {
  clearProgress();
  if (file !== undefined) return writeLongFile(file, text);
  for (const chunk of typeof text === 'string' ? [text] : inChunks(text))
    if (answerUnread || (await new Promise<unknown>((resolve) => writeAnswer(chunk, resolve)))) return;
}

const ITEMS_AT_ONCE = 500;

/** A document as JSON in pieces, so that a long list is never one string. */
export function* jsonPieces(document: object): Generator<string> {
  let separator = '{';
  for (const [key, value] of Object.entries(document)) {
    if (value === undefined) continue;
    yield `${separator}${JSON.stringify(key)}:`;
    separator = ',';
    if (!Array.isArray(value) || value.length === 0) yield JSON.stringify(value);
    else {
      for (let start = 0; start < value.length; start += ITEMS_AT_ONCE)
        yield `${start === 0 ? '[' : ','}${JSON.stringify(value.slice(start, start + ITEMS_AT_ONCE)).slice(1, -1)}`;
      yield ']';
    }
  }
  yield '}\n';
}

/** Prints the result as JSON, or its table. */
export async function answer(
  result: object,
  json: boolean | undefined,
  tables: () => Promise<TextTable | TextTable[]>,
): Promise<void> {
  if (json) return print(jsonPieces(result));
  const { renderTerminal } = await import('../report/terminal.js');
  return print([await tables()].flat().map(renderTerminal).join('\n'));
}
