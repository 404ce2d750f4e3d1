import type { Random } from '../random.js';

const LAYERS = 128;
/** Marsaglia and Tsang's ziggurat of 128 layers: where the tail starts, and the area of each layer. */
const TAIL_START = 3.442619855899;
const LAYER_AREA = 9.91256303526217e-3;
const HALF_RANGE = 0x1000000;

function bell(x: number): number {
  return Math.exp(-0.5 * x * x);
}

/** Each layer's half width, from the base up; the last entry is 0. */
const WIDTHS = new Float64Array(LAYERS + 1);
WIDTHS[0] = LAYER_AREA / bell(TAIL_START);
WIDTHS[1] = TAIL_START;
for (let layer = 1; layer < LAYERS - 1; layer++)
  WIDTHS[layer + 1] = Math.sqrt(-2 * Math.log(LAYER_AREA / WIDTHS[layer] + bell(WIDTHS[layer])));

/**
 * A stream of draws for each client, so that client n's do not depend on how many clients its cell has. The generator
 * is SFC32, whose states lie side by side in one array: an object for each client would be slow to seed and to visit.
 */
export class ClientStreams {
  private readonly states: Int32Array;

  constructor(clients: number, random: Random) {
    this.states = Int32Array.from({ length: 4 * clients }, () => random.int32());
  }

  private int32(client: number): number {
    const { states } = this;
    const at = client << 2;
    const b = states[at + 1];
    const c = states[at + 2];
    const counter = states[at + 3];
    const drawn = (states[at] + b + counter) | 0;
    states[at] = b ^ (b >>> 9);
    states[at + 1] = c + (c << 3);
    states[at + 2] = ((c << 21) | (c >>> 11)) + drawn;
    states[at + 3] = counter + 1;
    return drawn;
  }

  /** Between 0 and 1, and never either. */
  uniform(client: number): number {
    return ((this.int32(client) >>> 0) + 0.5) / 0x100000000;
  }

  /** With mean 0 and variance 1. Seven bits choose the layer, and the other 25 the place across it. */
  normal(client: number): number {
    const bits = this.int32(client);
    const layer = bits & (LAYERS - 1);
    const x = (((bits >> 7) + 0.5) / HALF_RANGE) * WIDTHS[layer];
    return Math.abs(x) < WIDTHS[layer + 1] ? x : this.normalAtEdge(client, layer, x);
  }

  /** The few draws in a hundred that fall in the tail, or where the bell crosses a layer. */
  private normalAtEdge(client: number, layer: number, x: number): number {
    if (layer > 0) {
      const bottom = bell(WIDTHS[layer]);
      const height = bottom + this.uniform(client) * (bell(WIDTHS[layer + 1]) - bottom);
      return height < bell(x) ? x : this.normal(client);
    }
    for (;;) {
      const beyond = -Math.log(this.uniform(client)) / TAIL_START;
      if (-2 * Math.log(this.uniform(client)) > beyond * beyond) return Math.sign(x) * (TAIL_START + beyond);
    }
  }
}
