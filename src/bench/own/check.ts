import { basename, isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Warn } from '../../io/files/read-text.js';
import { InputError, quote } from '../../io/input-error.js';
import { WrongAnswer } from '../cases/answer-check.js';
import type { CaseFacts, CaseLabel } from '../cases/case.js';
import { type AllocatorInput, digestOf } from '../cases/workloads.js';
import { edgeInputs } from './edge-inputs.js';
import { bestAnswer, type Fault, grade } from './grade.js';
import { type Answer, Host, HostFailure } from './host.js';
import type { Program } from './protocol.js';
import { shrink } from './shrink.js';

export interface OwnCase extends CaseLabel {
  /** The allocator's path, as the user gave it. */
  readonly path: string;
  inputs(): Promise<AllocatorInput[]>;
}

export interface CheckedAllocator {
  readonly program: Program;
  readonly cases: readonly (CaseLabel & { readonly inputs: readonly AllocatorInput[]; readonly facts: CaseFacts })[];
  /** The source files that it was made of. */
  readonly files: readonly string[];
}

interface Finding {
  readonly input: AllocatorInput;
  readonly fault: Fault;
  readonly answer?: Answer;
  readonly printed?: string;
}

/** The time limit of a call while an input is shrunk, which is shorter than when the fault was found. */
const SHRINKING_PATIENCE_MS = 1000;
const APPROXIMATE_SHRINKING_MS = 1000;
const SHOWN_VALUES = 12;

async function start({ label, command, cwd }: Program, tracking = false): Promise<Host> {
  const host = new Host({ command: tracking ? [...command, 'tracking'] : command, cwd });
  try {
    await host.started();
    return host;
  } catch (error) {
    await host.close();
    // The loader's own messages begin with the file's full path.
    const { message } = error as Error;
    const path = `${command.at(-1)}: `;
    throw new InputError(
      `${label}: ${message.startsWith(path) ? message.slice(path.length) : `while loading, it ${message}. Mend it.`}`,
    );
  }
}

async function failureOf(host: Host, input: AllocatorInput, error: unknown): Promise<Finding> {
  await host.close();
  if (!(error instanceof HostFailure)) throw error;
  return { input, fault: { kind: error.message.split(' ')[0], text: error.message }, printed: host.printed };
}

/** Shrinks the input while the fault stays of its kind. Nothing, if a fresh process gets the result right. */
async function smallest(program: Program, found: Finding): Promise<Finding | undefined> {
  let host: Host | undefined;
  const attempt = async (input: AllocatorInput): Promise<Finding | undefined> => {
    host ??= await start(program);
    try {
      const answer: Answer = (await host.answers([input], SHRINKING_PATIENCE_MS + input.mbps.length).next()).value;
      const { fault } = grade(input, answer);
      return fault && { input, fault, answer };
    } catch (error) {
      const failed = host;
      host = undefined;
      return failureOf(failed, input, error);
    }
  };
  try {
    const fails = async (input: AllocatorInput): Promise<boolean> =>
      (await attempt(input))?.fault.kind === found.fault.kind;
    const input = await shrink(found.input, fails, found.fault.lawful && APPROXIMATE_SHRINKING_MS);
    await host?.close();
    host = undefined;
    const alone = await attempt(input);
    return alone?.fault.kind === found.fault.kind ? alone : undefined;
  } finally {
    await host?.close();
  }
}

function listed(values: Float64Array, digits = 17): string {
  const shown = Array.from(values.subarray(0, SHOWN_VALUES), (value) => Number(value.toPrecision(digits)));
  return `[${shown.join(', ')}${values.length > SHOWN_VALUES ? `, ... ${values.length} in all` : ''}]`;
}

async function described(program: Program, found: Finding): Promise<string> {
  const small = await smallest(program, found);
  const { input, fault, answer, printed } = small ?? found;
  const shown = ({ slots, price }: Omit<Answer, 'flaw'>): string =>
    `slots = ${listed(slots, 7)}${price === 0 ? '' : `, price = ${Number(price.toPrecision(7))}`}`;
  return [
    small
      ? `It ${fault.text}. The smallest such input found:`
      : `It ${fault.text}, but not when given this input alone, so look at what it keeps from call to call:`,
    `  mbps = ${listed(input.mbps)}, debt = ${listed(input.debt)}, budget = ${input.budget}, v = ${input.v ?? 1}`,
    ...(answer ? [`  its answer: ${shown(answer)}`] : []),
    `  the best:   ${shown(bestAnswer(input))}`,
    ...(printed?.trim() ? ['It printed:', ...printed.trim().split('\n').slice(0, SHOWN_VALUES)] : []),
  ].join('\n');
}

function pathsOf(urls: readonly string[]): string[] {
  return urls.map((url) => (url.startsWith('file:') ? fileURLToPath(url) : url)).filter((path) => isAbsolute(path));
}

/** Grades every answer to the edge inputs and the cases' own. Throws on a wrong one, and warns of an approximate one. */
export async function checkAllocator(
  program: Program,
  ownCases: readonly OwnCase[],
  warn: Warn,
): Promise<CheckedAllocator> {
  const { label, compiler } = program;
  const host = await start(program, !program.files);
  let approximate: Finding | undefined;
  const meanLosses = async (inputs: readonly AllocatorInput[]): Promise<{ qoeLoss: number; objectiveLoss: number }> => {
    const losses = { qoeLoss: 0, objectiveLoss: 0 };
    const answers = host.answers(inputs);
    for (const input of inputs) {
      let found: Finding | undefined;
      try {
        const answer: Answer = (await answers.next()).value;
        const { fault, qoeLoss, objectiveLoss } = grade(input, answer);
        losses.qoeLoss += qoeLoss / inputs.length;
        losses.objectiveLoss += objectiveLoss / inputs.length;
        found = fault && { input, fault, answer };
      } catch (error) {
        found = await failureOf(host, input, error);
      }
      if (!found) continue;
      if (!found.fault.lawful) {
        await host.close();
        throw new WrongAnswer(`${label} is wrong, so nothing was timed. ${await described(program, found)}`);
      }
      if (!approximate || (approximate.fault.kind === 'mispriced' && found.fault.kind === 'short')) approximate = found;
    }
    return losses;
  };
  try {
    await meanLosses(edgeInputs());
    const cases: CheckedAllocator['cases'][number][] = [];
    for (const each of ownCases) {
      const inputs = await each.inputs();
      const facts = { digest: digestOf(inputs), ...(await meanLosses(inputs)), file: basename(each.path), compiler };
      cases.push({ ...each, inputs, facts });
    }
    const files = program.files ?? pathsOf(await host.modules());
    await host.close();
    if (host.printed)
      warn(
        `${label} printed ${quote(host.printed.trim().split('\n')[0])}. Printing within a call is timed with it, so remove it.`,
      );
    if (approximate) {
      const worst = cases.reduce((most, each) =>
        Math.abs(each.facts.qoeLoss ?? 0) > Math.abs(most.facts.qoeLoss ?? 0) ? each : most,
      );
      const lost = Number(worst.facts.qoeLoss?.toPrecision(2));
      const lossText =
        lost > 0
          ? `QoE lost per solve reaches ${lost}, in ${worst.name}`
          : `it neglects debts, which gains it up to ${-lost} QoE per solve, in ${worst.name}`;
      const cost = lost === 0 ? 'it loses no QoE on the timed inputs' : lossText;
      warn(`${label} is approximate: ${cost}. ${await described(program, approximate)}`);
    }
    return { program, cases, files };
  } finally {
    await host.close();
  }
}
