import { checkArguments } from '../io/documents/option-check.js';
import type { Warn } from '../io/files/read-text.js';
import { InputError, isInputError, oneOf } from '../io/input-error.js';
import { checkProtocolVersion, type Message, PROTOCOL_VERSION, parseMessage } from '../io/process/line-protocol.js';
import { firstObservation } from '../policies/observation.js';
import type { SharingInput } from '../policies/policy.js';
import { type LoadOptions, loadScenario } from '../scenario/loading/load.js';
import { cellName, networkOf } from '../scenario/scenario.js';
import { Environment, type EnvironmentOptions, type ResetOptions } from './environment.js';

type OpenCall = EnvironmentOptions & Pick<LoadOptions, 'periods' | 'set'> & { readonly scenario?: string };

/** The simulator's side of the environment's conversation in docs/protocol.md. */
export class Session {
  private environment: Environment | undefined;

  constructor(private readonly warn: Warn) {}

  /** Bad input is answered with an error, and leaves the environment as it was. */
  replyTo(line: string): string {
    let id: unknown;
    try {
      const message = parseMessage(line);
      id = message.id;
      return JSON.stringify({ id, ...this.perform(message) });
    } catch (error) {
      if (!isInputError(error)) throw error;
      return JSON.stringify({ id, error: error.message });
    }
  }

  private perform(message: Message): object {
    const call = oneOf('call', message.call as string, ['open', 'reset', 'step']);
    if (call === 'open') return this.open(message);
    if (!this.environment) throw new InputError(`${call}: no scenario is open. Call open first.`);
    if (call === 'reset') return this.environment.reset(message as ResetOptions);
    return this.environment.step(message.action as SharingInput);
  }

  private open(message: Message): object {
    checkProtocolVersion(message);
    checkArguments('open', message, { scenario: 'any', periods: 'number', set: 'object' });
    const { scenario: source, periods, set, ...options } = message as OpenCall;
    const scenario = loadScenario(source ?? undefined, {
      periods: periods ?? undefined,
      set: set ?? undefined,
      onWarning: this.warn,
    });
    this.environment = new Environment(scenario, options);
    return {
      version: PROTOCOL_VERSION,
      operators: scenario.operators,
      regions: scenario.regions,
      cells: scenario.cells.map(cellName),
      slotsPerPeriod: scenario.slotsPerPeriod,
      hyperperiod: this.environment.hyperperiod,
      steps: this.environment.steps,
      observationSize: firstObservation(networkOf(scenario)).length,
      ...(scenario.wholeSlots && { wholeSlots: true }),
    };
  }
}
