import type { ClientStreams } from '../workload/client-streams.js';
import { LIGHT_SPEED } from './urban-macro.js';

/** Past this J0 stays within 0.008 of 0, and the recurrence would take too long. */
const LARGEST_ARGUMENT = 1e4;

/** Miller's backward recurrence on the ratios J(k) / J(k − 1), scaled by J0 + 2·(J2 + J4 + ...) = 1. */
export function besselJ0(x: number): number {
  if (x > LARGEST_ARGUMENT) return 0;
  let ratio = 0;
  let evenTerms = 0;
  for (let order = Math.ceil(1.2 * x) + 40; order > 0; order--) {
    ratio = x / (2 * order - x * ratio);
    evenTerms = ratio * (evenTerms + (order % 2 === 0 ? 2 : 0));
  }
  return 1 / (1 + evenTerms);
}

/** Rayleigh fading that is correlated in time: h ← ρh + √(1 − ρ²)·w, with ρ = J0(2π × Doppler × period). */
export class Fading {
  /** Four numbers a client: the two parts of h, ρ, and the standard deviation of what each part gains in a period. */
  private readonly states: Float64Array;

  constructor(
    metresPerPeriod: Float64Array,
    carrierGhz: number,
    private readonly streams: ClientStreams,
  ) {
    this.states = new Float64Array(4 * metresPerPeriod.length);
    const wavelengthM = LIGHT_SPEED / (carrierGhz * 1e9);
    const correlations = new Map<number, number>();
    for (const [client, metres] of metresPerPeriod.entries()) {
      const rho = correlations.get(metres) ?? besselJ0((2 * Math.PI * metres) / wavelengthM);
      correlations.set(metres, rho);
      const start = [streams.normal(client) * Math.SQRT1_2, streams.normal(client) * Math.SQRT1_2];
      this.states.set([...start, rho, Math.sqrt((1 - rho * rho) / 2)], 4 * client);
    }
  }

  /** Moves the client on by a period, and returns |h|², which is exponential with mean 1. */
  nextPower(client: number): number {
    const { states, streams } = this;
    const at = client << 2;
    const real = states[at + 2] * states[at] + states[at + 3] * streams.normal(client);
    const imaginary = states[at + 2] * states[at + 1] + states[at + 3] * streams.normal(client);
    states[at] = real;
    states[at + 1] = imaginary;
    return real * real + imaginary * imaginary;
  }
}
