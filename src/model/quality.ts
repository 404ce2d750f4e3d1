/** Q = ln((rate + offset) / scale) / γ: the paper's (21). */
export interface LogQuality {
  readonly model: 'log';
  readonly gamma: number;
  readonly offsetMbps: number;
  readonly scaleMbps: number;
}

/** Q = ceiling − θ / (rate + offset)^exponent: negative distortion. */
export interface DistortionQuality {
  readonly model: 'distortion';
  readonly ceiling: number;
  readonly theta: number;
  readonly offsetMbps: number;
  readonly exponent: number;
}

export type QualityModel = LogQuality | DistortionQuality;

export const PAPER_QUALITY: LogQuality = { model: 'log', gamma: 0.8, offsetMbps: 0.1, scaleMbps: 0.4 };

/** Stands for a rate that no channel reaches, and keeps the arithmetic finite. */
const OUT_OF_REACH_MBPS = 1e100;

/** A quality model in the form that all of them share: dQ/drate = gain / (rate + offset)^(1 + power). */
export class Curve {
  readonly offset: number;
  readonly gain: number;
  /** 0 for the logarithm. */
  readonly power: number;
  readonly base: number;

  constructor(model: QualityModel) {
    this.offset = model.offsetMbps;
    this.power = model.model === 'log' ? 0 : model.exponent;
    this.gain = model.model === 'log' ? 1 / model.gamma : model.theta * model.exponent;
    this.base = model.model === 'log' ? -Math.log(model.scaleMbps) / model.gamma : model.ceiling;
  }

  quality(mbps: number): number {
    const shifted = mbps + this.offset;
    if (this.power === 0) return this.base + this.gain * Math.log(shifted);
    return this.base - this.gain / this.power / shifted ** this.power;
  }

  /** The least rate that gives at least this quality. */
  rateFor(quality: number): number {
    const shifted =
      this.power === 0
        ? Math.exp((quality - this.base) / this.gain)
        : (this.gain / Math.max(0, this.power * (this.base - quality))) ** (1 / this.power);
    return Math.min(OUT_OF_REACH_MBPS, Math.max(0, shifted - this.offset));
  }

  /** Quality per Mbit/s. */
  slope(mbps: number): number {
    const shifted = mbps + this.offset;
    return this.gain / (this.power === 0 ? shifted : shifted ** (1 + this.power));
  }

  /** The rate that maximises Q(rate) − cost · rate. */
  rateAtSlope(cost: number): number {
    const shifted = this.power === 0 ? this.gain / cost : (this.gain / cost) ** (1 / (1 + this.power));
    return Math.max(0, shifted - this.offset);
  }
}

/**
 * Why a distortion curve cannot be used, if it cannot: the key at fault and the reason with its mend.
 * For the exponent e, Q′ = θ·e / x^(e + 1) and Q″ = −θ·e·(e + 1) / x^(e + 2).
 */
export function distortionFault({ theta, exponent }: DistortionQuality): [key: string, message: string] | undefined {
  const mend = 'Give theta and exponent above 0.';
  if (!(theta * exponent > 0))
    return ['theta', `this curve is not increasing and concave: more rate would not raise quality. ${mend}`];
  if (exponent <= -1) {
    return [
      'exponent',
      `this curve is not concave (or is a straight line): each further Mbit/s would be worth no less than the last, and the allocator and the bounds rest on the opposite. ${mend}`,
    ];
  }
  if (exponent >= -0.9 && exponent <= 4 && Math.abs(exponent) >= 1e-3 && Math.abs(theta) >= 1e-9) return undefined;
  return [
    'exponent',
    'this curve is too steep, or too near a line or a logarithm, to compute with. Give an exponent from -0.9 to 4 and away from 0, or use model: log.',
  ];
}
