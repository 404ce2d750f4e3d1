import { InputError, quote, unlessThrown } from '../input-error.js';

/** The version of both protocols in docs/protocol.md. New keys and calls do not raise it. */
export const PROTOCOL_VERSION = 1;

export type Message = Readonly<Record<string, unknown>>;

export function parseMessage(line: string): Message {
  const value: unknown = unlessThrown(() => JSON.parse(line));
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Message;
  // The line itself says more than the parser's error does.
  throw new InputError(`the line ${quote(line)} is not a JSON object. Write one on each line, with finite numbers`);
}

export function checkProtocolVersion({ version }: Message): void {
  if (version === PROTOCOL_VERSION) return;
  throw new InputError(
    `the protocol's version is given as ${quote(version)}, and this bandshare speaks ${PROTOCOL_VERSION}. Give that, or install both sides from one release`,
  );
}
