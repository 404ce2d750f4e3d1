/** Resource blocks by subcarrier spacing in kHz, then by bandwidth in MHz (TS 38.101). */
export const RESOURCE_BLOCKS: Readonly<Record<number, Readonly<Record<number, number>>>> = {
  15: { 5: 25, 10: 52, 15: 79, 20: 106, 25: 133, 30: 160, 40: 216, 50: 270 },
  30: { 5: 11, 10: 24, 15: 38, 20: 51, 25: 65, 30: 78, 40: 106, 50: 133, 60: 162, 80: 217, 100: 273 },
  60: { 10: 11, 15: 18, 20: 24, 25: 31, 30: 38, 40: 51, 50: 65, 60: 79, 80: 107, 100: 135 },
};

/** Bits a symbol by CQI table, then by CQI (TS 38.214). CQI 0 is an outage. */
const EFFICIENCIES: Readonly<Record<number, readonly number[]>> = {
  1: [
    0, 0.1523, 0.2344, 0.377, 0.6016, 0.877, 1.1758, 1.4766, 1.9141, 2.4063, 2.7305, 3.3223, 3.9023, 4.5234, 5.1152,
    5.5547,
  ],
  2: [
    0, 0.1523, 0.377, 0.877, 1.4766, 1.9141, 2.4063, 2.7305, 3.3223, 3.9023, 4.5234, 5.1152, 5.5547, 6.2266, 6.9141,
    7.4063,
  ],
};

const SUBCARRIERS_PER_BLOCK = 12;
const SYMBOLS_PER_SECOND_AT_15_KHZ = 14_000;
/** Control and reference signals on a downlink below 6 GHz (TS 38.306). */
const OVERHEAD = 0.14;
/** Γ: the factor by which real coding needs more SNR than Shannon's limit, at a bit error rate of 5e-5. */
const SNR_GAP = -Math.log(5 * 5e-5) / 1.5;

export interface CarrierSettings {
  readonly bandwidthMhz: number;
  readonly subcarrierKhz: number;
  readonly layers: number;
  readonly cqiTable: number;
}

/** A 5G NR carrier: the Mbit/s that a client would get from the whole of it. */
export class Carrier {
  private readonly mbpsByCqi: Float64Array;
  /** By CQI, the SNR above which its efficiency is below log2(1 + SNR / Γ). */
  private readonly thresholds: Float64Array;

  constructor({ bandwidthMhz, subcarrierKhz, layers, cqiTable }: CarrierSettings) {
    const subcarriers = SUBCARRIERS_PER_BLOCK * RESOURCE_BLOCKS[subcarrierKhz][bandwidthMhz];
    const symbols = layers * subcarriers * SYMBOLS_PER_SECOND_AT_15_KHZ * (subcarrierKhz / 15) * (1 - OVERHEAD);
    this.mbpsByCqi = Float64Array.from(EFFICIENCIES[cqiTable], (bits) => (bits * symbols) / 1e6);
    this.thresholds = Float64Array.from(EFFICIENCIES[cqiTable], (bits) => SNR_GAP * (Math.exp(bits * Math.LN2) - 1));
  }

  mbpsAtCqi(cqi: number): number {
    return this.mbpsByCqi[cqi];
  }

  /** The SNR is a ratio of powers, not in dB. */
  mbpsAtSnr(snr: number): number {
    const { thresholds } = this;
    // Bisection by arithmetic, since fading would make branches unpredictable.
    let cqi = +(snr > thresholds[8]) << 3;
    cqi |= +(snr > thresholds[cqi | 4]) << 2;
    cqi |= +(snr > thresholds[cqi | 2]) << 1;
    cqi |= +(snr > thresholds[cqi | 1]);
    return this.mbpsByCqi[cqi];
  }
}
