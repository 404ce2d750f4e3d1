/** Penalties within these factors of each other, as logarithms, are tried as one. */
const WIDTHS = [0.2, 0.7, 3];
/** The search for a common factor: its first step in the logarithm, and its number of trials. */
const SCALING = { step: 0.04, trials: 10 };

/** Each run of near penalties is replaced by its mean, weighted by `sizes`. */
function levelled(
  penalties: Float64Array,
  clients: readonly number[],
  sizes: Float64Array,
  width: number,
): Float64Array {
  const result = penalties.slice();
  const falling = clients
    .filter((client) => penalties[client] > 0)
    .sort((one, other) => penalties[other] - penalties[one]);
  for (let first = 0, end = 0; first < falling.length; first = end) {
    let [total, size] = [0, 0];
    for (; end < falling.length && penalties[falling[end]] >= penalties[falling[first]] * Math.exp(-width); end++) {
      total += (1 + sizes[falling[end]]) * penalties[falling[end]];
      size += 1 + sizes[falling[end]];
    }
    for (const client of falling.slice(first, end)) result[client] = total / size;
  }
  return result;
}

/**
 * Looks for penalties that bring the upper bound below that of `start`. Whole slots tie often, and a bound sends every miss to the
 * cheapest of the clients that tie, so the least noise in their penalties loosens it. Near ones are therefore made
 * equal, and then all are scaled together. `boundAt` keeps what it needs; the search ends once it gives `enough`.
 */
export function levelPenalties(
  start: { readonly penalties: Float64Array; readonly bound: number },
  clients: readonly number[],
  sizes: Float64Array,
  boundAt: (penalties: Float64Array) => number,
  enough: number,
): void {
  let best = start;
  const improves = (penalties: Float64Array): boolean => {
    if (best.bound <= enough || penalties.every((penalty, client) => penalty === best.penalties[client])) return false;
    const bound = boundAt(penalties);
    if (!(bound < best.bound)) return false;
    best = { penalties, bound };
    return true;
  };
  for (const width of WIDTHS) improves(levelled(start.penalties, clients, sizes, width));
  for (let trial = 0, step = SCALING.step, failures = 0; trial < SCALING.trials; trial++) {
    if (improves(best.penalties.map((penalty) => penalty * Math.exp(step)))) step *= failures < 2 ? 1.5 : 1;
    else step *= ++failures === 1 && trial === 0 ? -1 : -0.4;
  }
}
