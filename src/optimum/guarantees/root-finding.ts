/**
 * Where a falling function comes to 0, by the Illinois method, given that it is `atLow` > 0 at `low` and `atHigh` ≤ 0 at
 * `high`. It returns a point on the high side.
 */
function findRoot(
  falling: (x: number) => number,
  [low, atLow]: [number, number],
  [high, atHigh]: [number, number],
  width: number,
): number {
  let [left, right, atLeft, atRight] = [low, high, atLow, atHigh];
  let lastSide = 0;
  for (let step = 0; step < 100 && right - left > width; step++) {
    const secant = left + ((right - left) * atLeft) / (atLeft - atRight);
    const inside = secant > left && secant < right && step % 4 !== 3;
    const x = inside ? Math.min(right - width / 2, Math.max(left + width / 2, secant)) : (left + right) / 2;
    const value = falling(x);
    if (value > 0) {
      [left, atLeft] = [x, value];
      if (lastSide < 0) atRight /= 2;
    } else {
      [right, atRight] = [x, value];
      if (lastSide > 0) atLeft /= 2;
    }
    lastSide = value > 0 ? -1 : 1;
  }
  return right;
}

/** The least x ≥ 0 at which a falling function is at most 0, found by doubling from `step`; `limit` if there is none. */
export function firstRoot(falling: (x: number) => number, step: number, limit: number, width: number): number {
  let low: [number, number] = [0, falling(0)];
  if (low[1] <= 0) return 0;
  for (let x = step; ; x = Math.min(limit, 2 * x)) {
    const value = falling(x);
    if (value <= 0) return findRoot(falling, low, [x, value], width);
    if (x === limit) return limit;
    low = [x, value];
  }
}
