/** Tables print three decimals. An axis that spans much less would only magnify rounding and the width of bounds. */
const LEAST_SPAN = 0.01;

/** The ends of an axis for values that are all but equal; nothing for values that have a spread of their own. */
export function widenedEnds(values: readonly number[]): [number, number] | undefined {
  if (values.length === 0) return undefined;
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  if (most - least >= LEAST_SPAN) return undefined;
  return least >= 0 && least < LEAST_SPAN ? [0, most + LEAST_SPAN] : [least - LEAST_SPAN, most + LEAST_SPAN];
}
