import { PAPER_SLOTS_PER_PERIOD } from '../../allocator/allocator.js';
import { type LinearProgram, ProgramBuilder } from '../../lp/linear-program.js';
import type { LpSolver } from '../../lp/solver.js';
import { kneeQuality, PAPER_GUARANTEE } from '../../model/guarantee.js';
import { Curve, PAPER_QUALITY } from '../../model/quality.js';

const PIECES_PER_CLIENT = 16;
const PIECES_BELOW_KNEE = 6;

const curve = new Curve(PAPER_QUALITY);
const kneeMbps = curve.rateFor(kneeQuality(PAPER_GUARANTEE));

/** Rates evenly spaced in the logarithm up to the knee, and from there up to `top`. */
function breakpoint(piece: number, top: number): number {
  const [from, to, share] =
    piece <= PIECES_BELOW_KNEE
      ? [0, kneeMbps, piece / PIECES_BELOW_KNEE]
      : [kneeMbps, top, (piece - PIECES_BELOW_KNEE) / (PIECES_PER_CLIENT - PIECES_BELOW_KNEE)];
  return (from + curve.offset) * ((to + curve.offset) / (from + curve.offset)) ** share - curve.offset;
}

/** RA as an LP over chords, for the paper's settings. Capacities must be above 0. */
export function allocationProgram(mbps: Float64Array, debt: Float64Array, budget: number, v: number): LinearProgram {
  const builder = new ProgramBuilder();
  const row = builder.addRow(-Infinity, budget);
  // Above the knee nobody's slots exceed the mean of slots + offset, so the pieces need go no further.
  const mostSlots =
    mbps.reduce((sum, rate) => sum + (curve.offset * PAPER_SLOTS_PER_PERIOD) / rate, budget) / mbps.length;
  for (const [client, rate] of mbps.entries()) {
    const mbpsPerSlot = rate / PAPER_SLOTS_PER_PERIOD;
    const top = Math.max(2 * kneeMbps, mostSlots * mbpsPerSlot);
    for (let piece = 1, start = 0; piece <= PIECES_PER_CLIENT; piece++) {
      const end = breakpoint(piece, top);
      const length = (end - start) / mbpsPerSlot;
      builder.addColumn(
        ((v + (piece <= PIECES_BELOW_KNEE ? debt[client] : 0)) * (curve.quality(end) - curve.quality(start))) / length,
        0,
        length,
      );
      builder.addEntry(row, 1);
      start = end;
    }
  }
  return builder.build();
}

/** Solves what `allocationProgram` built. Writes `slots` and returns the price. */
export async function allocateByLp(solver: LpSolver, program: LinearProgram, slots: Float64Array): Promise<number> {
  const result = await solver.solve(program, { duals: false });
  if (result.status !== 'optimal') throw new Error(`${solver.name} did not solve RA: ${result.status}`);
  slots.fill(0);
  let price = 0;
  for (const [column, value] of result.values.entries()) {
    slots[Math.floor(column / PIECES_PER_CLIENT)] += value;
    if (value < program.columnUpper[column] - 1e-7) price = Math.max(price, program.objective[column]);
  }
  return price;
}
