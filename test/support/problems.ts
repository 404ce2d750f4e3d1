// Small problems for the parts of a search, with the paper's quality curve worked out apart from the model.
import { loadScenario } from '../../dist/index.js';
import { poseProblem } from '../../dist/optimum/problem/pose.js';
import { Bracket } from '../../dist/optimum/proof/bracket.js';

export const quality = (mbps) => Math.log((mbps + 0.1) / 0.4) / 0.8;
/** The rate at a quality of 0.3, the paper's Qmin. */
export const LIFT_MBPS = 0.4 * Math.exp(0.24) - 0.1;

/** A cell in which every client has a packet in every period, and a slot carries 0.5 Mbit/s. */
export const busyCell = (operator, clients, region = 'x') => ({ operator, region, clients, arrivals: { rate: 1 } });

export function bracketFor(input, sharing, guarantee) {
  const problem = poseProblem(loadScenario({ warmup: 0, ...input }), { sharing, guarantee });
  return new Bracket(problem, { gap: 1e-4, deadline: Infinity });
}
