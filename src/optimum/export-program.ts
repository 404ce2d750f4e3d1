import { extname } from 'node:path';
import { writeLongFile } from '../io/files/write-file.js';
import { InputError } from '../io/input-error.js';
import { grouped } from '../io/limits.js';
import { cplexLpLines, mpsLines } from '../lp/file-formats.js';
import { DirectFormulation } from './direct/formulation.js';
import { gridAround, packetCurves } from './direct/grid.js';
import type { Problem, Schedule } from './problem/problem.js';
import { isDynamic, stageCount } from './problem/stages.js';

const WRITERS: Readonly<Record<string, typeof mpsLines>> = { '.mps': mpsLines, '.lp': cplexLpLines };
const MOST_PACKETS = 2_000_000;
/** Breakpoints around each packet's slots in the best schedule. That schedule is itself a vertex, so the LP does no worse. */
const AROUND_SCHEDULE = [1, 0.95, 1.05, 0.7, 1.4];
const WITHOUT_SCHEDULE = [0.25, 0.4, 0.55, 0.7, 0.85, 1, 1.2, 1.5, 2, 3];

export function checkExportable(problem: Problem, path: string): void {
  if (!WRITERS[extname(path).toLowerCase()])
    throw new InputError(`${path}: cannot tell the format to export. End the name with .mps or .lp.`);
  const packets = problem.packets.mbps.length;
  if (packets > MOST_PACKETS)
    throw new InputError(
      `${path}: the LP would hold ${grouped(packets)} packets, and at most ${grouped(MOST_PACKETS)} are exported. Lower --periods.`,
    );
}

/** Writes the direct LP, in the format that the name's ending asks for. Its optimum is a QoE. */
export function exportProgram(problem: Problem, schedule: Schedule | undefined, path: string): Promise<void> {
  const curves = packetCurves(problem);
  const grid = gridAround(problem, curves, schedule?.slots, schedule ? AROUND_SCHEDULE : WITHOUT_SCHEDULE);
  const { program } = new DirectFormulation(problem, curves, grid, {
    shape: 'chords',
    scale: 1 / problem.packets.periods,
  });
  const sharing = problem.givenSharing
    ? 'fixed'
    : isDynamic(problem)
      ? 'dynamic'
      : stageCount(problem) > 1
        ? 'periodic'
        : 'static';
  const comment = `bandshare LP, version 1: QoE under ${sharing} sharing and guarantee ${problem.guarantee}, with chords for quality${problem.network.wholeSlots ? ' and whole slots' : ''}`;
  return writeLongFile(path, WRITERS[extname(path).toLowerCase()](program, comment));
}
