// The radio models keep to arithmetic, sqrt, exp and log, whose bits are the same on every Node; those of ** are not.

export function fromDecibels(decibels: number): number {
  return Math.exp(decibels * (Math.LN10 / 10));
}

export function lg(value: number): number {
  return Math.log(value) * Math.LOG10E;
}

/** In metres a second, as TR 38.901 rounds it. */
export const LIGHT_SPEED = 3e8;

export interface Site {
  readonly carrierGhz: number;
  readonly mastHeightM: number;
  readonly handsetHeightM: number;
}

/** For a low handset, this many metres from the mast along the ground (TR 38.901, urban macro). */
export function lineOfSightChance(groundM: number): number {
  return groundM <= 18 ? 1 : 18 / groundM + Math.exp(-groundM / 63) * (1 - 18 / groundM);
}

/** The urban macro path loss of TR 38.901 at one site, in dB. */
export function pathLoss(site: Site): (groundM: number, inSight: boolean) => number {
  const { carrierGhz, mastHeightM, handsetHeightM } = site;
  const dropSquared = (mastHeightM - handsetHeightM) * (mastHeightM - handsetHeightM);
  const breakpointM = (4 * (mastHeightM - 1) * (handsetHeightM - 1) * carrierGhz * 1e9) / LIGHT_SPEED;
  const near = 28 + 20 * lg(carrierGhz);
  const far = near - 9 * lg(breakpointM * breakpointM + dropSquared);
  const hidden = 13.54 + 20 * lg(carrierGhz) - 0.6 * (handsetHeightM - 1.5);
  return (groundM, inSight) => {
    const lgDistance = lg(groundM * groundM + dropSquared) / 2;
    const withSight = groundM <= breakpointM ? near + 22 * lgDistance : far + 40 * lgDistance;
    return inSight ? withSight : Math.max(withSight, hidden + 39.08 * lgDistance);
  };
}
