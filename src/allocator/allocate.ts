import { InputError, quote } from '../io/input-error.js';
import { type Guarantee, PAPER_GUARANTEE } from '../model/guarantee.js';
import {
  type DistortionQuality,
  distortionFault,
  type LogQuality,
  PAPER_QUALITY,
  type QualityModel,
} from '../model/quality.js';
import { Allocator, type KernelName, PAPER_SLOTS_PER_PERIOD } from './allocator.js';

export interface AllocationRequest {
  /** Slots to share out. */
  readonly budget: number;
  /** For each client with a packet: the Mbit/s that it would get from all T slots. */
  readonly mbps: ArrayLike<number>;
  /** For each client with a packet; 0 by default. */
  readonly debt?: ArrayLike<number>;
  /** The weight of quality against debt; 1 by default. */
  readonly v?: number;
  readonly slotsPerPeriod?: number;
  readonly quality?: Partial<LogQuality> | DistortionQuality;
  readonly guarantee?: Partial<Guarantee>;
  readonly kernel?: KernelName;
}

export interface Allocation {
  readonly slots: number[];
  /** The worth of one more slot. */
  readonly price: number;
}

const RANGES = {
  'a finite number': (): boolean => true,
  'a finite number of 0 or more': (value: number): boolean => value >= 0,
  'a finite number above 0': (value: number): boolean => value > 0,
};

function checked(name: string, value: number, range: keyof typeof RANGES): number {
  if (Number.isFinite(value) && RANGES[range](value)) return value;
  throw new InputError(`allocate: ${name} is ${quote(value)}. Give ${range}.`);
}

let lastUsed: { readonly settings: string; readonly allocator: Allocator } | undefined;

function allocatorFor(request: AllocationRequest): Allocator {
  const { slotsPerPeriod = PAPER_SLOTS_PER_PERIOD, kernel } = request;
  const given = request.quality;
  const quality: QualityModel = given?.model === 'distortion' ? given : { ...PAPER_QUALITY, ...given };
  const guarantee = { ...PAPER_GUARANTEE, ...request.guarantee };
  const settings = JSON.stringify([slotsPerPeriod, quality, guarantee, kernel]);
  if (lastUsed?.settings === settings && lastUsed.allocator.capacity >= request.mbps.length) return lastUsed.allocator;
  checked('slotsPerPeriod', slotsPerPeriod, 'a finite number above 0');
  checked('quality.offsetMbps', quality.offsetMbps, 'a finite number above 0');
  if (quality.model === 'log') {
    checked('quality.gamma', quality.gamma, 'a finite number above 0');
    checked('quality.scaleMbps', quality.scaleMbps, 'a finite number above 0');
  } else {
    checked('quality.ceiling', quality.ceiling, 'a finite number');
    const fault = distortionFault(quality);
    if (fault) throw new InputError(`allocate: quality.${fault.join(': ')}`);
  }
  checked('guarantee.minQuality', guarantee.minQuality, 'a finite number');
  checked('guarantee.alpha', guarantee.alpha, 'a finite number of 0 or more');
  const capacity = Math.max(64, 2 * request.mbps.length);
  lastUsed = { settings, allocator: new Allocator({ capacity, slotsPerPeriod, quality, guarantee, kernel }) };
  return lastUsed.allocator;
}

/** RA for one cell and period, with the paper's T, quality and guarantee unless others are passed. */
export function allocate(request: AllocationRequest): Allocation {
  const { budget, mbps, debt, v = 1 } = request;
  if (typeof mbps?.length !== 'number') throw new InputError('allocate: give mbps as a list, one for each packet.');
  if (debt && debt.length !== mbps.length) {
    throw new InputError(
      `allocate: mbps has ${mbps.length} values and debt has ${debt.length}. Give one debt for each.`,
    );
  }
  const allocator = allocatorFor(request);
  for (let n = 0; n < mbps.length; n++) {
    allocator.mbps[n] = checked(`mbps[${n}]`, mbps[n], 'a finite number of 0 or more');
    allocator.debt[n] = debt ? checked(`debt[${n}]`, debt[n], 'a finite number of 0 or more') : 0;
  }
  checked('budget', budget, 'a finite number of 0 or more');
  allocator.solve(mbps.length, budget, checked('v', v, 'a finite number above 0'));
  return { slots: Array.from(allocator.slots.subarray(0, mbps.length)), price: allocator.price };
}
