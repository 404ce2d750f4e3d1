import { Allocator, PAPER_SLOTS_PER_PERIOD } from '../../allocator/allocator.js';
import { dualBound, totals } from '../cases/answer-check.js';
import type { AllocatorInput } from '../cases/workloads.js';
import type { Answer } from './host.js';
import { Flaw } from './protocol.js';

/** `kind` tells one fault from another while an input is shrunk; `text` completes "it ...". */
export interface Fault {
  readonly kind: string;
  readonly text: string;
  /** A lawful answer short of the best is approximate, and may still be timed. */
  readonly lawful?: true;
}

export interface Grade {
  readonly fault?: Fault;
  readonly qoeLoss: number;
  readonly objectiveLoss: number;
}

/** Wide enough for single precision. */
const OVERSPENDING = 1e-6;
/** For each unit of weight on quality. */
const EXACT_LOSS = 1e-9;
const EXACT_PRICE_LOSS = 1e-6;

let reference = new Allocator({ capacity: 64, slotsPerPeriod: PAPER_SLOTS_PER_PERIOD });

export function bestAnswer({ mbps, debt, budget, v = 1 }: AllocatorInput): Omit<Answer, 'flaw'> {
  if (reference.capacity < mbps.length) reference = new Allocator({ capacity: mbps.length });
  const slots = new Float64Array(mbps.length);
  reference.allocateInto(slots, mbps, debt, budget, v);
  return { slots, price: reference.price };
}

/** With nothing to share, or nobody to use it, the price says nothing. */
function hasPrice({ mbps, budget }: AllocatorInput): boolean {
  return budget > 0 && mbps.some((rate) => rate > 0);
}

function brokenRule(input: AllocatorInput, { flaw, slots, price }: Answer): Fault | undefined {
  if (flaw === Flaw.wroteOutside) return { kind: 'outside', text: 'wrote outside `slots`' };
  if (flaw === Flaw.changedInput) return { kind: 'changed', text: 'changed `mbps` or `debt`, which it may only read' };
  const unset = slots.findIndex((share) => !Number.isFinite(share));
  if (unset >= 0)
    return {
      kind: 'unset',
      text: `left slots[${unset}] ${Number.isNaN(slots[unset]) ? 'NaN or unwritten' : 'infinite'}`,
    };
  const slack = OVERSPENDING * Math.max(1, input.budget);
  const negative = slots.findIndex((share) => share < -OVERSPENDING);
  if (negative >= 0) return { kind: 'negative', text: `gave a negative share in slots[${negative}]` };
  const used = slots.reduce((sum, share) => sum + share, 0);
  if (used > input.budget + slack)
    return { kind: 'overspent', text: `spent ${Number(used.toPrecision(9))} slots of a budget of ${input.budget}` };
  if (hasPrice(input) && !(price >= 0 && price < Infinity))
    return { kind: 'price', text: `returned ${price} as the price` };
}

export function grade(input: AllocatorInput, answer: Answer): Grade {
  const fault = brokenRule(input, answer);
  if (fault) return { fault, qoeLoss: Number.NaN, objectiveLoss: Number.NaN };
  const [own, best] = [answer.slots.map((share) => Math.max(0, share)), bestAnswer(input).slots].map((slots) =>
    totals(input, slots),
  );
  const weights = input.debt.reduce((sum, debt) => sum + (input.v ?? 1) + debt, 0);
  const objectiveLoss = best.objective - own.objective;
  if (objectiveLoss > EXACT_LOSS * weights) {
    const text = `fell ${Number(objectiveLoss.toPrecision(3))} short of the best objective`;
    return { fault: { kind: 'short', text, lawful: true }, qoeLoss: best.quality - own.quality, objectiveLoss };
  }
  // Where several prices clear the budget, each of them closes the duality gap.
  const mispriced =
    hasPrice(input) && answer.price > 0 && dualBound(input, answer.price) - best.objective > EXACT_PRICE_LOSS * weights;
  const text = 'returned a price that does not clear the budget';
  return { fault: mispriced ? { kind: 'mispriced', text, lawful: true } : undefined, qoeLoss: 0, objectiveLoss: 0 };
}
