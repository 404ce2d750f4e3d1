import { openSolver } from '../lp/open-solver.js';
import { SOLVER_ABILITIES, type SolverName } from '../lp/solver.js';
import { largestRegion } from '../model/network.js';
import { noSharing, sharingSize } from '../model/sharing.js';
import { choose, type Method, type Preference } from './choice.js';
import { solveDecomposed } from './decomposed/solve-decomposed.js';
import { directColumns, solveDirect } from './direct/solve-direct.js';
import { solveMixedInteger } from './direct/solve-mixed-integer.js';
import { fitsWholeProgram, solveWholeProgram } from './direct/solve-whole-program.js';
import { countsMisses, limitsNothing, RULES } from './guarantees/rules.js';
import { PeriodPlayer } from './misses/period-player.js';
import { solveBudgets } from './misses/solve-budgets.js';
import type { Player } from './multipliers/player.js';
import { solvePools } from './pooled/solve-pools.js';
import { inRealSlots, inStages, type Problem, type Schedule, underGuarantee } from './problem/problem.js';
import { asGiven, hasBudgetEachStage, inBlocks, isDynamic, stageCount } from './problem/stages.js';
import { EXTRA_WORK, WorkBudget } from './problem/work.js';
import { Bracket } from './proof/bracket.js';
import { failsAlone } from './proof/evidence.js';
import { solveStages } from './staged/solve-stages.js';
import { ShortfallPlayer } from './whole/shortfall-player.js';
import { solveWholeBudgets } from './whole/solve-whole-budgets.js';

/** Up to this size the direct LP is tried when the decomposition stalls. */
const FALLBACK_COLUMNS = { highs: 100_000, glpk: 10_000, jslp: 0 };

function hopelessClients(problem: Problem): number[] {
  if (limitsNothing(problem)) return [];
  return problem.network.cells.flatMap(({ firstClient, clients }, cell) =>
    Array.from({ length: clients }, (_, own) => firstClient + own).filter((client) =>
      failsAlone(problem, cell, client),
    ),
  );
}

/** Returns a function that offers `bracket` whatever a neighbour has newly found that holds for its own problem too. */
function passOnTo(bracket: Bracket, neighbour: Problem): (found: Bracket) => void {
  const { network, stageStarts, givenSharing } = bracket.problem;
  const sameSlots = neighbour.network.wholeSlots === network.wholeSlots;
  // Under the same sharing, a neighbour's prices bound this problem at least as well as they bound the neighbour.
  const sameSharing = neighbour.stageStarts === stageStarts && neighbour.givenSharing === givenSharing;
  let passed: Pick<Bracket, 'schedule' | 'evidence'> | undefined;
  return ({ schedule, evidence }) => {
    if (sameSlots && schedule && schedule !== passed?.schedule)
      bracket.offerSchedule(inStages(bracket.problem, schedule));
    if (sameSharing && evidence?.kind === 'prices' && evidence !== passed?.evidence) bracket.offerEvidence(evidence);
    passed = { schedule, evidence };
  };
}

/** Solves a neighbour in the orderings of docs/model.md, with no extra work and only while it could beat what is known. */
async function learnFrom(
  bracket: Bracket,
  neighbour: Problem,
  solver: SolverName,
  gap: number,
  work = bracket.goal.work,
): Promise<Bracket> {
  const { goal } = bracket;
  const passOn = passOnTo(bracket, neighbour);
  const inner = new Bracket(neighbour, {
    ...goal,
    gap,
    work,
    widerGaps: goal.widerGaps?.filter((wider) => wider > gap),
    isNeighbour: true,
    extraWork: 0,
    toBeat: Math.max(bracket.lower, goal.toBeat ?? -Infinity),
    onImprovement: goal.eager ? passOn : undefined,
  });
  await close(inner, { solver, method: 'decomposed' });
  passOn(inner);
  bracket.rounds += inner.rounds;
  bracket.solverSeconds += inner.solverSeconds;
  return inner;
}

/** A search that has stalled must still not report less than the optima below it would. */
async function learnFromBelow(bracket: Bracket, solver: SolverName): Promise<void> {
  const { problem, goal } = bracket;
  if (!bracket.seeksOptimum) return;
  // The static optimum would take longer to find than one in stages, and could add less than a narrow gap.
  if (hasBudgetEachStage(problem) && bracket.gapsReached.length > 1) return;
  // Whole slots stall often, and a neighbour that has a schedule would solve the same few optima over again.
  if (problem.network.wholeSlots && goal.isNeighbour && bracket.schedule) return;
  const below: Problem[] = [];
  const { stricter } = RULES[problem.guarantee];
  if (stricter) below.push(underGuarantee(problem, stricter));
  const {
    network,
    packets: { periods },
  } = problem;
  const lessSharing =
    stageCount(problem) > 1 ? inBlocks(periods, periods) : asGiven(periods, noSharing(network), sharingSize(network));
  if (!problem.givenSharing) below.push({ ...problem, ...lessSharing });
  // Each stricter optimum in stages is as hard as this one, so all that lie below share one allowance.
  const allowance = bracket.gapsReached.length > 0 ? EXTRA_WORK.trial : EXTRA_WORK.row;
  const work = goal.work ?? (hasBudgetEachStage(problem) ? new WorkBudget(allowance) : undefined);
  for (const neighbour of below)
    if (bracket.open && !work?.isSpent) await learnFrom(bracket, neighbour, solver, Math.max(goal.gap, 1e-4), work);
}

async function closeExact(bracket: Bracket, preference: Preference): Promise<Method> {
  const { problem, goal } = bracket;
  const { method, solver } = choose(problem, preference);
  const mixedFits = problem.packets.mbps.length <= SOLVER_ABILITIES[solver].maxIntegers && goal.extraWork !== 0;
  const decomposes = method === 'decomposed' || !mixedFits;
  const player = (): PeriodPlayer => new PeriodPlayer(bracket, largestRegion(problem.network));
  let free: Schedule | undefined;
  if (decomposes && hasBudgetEachStage(problem)) await solveStages(bracket, solver, player());
  else {
    free = (await learnFrom(bracket, underGuarantee(problem, 'off'), solver, Math.min(goal.gap / 3, 1e-3))).schedule;
    if (bracket.open && free && decomposes)
      await (isDynamic(problem)
        ? solvePools(bracket, player())
        : solveBudgets(bracket, await openSolver(solver), free.sharing));
  }
  if (bracket.open && decomposes) bracket.stop ??= { reason: 'whole-lifts' };
  if (!bracket.open || !mixedFits) return mixedFits ? method : 'decomposed';
  await solveMixedInteger(bracket, await openSolver(solver), (bracket.schedule ?? free)?.slots);
  return preference.method ?? 'direct';
}

/** Starts from the real-valued optimum, whose prices bound this one and whose S is a first guess. */
async function closeWhole(bracket: Bracket, preference: Preference): Promise<Method> {
  const { problem, goal } = bracket;
  const { network, givenSharing } = problem;
  const { method, solver } = choose(problem, preference);
  const mixedFits = fitsWholeProgram(problem, solver) && goal.extraWork !== 0;
  const decomposes = method === 'decomposed' || !mixedFits;
  const player = (): Player =>
    new (countsMisses(problem) ? PeriodPlayer : ShortfallPlayer)(bracket, largestRegion(network));
  if (decomposes && hasBudgetEachStage(problem)) await solveStages(bracket, solver, player());
  else {
    const relaxed = inRealSlots(countsMisses(problem) ? underGuarantee(problem, 'off') : problem);
    const { schedule: real } = await learnFrom(bracket, relaxed, solver, Math.min(Math.max(goal.gap, 1e-5), 1e-3));
    if (bracket.open && decomposes) {
      if (isDynamic(problem)) await solvePools(bracket, player());
      else if (givenSharing) await solveWholeBudgets(bracket, undefined, player(), givenSharing);
      else
        await solveWholeBudgets(bracket, await openSolver(solver), player(), real?.sharing ?? noSharing(network), real);
    }
  }
  bracket.stop ??= { reason: 'whole-slots' };
  if (!bracket.open || !mixedFits) return mixedFits ? method : 'decomposed';
  await solveWholeProgram(bracket, await openSolver(solver));
  return preference.method ?? 'direct';
}

async function closeConvex(bracket: Bracket, preference: Preference): Promise<Method> {
  const { problem, goal } = bracket;
  const { method, solver } = choose(problem, preference);
  const run = async (which: Method): Promise<void> => {
    bracket.stop = undefined;
    if (which === 'direct') return solveDirect(bracket, await openSolver(solver));
    // With no guarantee a step is several times cheaper, the answer often keeps it anyway, and it bounds from above.
    if (!limitsNothing(problem) && bracket.seeksOptimum)
      await learnFrom(bracket, underGuarantee(problem, 'off'), solver, goal.gap);
    if (bracket.open) await solveDecomposed(bracket);
  };
  await run(method);
  const other = method === 'direct' ? 'decomposed' : 'direct';
  if (!bracket.open || preference.method || directColumns(problem) > FALLBACK_COLUMNS[solver]) return method;
  await run(other);
  return other;
}

/** Narrows the bracket as far as its goal asks, and returns the method that had the last word. */
export async function close(bracket: Bracket, preference: Preference): Promise<Method> {
  const { problem } = bracket;
  const { method, solver } = choose(problem, preference);
  const clients = hopelessClients(problem);
  if (clients.length > 0) bracket.offerEvidence({ kind: 'alone', clients });
  if (!bracket.open) return method;
  const closeReal = countsMisses(problem) ? closeExact : closeConvex;
  const last = await (problem.network.wholeSlots ? closeWhole : closeReal)(bracket, preference);
  if (solver !== 'jslp') await learnFromBelow(bracket, solver);
  return last;
}
