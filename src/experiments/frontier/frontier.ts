import { resolvePolicies } from '../../hosts/choices.js';
import { InputError } from '../../io/input-error.js';
import type { Guarantee } from '../../model/guarantee.js';
import { collectPackets } from '../../optimum/problem/packets.js';
import { poseProblem } from '../../optimum/problem/pose.js';
import type { Schedule } from '../../optimum/problem/problem.js';
import type { Findings, SearchRequest } from '../../optimum/search.js';
import { DEFAULT_GAP, type Progress, type SolverOptions, searchSettings } from '../../optimum/solve.js';
import { type PolicyChoice, policyNameOf } from '../../policies/registry.js';
import { networkOf, type Scenario } from '../../scenario/scenario.js';
import { type RowContext, scoreSchedule, searchFor } from '../rows/optimum-row.js';
import { isLawful } from '../rows/orderings.js';
import { DEFAULT_POLICIES, policyRow } from '../rows/policy-row.js';
import { relation } from '../rows/relations.js';
import type { PolicyRow, Relations } from '../rows/rows.js';
import { type RunHeader, runHeader } from '../rows/run-header.js';
import {
  bestWitness,
  FRONTIER_SHARINGS,
  type FrontierPoint,
  type Place,
  tightenPoint,
  type Witness,
} from './points.js';

const DEFAULT_MISS_RATES = [0, 0.01, 0.02, 0.05, 0.1, 0.2];
const MOST_MISS_RATES = 200;

/** A time limit holds for each point apart. */
export interface FrontierOptions extends SolverOptions {
  readonly policies?: readonly PolicyChoice[];
  /** Shares from 0 to 1. The scenario's own, each policy's and 1 are always added. */
  readonly missRates?: readonly number[];
  /** Told as each policy or point starts, and whenever a point's bounds improve. */
  readonly onProgress?: (stage: string, progress?: Progress) => void;
}

/** A policy as a point. Its gaps are to the frontier at its own `missRate`, by the lower bound. */
export interface FrontierPolicy
  extends Pick<PolicyRow, 'name' | 'keptMissRate' | 'imbalance' | 'brokenRules'>,
    Pick<Relations, `gapTo${'Static' | 'Dynamic'}Exact${'' | 'Percent'}`> {
  readonly qoe: number;
  /** That of its worst client: the lowest missRate whose guarantee it keeps. */
  readonly missRate: number;
  /** The share of clients within the scenario's missRate. */
  readonly satisfied: number;
  /** The frontier at its missRate. */
  readonly static: FrontierPoint;
  readonly dynamic: FrontierPoint;
}

export interface Frontier extends RunHeader {
  readonly guarantee: Guarantee;
  /** The static ones and then the dynamic, each by rising missRate. */
  readonly points: readonly FrontierPoint[];
  readonly policies: readonly FrontierPolicy[];
}

/** Solves points one at a time, each from what the earlier ones found. */
class Survey {
  readonly points: FrontierPoint[] = [];
  readonly witnesses: (Witness & { readonly schedule: Schedule })[] = [];

  constructor(
    private readonly scenario: Scenario,
    private readonly begin: (stage: string) => RowContext,
    private readonly gap: number,
  ) {}

  /** With `relax`, a point that has no schedule is followed by the one at the lowest missRate shown feasible. */
  async visit(place: Place, relax = false): Promise<void> {
    const { sharing, missRate } = place;
    if (this.points.some((point) => point.sharing === sharing && point.missRate === missRate)) return;
    const blank = { ...place, status: 'limit', lower: null, upper: null, gap: this.gap } as const;
    const implied = tightenPoint(blank, this.points, this.witnesses);
    if (implied.status !== 'limit') return void this.points.push(implied);
    const context = this.begin(`${sharing} at missRate ${Number(missRate.toPrecision(3))}`);
    const known = bestWitness(place, this.witnesses);
    const request: SearchRequest = {
      ...searchSettings(context),
      sharing,
      ...(missRate === 1
        ? { guarantee: 'off' }
        : { guarantee: 'exact', missRate, known: known && [known.schedule], relax: relax && 'missRate' }),
    };
    const problem = poseProblem(this.scenario, request, context.packets);
    const note = (at: number, { status, lower, upper, gap, obstacle, advice, schedule }: Findings): void => {
      this.points.push({ sharing, missRate: at, status, lower, upper, gap, obstacle, advice });
      if (!schedule || lower === null) return;
      const { worstMissRate } = scoreSchedule(problem, schedule);
      this.witnesses.push({ sharing, missRate: Math.min(at, worstMissRate), qoe: lower, schedule });
    };
    const findings = await searchFor(problem, request, context);
    const { relaxed } = findings;
    note(missRate, relaxed?.missRate === missRate ? relaxed.findings : findings);
    if (relaxed && relaxed.missRate > missRate && relaxed.missRate < 1) note(relaxed.missRate, relaxed.findings);
  }
}

function placePolicy(row: PolicyRow, points: readonly FrontierPoint[]): FrontierPolicy {
  const { name, qoe, worstMissRate: missRate, satisfied, keptMissRate, imbalance, brokenRules } = row;
  const [fixed, dynamic] = points.filter((point) => point.missRate === missRate);
  return {
    name,
    qoe: qoe as number,
    missRate: missRate as number,
    satisfied: satisfied as number,
    keptMissRate,
    imbalance,
    ...(brokenRules && { brokenRules }),
    ...relation('gapToStaticExact', fixed.lower, qoe),
    ...relation('gapToDynamicExact', dynamic.lower, qoe),
    static: fixed,
    dynamic,
  };
}

/** The best QoE at each missRate under static and dynamic sharing, and each policy's distance from it. */
export async function frontier(scenario: Scenario, options: FrontierOptions = {}): Promise<Frontier> {
  const { missRates = DEFAULT_MISS_RATES, onProgress, gap } = options;
  if (missRates.length > MOST_MISS_RATES)
    throw new InputError(`--miss-rates: ${missRates.length} were given. Give at most ${MOST_MISS_RATES}.`);
  const policies = await resolvePolicies(options.policies ?? DEFAULT_POLICIES, scenario);
  const packets = collectPackets(scenario, networkOf(scenario));
  const begin = (stage: string): Parameters<typeof policyRow>[2] => {
    onProgress?.(stage);
    return {
      ...options,
      matched: false,
      packets,
      onProgress: onProgress && (({ lower, upper, rounds }) => onProgress(stage, { lower, upper, rounds })),
    };
  };
  const rows: PolicyRow[] = [];
  for (const policy of policies) rows.push(await policyRow(scenario, policy, begin(policyNameOf(policy))));
  const played = rows.map((row) => ({ sharing: 'dynamic', missRate: row.worstMissRate, qoe: row.qoe }) as Witness);

  const survey = new Survey(scenario, begin, gap ?? DEFAULT_GAP);
  const stated = scenario.guarantee.missRate;
  for (const missRate of [1, stated])
    for (const sharing of FRONTIER_SHARINGS) await survey.visit({ sharing, missRate }, true);
  // Outward from the scenario's own: going up hands on schedules, and going down stops at the first infeasible point.
  const others = [...missRates, ...[...played, ...survey.points].map(({ missRate }) => missRate)].sort((a, b) => a - b);
  for (const missRate of [
    ...others.filter((rate) => rate > stated),
    ...others.filter((rate) => rate < stated).reverse(),
  ])
    for (const sharing of FRONTIER_SHARINGS) await survey.visit({ sharing, missRate });

  const witnesses = [...survey.witnesses, ...played.filter((_, place) => isLawful(rows[place]))];
  const points = FRONTIER_SHARINGS.flatMap((sharing) =>
    survey.points
      .filter((point) => point.sharing === sharing)
      .sort((first, second) => first.missRate - second.missRate)
      .map((point) => tightenPoint(point, survey.points, witnesses)),
  );
  return {
    ...runHeader(scenario),
    guarantee: scenario.guarantee,
    points,
    policies: rows.map((row) => placePolicy(row, points)),
  };
}
