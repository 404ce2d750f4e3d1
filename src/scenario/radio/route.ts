/**
 * A client's way through a ring around the mast: straight on, and reflected at either edge, which keeps clients spread
 * evenly over the ring's area. Reflection at a circle keeps the distance by which a line misses the centre, so all legs
 * are alike, and the distance from the mast follows from the place along one.
 */
export class Route {
  private readonly missSquared: number;
  /** Where a leg starts, measured from the point at which its line comes closest to the mast; and its length. */
  private readonly legStartM: number;
  private readonly legM: number;
  /** The place at the start: from 0 to `legM` on the way out, and on to twice that on the way back. */
  private readonly startM: number;

  constructor(innerM: number, outerM: number, uniform: () => number) {
    const distanceSquared = innerM * innerM + uniform() * (outerM * outerM - innerM * innerM);
    // A point in a disc gives a heading with no sine or cosine.
    let outward: number;
    let sideways: number;
    do {
      outward = 2 * uniform() - 1;
      sideways = uniform();
    } while (outward * outward + sideways * sideways > 1);
    this.missSquared = (distanceSquared * sideways * sideways) / (outward * outward + sideways * sideways);
    const alongLine = (squared: number): number => Math.sqrt(Math.max(0, squared - this.missSquared));
    this.legStartM = alongLine(innerM * innerM);
    this.legM = alongLine(outerM * outerM) - this.legStartM;
    const alongLegM = alongLine(distanceSquared) - this.legStartM;
    this.startM = outward > 0 ? alongLegM : 2 * this.legM - alongLegM;
  }

  /** The distance from the mast along the ground. In a ring of no width the client circles the mast. */
  distanceAfter(movedM: number): number {
    const { legM } = this;
    const place = legM > 0 ? (this.startM + movedM) % (2 * legM) : 0;
    const alongLine = this.legStartM + legM - Math.abs(place - legM);
    return Math.sqrt(this.missSquared + alongLine * alongLine);
  }
}
