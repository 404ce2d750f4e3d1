import { resolve } from 'node:path';
import { isRecord } from '../../io/documents/document.js';
import { checkArguments } from '../../io/documents/option-check.js';
import { InputError, isInputError } from '../../io/input-error.js';
import { checkProtocolVersion, type Message, PROTOCOL_VERSION } from '../../io/process/line-protocol.js';
import type { PolicyDefinition } from '../../policies/policy.js';
import { nameOfFile } from '../files/names.js';
import { notePathRead, noteRead, noteUnknowableRead, unwatched } from '../reads/notes.js';
import { Conversation } from './conversation.js';
import type { Command } from './line-process.js';
import { createRemotePolicy } from './remote-policy.js';

/** How long the process that answered `describe` is kept for the first run, to save starting another. */
const SPARE_MS = 500;

function noteReads({ reads }: Message): void {
  if (!isRecord(reads) || !Array.isArray(reads.paths)) {
    noteUnknowableRead('runs in a process that does not say what it read');
    return;
  }
  for (const path of reads.paths) notePathRead(String(path));
  for (const name of Array.isArray(reads.environment) ? reads.environment : []) noteRead('variable', String(name));
  if (reads.unknowable) noteUnknowableRead(String(reads.unknowable));
}

function open(command: Command): { conversation: Conversation; description: Message } {
  const conversation = unwatched(() => new Conversation(command));
  try {
    const description = conversation.call({ call: 'describe', version: PROTOCOL_VERSION });
    checkProtocolVersion(description);
    checkArguments('its description', description, { name: 'text', declaredSettings: 'object' });
    return { conversation, description };
  } catch (error) {
    conversation.end();
    throw error;
  }
}

function close(conversation: Conversation): void {
  try {
    // A process that has ended or hung has already failed the run, with a better message.
    if (!conversation.ended) noteReads(conversation.call({ call: 'close' }));
  } finally {
    conversation.end();
  }
}

function define(path: string, command: Command): PolicyDefinition {
  const { conversation, description } = open(command);
  const spares = [conversation];
  setTimeout(() => spares.pop()?.end(), SPARE_MS).unref();
  return {
    name: (description.name as string | undefined) ?? nameOfFile(unwatched(() => resolve(path))),
    declaredSettings: (description.declaredSettings as Message | undefined) ?? undefined,
    create(context) {
      // Each run has a process of its own, so that nothing carries over from one seed to the next.
      const own = spares.pop() ?? open(command).conversation;
      context.onClose(() => close(own));
      return createRemotePolicy(own, context);
    },
  };
}

/** The policy that a command plays by speaking docs/protocol.md. `path` is the user's file, for its name and messages. */
export function loadProcessPolicy(path: string, commandOf: () => Command): PolicyDefinition {
  notePathRead(path);
  try {
    return define(path, unwatched(commandOf));
  } catch (error) {
    if (!isInputError(error)) throw error;
    throw new InputError(`${path}: cannot be loaded: ${error.message.replace(/\.$/, '')}.`);
  }
}
