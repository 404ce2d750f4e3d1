import { InputError, messageOf, quote } from '../../io/input-error.js';
import { type Message, parseMessage } from '../../io/process/line-protocol.js';
import { type Command, LineProcess } from './line-process.js';

const DEFAULT_PATIENCE_SECONDS = 30;

function patienceSeconds(): number {
  const text = process.env.BANDSHARE_POLICY_TIMEOUT;
  if (!text) return DEFAULT_PATIENCE_SECONDS;
  if (Number(text) > 0) return Number(text);
  throw new InputError(`BANDSHARE_POLICY_TIMEOUT is ${quote(text)}. Set it to a number of seconds above 0.`);
}

/** Calls and replies with a policy's process, as docs/protocol.md describes them. */
export class Conversation {
  private readonly patience = patienceSeconds();
  private readonly process: LineProcess;

  constructor(private readonly command: Command) {
    this.process = new LineProcess(command);
  }

  get ended(): boolean {
    return this.process.ended;
  }

  /** Sends a call and waits for its reply. Before it replies, the process may ask questions, which go to `answer`. */
  call(message: Message, answer?: (question: Message) => unknown): Message {
    const deadline = performance.now() + 1000 * this.patience;
    this.process.write(JSON.stringify(message));
    for (;;) {
      const line = this.nextLine(deadline);
      if (!line.startsWith('{')) {
        console.error(line);
        continue;
      }
      const reply = parseMessage(line);
      if (reply.error !== undefined) throw new InputError(String(reply.error));
      if (reply.ask === undefined) return reply;
      this.process.write(JSON.stringify(this.answerTo(reply, answer)));
    }
  }

  end(): void {
    this.process.stop();
  }

  private answerTo(question: Message, answer?: (question: Message) => unknown): Message {
    try {
      return answer ? { answer: answer(question) } : { error: 'nothing can be asked before create' };
    } catch (error) {
      return { error: messageOf(error) };
    }
  }

  private nextLine(deadline: number): string {
    // The clock is read here too, since a process that chatters without end never lets a read time out.
    const event = performance.now() < deadline ? this.process.read(deadline) : undefined;
    if (!event) throw this.hang();
    if ('line' in event) return event.line;
    if ('exit' in event) throw new InputError(`its process ended (${event.exit}) before it replied`);
    throw new InputError(`${this.command.program} cannot be run (${event.failure})`);
  }

  /** The error for a process that did not reply in time. Its last line may say where it was stopped. */
  private hang(): InputError {
    const [, place] = /^\{"stoppedAt": ?"(.*)"\}$/.exec(this.process.stop() ?? '') ?? [];
    return new InputError(
      `it gave no reply in ${this.patience} s, and was stopped${place ? ` at ${place}` : ''}. If it needs longer, set BANDSHARE_POLICY_TIMEOUT to more seconds`,
    );
  }
}
