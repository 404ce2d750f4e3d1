import { isRecord } from '../io/documents/document.js';
import { type OptionKinds, spare, spareChoice, tolerantOptions, warnOfCall } from '../io/documents/earlier-calls.js';
import { InputError, oneOf, quote } from '../io/input-error.js';
import { type Guarantee, kneeQuality, PAPER_GUARANTEE } from '../model/guarantee.js';
import { Curve, type DistortionQuality, distortionFault, type LogQuality, PAPER_QUALITY } from '../model/quality.js';
import { spendable } from '../model/whole-slots.js';
import { createKernel, type KernelName, kernelNameFor, PAPER_SLOTS_PER_PERIOD, useOneCurve } from './allocator.js';
import { type Kernel, Register } from './kernel.js';
import { MOST_WHOLE_SLOTS } from './whole-filler.js';
import { WholeRounder } from './whole-rounder.js';

/** A quality model as a scenario has it, or a curve such as `network.curves[n]`. */
export type QualityInput = Partial<LogQuality> | DistortionQuality | Curve;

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
  /** One for all, or one for each client with a packet. */
  readonly quality?: QualityInput | readonly QualityInput[];
  readonly guarantee?: Partial<Guarantee>;
  readonly kernel?: KernelName;
  /** Whether each packet gets a whole number of slots, out of floor(budget + 1e-9). */
  readonly wholeSlots?: boolean;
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

/** By its members, so that a copy of a curve is one too. */
function isCurve(given: unknown): given is Curve {
  return isRecord(given) && ['offset', 'gain', 'power', 'base'].every((key) => typeof given[key] === 'number');
}

function curveOf(input: QualityInput, name: string): Curve {
  if (isCurve(input)) {
    const { offset, gain, power, base } = input;
    checked(`${name}.offset`, offset, 'a finite number above 0');
    checked(`${name}.gain`, gain, 'a finite number above 0');
    checked(`${name}.power`, power, 'a finite number');
    checked(`${name}.base`, base, 'a finite number');
    return input instanceof Curve ? input : Object.assign(new Curve(PAPER_QUALITY), { offset, gain, power, base });
  }
  const given = tolerantOptions(`allocate: ${name}`, input, {
    gamma: 'number',
    offsetMbps: 'number',
    scaleMbps: 'number',
    model: 'text',
  });
  if (given.model === 'distortion') {
    checked(`${name}.offsetMbps`, given.offsetMbps, 'a finite number above 0');
    checked(`${name}.ceiling`, given.ceiling, 'a finite number');
    const fault = distortionFault(given);
    if (fault) throw new InputError(`allocate: ${name}.${fault.join(': ')}`);
    return new Curve(given);
  }
  if (given.model === undefined && ('theta' in given || 'exponent' in given))
    warnOfCall(`allocate: ${name}`, 'has the keys of a distortion curve, which are ignored. Add model: "distortion".');
  const model = {
    ...PAPER_QUALITY,
    ...given,
    model: oneOf('quality model', given.model ?? 'log', ['log', 'distortion']),
  };
  for (const key of ['offsetMbps', 'gamma', 'scaleMbps'] as const)
    checked(`${name}.${key}`, model[key], 'a finite number above 0');
  return new Curve(model as LogQuality);
}

/** One curve for all packets, or one for each. */
function curvesOf(request: AllocationRequest): Curve[] {
  const { quality, mbps, curve, curves } = request as AllocationRequest & { curve?: unknown; curves?: unknown };
  // A network that is spread into the request brings its curves along, and they must not be passed over.
  const handed = [curve, curves].find((each) => isCurve(each) || (Array.isArray(each) && isCurve(each[0])));
  const given = (quality ?? handed ?? PAPER_QUALITY) as QualityInput | QualityInput[];
  if (!Array.isArray(given)) return [curveOf(given, 'quality')];
  if (given.length === mbps.length) return given.map((each, n) => curveOf(each, `quality[${n}]`));
  if (quality === undefined && given.every((each) => each === given[0])) return [curveOf(given[0], 'curves[0]')];
  throw new InputError(
    `allocate: mbps has ${mbps.length} values and there are ${given.length} curves. Give quality as one curve, or one for each packet.`,
  );
}

function guaranteeOf({ guarantee: given }: AllocationRequest): Guarantee {
  const stated = given && tolerantOptions('allocate: guarantee', given, { minQuality: 'number', alpha: 'number' });
  const guarantee = { ...PAPER_GUARANTEE, ...stated };
  checked('guarantee.minQuality', guarantee.minQuality, 'a finite number');
  checked('guarantee.alpha', guarantee.alpha, 'a finite number of 0 or more');
  return guarantee;
}

const kernels = new Map<KernelName, { readonly kernel: Kernel; readonly capacity: number }>();

function kernelFor({ kernel: wanted, mbps }: AllocationRequest, curves: readonly Curve[]): Kernel {
  const name = wanted ?? kernelNameFor(curves);
  if (name === 'simd' && curves.some(({ power }) => power !== 0))
    throw new InputError('allocate: the simd kernel takes logarithmic quality only. Leave out kernel.');
  const known = kernels.get(name);
  if (known && known.capacity >= mbps.length) return known.kernel;
  const capacity = Math.max(64, 2 * mbps.length);
  const kernel = createKernel(name, capacity, PAPER_SLOTS_PER_PERIOD);
  useOneCurve(kernel, new Curve(PAPER_QUALITY), PAPER_GUARANTEE);
  kernels.set(name, { kernel, capacity });
  return kernel;
}

const REQUEST_KINDS: OptionKinds = {
  budget: 'number',
  mbps: 'numbers',
  debt: 'numbers',
  v: 'number',
  slotsPerPeriod: 'number',
  quality: { wanted: 'a quality model, a curve or a list of them', accepts: (value) => typeof value === 'object' },
  guarantee: spare('object'),
  kernel: spareChoice(['simd', 'scalar']),
  wholeSlots: spare('flag'),
};

/** RA for one cell and period, with the paper's T, quality and guarantee unless others are passed. */
export function allocate(given: AllocationRequest): Allocation {
  const request = tolerantOptions('allocate', given, REQUEST_KINDS);
  const { budget, mbps, debt, v = 1, slotsPerPeriod = PAPER_SLOTS_PER_PERIOD } = request;
  if (typeof mbps?.length !== 'number') throw new InputError('allocate: give mbps as a list, one for each packet.');
  if (debt && debt.length !== mbps.length) {
    throw new InputError(
      `allocate: mbps has ${mbps.length} values and debt has ${debt.length}. Give one debt for each.`,
    );
  }
  const curves = curvesOf(request);
  const guarantee = guaranteeOf(request);
  const knee = kneeQuality(guarantee);
  const kneeMbps = curves.map((curve) => curve.rateFor(knee) + curve.offset);
  const kernel = kernelFor(request, curves);
  for (let n = 0; n < mbps.length; n++) {
    const own = curves.length === 1 ? 0 : n;
    kernel.mbps[n] = checked(`mbps[${n}]`, mbps[n], 'a finite number of 0 or more');
    kernel.debt[n] = debt ? checked(`debt[${n}]`, debt[n], 'a finite number of 0 or more') : 0;
    kernel.offset[n] = curves[own].offset;
    kernel.gain[n] = curves[own].gain;
    kernel.kneeMbps[n] = kneeMbps[own];
    if (kernel.power) kernel.power[n] = curves[own].power;
  }
  const { registers } = kernel;
  registers[Register.slotsPerPeriod] = checked('slotsPerPeriod', slotsPerPeriod, 'a finite number above 0');
  registers[Register.budget] = spendable(request, checked('budget', budget, 'a finite number of 0 or more'));
  if (request.wholeSlots && budget > MOST_WHOLE_SLOTS)
    throw new InputError(`allocate: budget is ${budget}. With wholeSlots, give at most ${MOST_WHOLE_SLOTS}.`);
  registers[Register.v] = checked('v', v, 'a finite number above 0');
  if (curves.length === 1) kernel.solveAlike(mbps.length);
  else kernel.solve(mbps.length);
  let price = 1 / registers[Register.level];
  if (request.wholeSlots) {
    const rounder = new WholeRounder({ curves, guarantee, slotsPerPeriod }, mbps.length);
    if (curves.length > 1) rounder.client.set([...curves.keys()]);
    price = rounder.round(kernel, mbps.length, price);
  }
  return { slots: Array.from(kernel.slots.subarray(0, mbps.length)), price };
}
