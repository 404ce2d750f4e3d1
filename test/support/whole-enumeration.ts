// The optimum in whole slots by trying everything, for two operators in two regions with two clients a cell.
import { randomStream } from '../../dist/scenario/random.js';

const quality = (mbps) => Math.log((mbps + 0.1) / 0.4) / 0.8;
const sum = (values) => values.reduce((total, value) => total + value, 0);
const upTo = (last) => Array.from({ length: last + 1 }, (_, value) => value);
const product = (lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((each) => [...row, each])), [[]]);

/** `mbps[cell][period][client]` is null where there is no packet. Cells are A and B in x, then A and B in y. */
export function tinyCase(seed) {
  const random = randomStream('tiny', seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const mbps = [0.4, 0.9, 0.9, 0.4].map((rate) =>
    upTo(2).map(() => upTo(1).map(() => (random() < rate ? pick(0.7, 1, 1.3, 2, 2, 4, 1 + 3 * random()) : null))),
  );
  const rules = {
    slotsPerPeriod: pick(2, 3, 3, 2.5),
    balanceBound: pick(0, 0.001, 0.5, 1),
    guarantee: { minQuality: pick(0.1, 0.3, 0.5), missRate: pick(0, 0.34, 0.5, 0.7), alpha: pick(0.008, 0.6) },
  };
  const cells = mbps.map((periods, cell) => ({
    operator: 'AB'[cell % 2],
    region: 'xy'[cell >> 1],
    clients: 2,
    arrivals: { model: 'recorded', values: periods.map((row) => row.map((own) => (own === null ? 0 : 1))) },
    channel: { model: 'recorded', values: periods.map((row) => row.map((own) => own ?? 1)) },
  }));
  return { mbps, ...rules, input: { ...rules, periods: 3, warmup: 0, wholeSlots: true, cells } };
}

function keeps(qualities, kind, { minQuality, missRate, alpha }) {
  const allowed = missRate * qualities.length;
  const hinge = (margin) =>
    sum(qualities.map((own) => Math.max(0, minQuality + margin - own))) <= allowed * margin + 1e-9;
  if (kind === 'exact') return qualities.filter((own) => own < minQuality - 1e-9).length <= allowed + 1e-9;
  if (kind === 'cvar') return [0, ...qualities.map((own) => Math.max(0, own - minQuality))].some(hinge);
  return kind === 'off' || hinge(alpha);
}

/** −Infinity if no schedule keeps the guarantee. */
export function enumerateOptimum({ mbps, slotsPerPeriod: T, balanceBound, guarantee }, sharing, kind) {
  const size = 2 * T + 1;
  const triples = product(upTo(2).map(() => upTo(2 * T)));
  // By cell and client: the total quality for each triple of slots, in the order of `triples`.
  const totals = mbps.map((periods) =>
    [0, 1].map((client) =>
      triples.map((slots) => {
        const own = upTo(2)
          .filter((period) => periods[period][client] !== null)
          .map((period) => quality((slots[period] * periods[period][client]) / T));
        return keeps(own, kind, guarantee) ? sum(own) : -Infinity;
      }),
    ),
  );
  const cellBest = (cell, [first, second, third]) => {
    const all = (first * size + second) * size + third;
    let best = -Infinity;
    for (let a = 0; a <= first; a++)
      for (let b = 0; b <= second; b++)
        for (let c = 0, at = (a * size + b) * size; c <= third; c++, at++)
          best = Math.max(best, totals[cell][0][at] + totals[cell][1][all - at]);
    return best;
  };
  const splits = { none: [[T, T, T]], static: upTo(2 * T).map((own) => [own, own, own]) };
  // A's budgets in a region. B has the rest, and both are whole unless nothing is shared.
  const [north, south] = [0, 2].map((first) =>
    (splits[sharing] ?? triples).map((own) => ({
      held: sum(own),
      value:
        cellBest(first, own.map(Math.floor)) +
        cellBest(
          first + 1,
          own.map((slots) => Math.floor(2 * T - slots)),
        ),
    })),
  );
  const lawful = (one, other) => Math.abs((one.held + other.held) / 3 - 2 * T) <= balanceBound + 1e-9;
  let best = -Infinity;
  for (const one of north)
    for (const other of south) if (lawful(one, other)) best = Math.max(best, one.value + other.value);
  return best / 3;
}
