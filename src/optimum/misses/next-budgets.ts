import { SWEEPS, type Trial } from '../multipliers/budget-study.js';
import type { Bracket } from '../proof/bracket.js';
import type { BudgetChoice } from './budget-master.js';
import type { CellStudy } from './cell-study.js';
import type { Point } from './plan.js';

/** A trial lies at most this many times above or below an earlier one, since far bounds are only guesses. */
const LONGEST_STRIDE = 1.4;
/** A cell waits its turn while its slack is below this share of the largest. */
const PRIORITY = 0.25;

/** The most that the next trial may lie above a budget tried. */
function strideFrom(study: CellStudy, budget: number): number {
  return (LONGEST_STRIDE - 1) * (budget + 0.01 * study.most);
}

/** A budget as near to `wanted` as earlier trials warrant. */
function toward(study: CellStudy, wanted: number): number {
  const below = study.trials.findLast(({ budget }) => budget <= wanted)?.budget;
  const above = study.trials.find(({ budget }) => budget > wanted)?.budget;
  if (above === undefined) return Math.min(wanted, study.most, (below ?? 0) + strideFrom(study, below ?? 0));
  const nearest = below !== undefined && study.planFor(below) && wanted - below < above - wanted ? below : above;
  const stride = strideFrom(study, nearest) / (nearest === above ? LONGEST_STRIDE : 1);
  return Math.max(study.leastBudget, Math.min(nearest + stride, Math.max(nearest - stride, wanted)));
}

/** Halves a range, unless the quality seems to jump inside it, just where the plan above first fits. */
function split(study: CellStudy, below: number, above: number, narrowest: number): number[] {
  const width = above - below;
  if (width < Math.max(narrowest, 1e-4 * (above + 0.1 * study.most))) return [];
  const jump = study.planFor(above)?.need ?? 0;
  return [jump > below && jump < above - 0.3 * width ? jump : toward(study, below + width / 2)];
}

interface Edge extends Record<'ruledOut' | 'lowest' | 'highest' | 'planned' | 'spread', number> {
  readonly doubtful: Trial[];
}

/**
 * Around the least budget that keeps a cell's guarantee: the highest trial ruled out, the least budget with a plan, and
 * the trials between them, which gave neither. Past half of their spread, halving the sides gains little.
 */
function edgeOf(study: CellStudy): Edge {
  const planned = Math.min(...study.plans.map(({ need }) => need));
  const planless = study.trials.filter(({ budget }) => budget < planned);
  const ruledOut = planless.findLast(({ sweeps }) => sweeps === Infinity)?.budget ?? 0;
  const doubtful = planless.filter(({ budget }) => budget > ruledOut);
  const [lowest, highest] = [doubtful[0]?.budget ?? planned, doubtful.at(-1)?.budget ?? ruledOut];
  return { ruledOut, lowest, highest, planned, doubtful, spread: Math.max(0, highest - lowest) / 2 };
}

/**
 * For a corner that no plan covers: raises the highest budget ruled out, and lowers the least one planned. Where those
 * have met, the least one planned is tried too, since its plan and its bound were made for a higher budget.
 */
function closeInOnEdge(study: CellStudy, corner: Point, narrowest: number): number[] {
  const { ruledOut, lowest, highest, planned, doubtful, spread } = edgeOf(study);
  if (planned === Infinity) return highest < study.most ? [toward(study, study.most)] : [];
  const atEdge = study.trialAt(planned) ? [] : [planned];
  if (planned - corner.budget < narrowest) return atEdge;
  const least = Math.max(narrowest, spread);
  const sides = [...split(study, ruledOut, lowest, least), ...split(study, highest, planned, least)];
  const again = doubtful.slice(0, 1).filter(({ sweeps }) => sweeps < SWEEPS.most / 4);
  return sides.length > 0 ? sides : [...atEdge, ...again.map(({ budget }) => budget)];
}

/** The budgets to try so as to pull down a corner that the bound rests on; none if that cannot help. */
function pullDown(study: CellStudy, corner: Point, tolerance: number, narrowest: number): number[] {
  const plan = study.planFor(corner.budget);
  if (plan && corner.quality - study.guess(plan, corner.budget) <= tolerance) return [];
  const trial = study.trialAt(corner.budget);
  if (!plan && (trial || study.trials.some(({ budget }) => budget > corner.budget && !study.planFor(budget))))
    return closeInOnEdge(study, corner, narrowest);
  if (!plan || !trial) return [toward(study, corner.budget)];
  // The corner is too high either because the bound at its own budget is loose, or that from the next budget above.
  const own = study.ceilingAt(corner.budget);
  const inside = own - study.guess(plan, corner.budget);
  const again = trial.sweeps < SWEEPS.most && inside > tolerance / 2 ? [trial.budget] : [];
  if (trial.budget === study.most || corner.quality - own < Math.max(tolerance, inside) / 2) return again;
  const above = study.trials.find(({ budget }) => budget > trial.budget)?.budget;
  return [...again, ...(above === undefined ? [toward(study, study.most)] : split(study, trial.budget, above, 0))];
}

/**
 * By cell, the budgets to try next. At its budget's price, each cell's bound lies some way above its best plan; the
 * cells with the most to give go first.
 */
export function nextBudgets(
  studies: readonly CellStudy[],
  choice: Pick<BudgetChoice, 'mixes' | 'means' | 'budgetPrices'>,
  { problem, schedule }: Bracket,
  tolerance: number,
): number[][] {
  const { periods } = problem.packets;
  const hasSchedule = schedule !== undefined;
  const wishes = studies.map((study, cell) => {
    const [mix, mean] = [choice.mixes[cell], choice.means[cell]];
    const price = periods * choice.budgetPrices[cell];
    const net = ({ budget, quality }: Point): number => quality - price * budget;
    // Two corners may be only the ends of one bound's line, and then it is the budget between them that matters.
    const corners = mean.quality - study.ceilingAt(mean.budget) <= tolerance / 2 ? [mean] : mix;
    const plan = study.planFor(mean.budget);
    const slack = plan
      ? mean.quality - study.guess(plan, mean.budget)
      : net(mean) - Math.max(...study.planPoints().map(net));
    const narrowest = hasSchedule ? tolerance / price : 0;
    const budgets = corners.flatMap((corner) => pullDown(study, corner, tolerance, narrowest));
    return { slack: Math.max(slack, tolerance), budgets: [...new Set(budgets)] };
  });
  const most = Math.max(...wishes.map(({ slack, budgets }) => (budgets.length > 0 ? slack : 0)));
  return wishes.map(({ slack, budgets }) => (slack >= PRIORITY * most ? budgets : []));
}

/** When no S covers a plan of every cell: by cell, lower budgets to try for those whose slots are the ones lacking. */
export function lowerBudgets(studies: readonly CellStudy[], { budgetPrices }: BudgetChoice): number[][] {
  const dearest = Math.max(...budgetPrices);
  return studies.map((study) => {
    if (budgetPrices[study.cell] < 0.01 * dearest) return [];
    const { highest, planned, spread } = edgeOf(study);
    return split(study, Math.max(highest, planned - strideFrom(study, planned) / 2), planned, spread);
  });
}
