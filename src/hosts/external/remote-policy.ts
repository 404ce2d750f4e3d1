import { isRecord } from '../../io/documents/document.js';
import { checkArguments } from '../../io/documents/option-check.js';
import { InputError, oneOf, quote } from '../../io/input-error.js';
import type { Message } from '../../io/process/line-protocol.js';
import { firstObservation, observationOf } from '../../policies/observation.js';
import type {
  AllocatorClaim,
  CellPeriod,
  Policy,
  PolicyContext,
  PolicyParts,
  SharingInput,
} from '../../policies/policy.js';
import { PREVIEW, type Previewing } from '../guest/shapes.js';
import type { Conversation } from './conversation.js';
import { answerQuestion, numbers } from './questions.js';

type Call = (name: string, values: Message) => Message;
type Methods = Required<Omit<PolicyParts, 'initialSharing' | 'hyperperiod' | 'balancesInLongRun'>>;

/** The reply to `create`. */
interface Created extends Omit<PolicyParts, keyof Methods> {
  readonly methods?: readonly string[];
  readonly inherits?: string;
  readonly allocatesMany?: boolean;
  readonly inheritedSettings?: Message;
}

function plainCell({ index, count, packets, mbps }: CellPeriod): Message {
  return { index, packets: Array.from(packets.subarray(0, count)), mbps: Array.from(mbps) };
}

function takeSlots(cell: CellPeriod, { slots, price }: Message): unknown {
  cell.slots.set(numbers('slots, which is by client of the cell,', slots, cell.slots.length));
  return price;
}

/** Few enough that one call's time limit still suits them together. */
const CELLS_AT_ONCE = 8;

/** `allocate` in fewer calls, since waking the other process costs more than most schedulers do. */
function inBatches(call: Call): Pick<Methods, 'allocate'> & Previewing {
  let period: { cells: readonly CellPeriod[]; budgets: Float64Array };
  let replies: Message[] = [];
  return {
    [PREVIEW](cells, budgets) {
      period = { cells, budgets };
    },
    allocate(cell) {
      const { index } = cell;
      if (index % CELLS_AT_ONCE === 0) {
        const batch = period.cells.slice(index, index + CELLS_AT_ONCE);
        const calls = batch.map((each) => ({ cell: plainCell(each), budget: period.budgets[each.index] }));
        const reply = call('allocateMany', { calls }).replies;
        if (!Array.isArray(reply) || reply.length !== calls.length || !reply.every(isRecord))
          throw new InputError(`replies is ${quote(reply)}; give one for each of the ${calls.length} calls`);
        replies = reply;
      }
      return takeSlots(cell, replies[index % CELLS_AT_ONCE]);
    },
  };
}

function methodsOver(call: Call, { network }: PolicyContext): Methods {
  return {
    exchange(report) {
      const observation = observationOf(network, report, report.period / report.round);
      return call('exchange', { report: { ...report, observation } }).sharing as SharingInput | undefined;
    },
    renegotiate: (period, cells) =>
      call('renegotiate', { period, cells: cells.map(plainCell) }).sharing as SharingInput | undefined,
    allocate: (cell, budget) => takeSlots(cell, call('allocate', { cell: plainCell(cell), budget })),
    allocatorClaim: ({ index }) => call('allocatorClaim', { index }) as unknown as AllocatorClaim,
    observe(cell) {
      call('observe', {
        cell: { ...plainCell(cell), slots: Array.from(cell.slots), quality: Array.from(cell.quality) },
      });
    },
    debts: () => call('debts', {}).debts as number[][],
  };
}

/** Starts a run in the process, and returns a policy that passes on the calls which the process says it takes. */
export function createRemotePolicy(conversation: Conversation, context: PolicyContext): Policy {
  const { curves: _curves, balanceBounds, ...network } = context.network;
  const call: Call = (name, values) =>
    conversation.call({ call: name, ...values }, (question) => answerQuestion(context, question));
  const reply = call('create', {
    network: { ...network, balanceBounds: Array.from(balanceBounds) },
    settings: context.settings,
    seed: Math.floor(context.random() * 2 ** 32),
    observation: firstObservation(context.network),
  });
  checkArguments('its reply', reply, {
    methods: 'list',
    inherits: 'text',
    allocatesMany: 'flag',
    inheritedSettings: 'object',
    initialSharing: 'list',
    hyperperiod: 'number',
    balancesInLongRun: 'flag',
  });
  const created: Created = Object.fromEntries(Object.entries(reply).filter(([, value]) => value !== null));
  const { methods = [], inherits, inheritedSettings, allocatesMany, ...values } = created;
  if (methods.length === 0 && !inherits && !values.initialSharing)
    throw new InputError('it decides nothing; give it exchange, allocate, or both');
  const all = methodsOver(call, context);
  const known = Object.keys(all) as (keyof Methods)[];
  const given = methods.map((name) => oneOf('method', name, known)).map((name) => [name, all[name]]);
  // `observe` and `allocatorClaim` are called between one cell's allocation and the next's.
  const batched =
    allocatesMany &&
    methods.includes('allocate') &&
    !methods.includes('observe') &&
    !methods.includes('allocatorClaim');
  const parts: PolicyParts = { ...values, ...Object.fromEntries(given), ...(batched && inBatches(call)) };
  const standsAlone = !inherits && !inheritedSettings && parts.allocate && !parts.exchange;
  return standsAlone ? (parts as Policy) : context.inherit(inherits ?? 'abs', parts, inheritedSettings);
}
