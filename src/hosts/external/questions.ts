import { InputError, oneOf, quote } from '../../io/input-error.js';
import type { Message } from '../../io/process/line-protocol.js';
import type { Network } from '../../model/network.js';
import {
  blankCellPeriod,
  type CellPeriod,
  type PolicyContext,
  type RaTerms,
  type SharingInput,
} from '../../policies/policy.js';

export function numbers(name: string, value: unknown, length?: number): number[] {
  if (Array.isArray(value) && value.length === (length ?? value.length) && value.every(Number.isFinite)) return value;
  throw new InputError(`${name} is ${quote(value)}; give a list of ${length ?? 'some'} finite numbers`);
}

function cellFrom(network: Network, given: unknown): CellPeriod {
  const { index, packets, mbps } = (given ?? {}) as Message;
  const clients = Number.isInteger(index) ? network.cells[index as number]?.clients : undefined;
  if (clients === undefined) throw new InputError(`ra: the cell's index is ${quote(index)}; give that of a cell`);
  const listed = numbers('ra: packets', packets);
  const known = new Set(listed.filter((client) => Number.isInteger(client) && client >= 0 && client < clients));
  if (known.size < listed.length) throw new InputError(`ra: packets must be distinct clients from 0 to ${clients - 1}`);
  const cell = blankCellPeriod(index as number, clients);
  cell.count = listed.length;
  cell.packets.set(listed);
  cell.mbps.set(numbers('ra: mbps', mbps, clients));
  if (cell.mbps.some((rate) => rate < 0)) throw new InputError('ra: mbps must be 0 or more');
  return cell;
}

/** Answers a question from a policy's process, so that the policy needs no copy of RA, Ω or the curves. */
export function answerQuestion({ network, project, ra }: PolicyContext, question: Message): unknown {
  const ask = oneOf('question', question.ask as string, ['project', 'ra', 'quality', 'rateFor', 'slope']);
  if (ask === 'project') return project(question.sharing as SharingInput);
  if (ask === 'ra') {
    const cell = cellFrom(network, question.cell);
    const terms = { debts: question.debts ?? undefined, v: question.v ?? undefined } as RaTerms;
    const price = ra(cell, question.budget as number, terms);
    return { slots: Array.from(cell.slots), price };
  }
  const { client, value } = question;
  const curve = Number.isInteger(client) && network.curves[client as number];
  if (!curve) throw new InputError(`${ask}: client is ${quote(client)}; give 0 to ${network.curves.length - 1}`);
  if (typeof value !== 'number' || (ask !== 'rateFor' && value < 0))
    throw new InputError(`${ask}: ${quote(value)} is not a ${ask === 'rateFor' ? 'quality' : 'rate of 0 or more'}`);
  return curve[ask](value);
}
