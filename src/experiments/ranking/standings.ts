import type { Machine } from '../../io/process/machine.js';
import type { SuiteEntry } from '../../scenario/built-in/suite-1.js';
import { loadScenario } from '../../scenario/loading/load.js';
import { type Estimate, estimate, mean } from '../../statistics/student.js';
import type { PolicyRow } from '../rows/rows.js';
import type { Lapse, Run, Study } from '../study/study.js';
import { runsByPoint } from '../study/summary.js';
import { type Forfeit, type Play, type Reference, referenceOf, scorePlay } from './score.js';

/** One policy in one scenario, over the suite's seeds. */
export interface SuiteCell {
  readonly policy: string;
  /** Of the optimum's gain over no sharing, whether or not the guarantee was kept. Null if a run gave no figures. */
  readonly share: Estimate | null;
  /** The seeds in which every client was satisfied and the lending was balanced. */
  readonly kept: number;
  /** Its mean, from 0 to 100. */
  readonly points: number;
  readonly qoe: Estimate | null;
  readonly satisfied: Estimate | null;
  readonly worstMissRate: Estimate | null;
  /** How many seeds earned nothing, by reason. */
  readonly forfeits: Readonly<Partial<Record<Forfeit, number>>>;
  /** Of the first run that gave no figures. */
  readonly error?: string;
}

export interface SuiteScenario {
  readonly name: string;
  readonly reason: string;
  readonly missRate: number;
  /** Means over the seeds: the upper bound of the no-sharing optimum, and both bounds of OPT. */
  readonly noSharing: number;
  readonly lower: number;
  readonly upper: number;
  readonly policies: readonly SuiteCell[];
}

export interface SuiteRank {
  readonly policy: string;
  /** From 0 to 100: its mean points over all scenarios and seeds. */
  readonly score: number;
  /** Half the width of the score's 95% interval over the seeds. */
  readonly halfWidth: number | null;
  /** From 1, among the policies that are ranked together. Those that are equal in every respect share a rank. */
  readonly rank: number;
  /** True if it renegotiates more often than once a hyperperiod. Such policies are listed last. */
  readonly apart: boolean;
  /** The runs in which it kept the guarantee, of so many. */
  readonly kept: number;
  readonly runs: number;
  /** The mean share of clients that were satisfied. A run that gave no figures counts as 0. */
  readonly satisfied: number;
  /** Its score less that of the next policy, paired by seed; absent for the last. */
  readonly lead?: Estimate;
}

export interface Standings {
  readonly scenarios: readonly SuiteScenario[];
  readonly ranking: readonly SuiteRank[];
}

/** By seed. */
type Plays = readonly Play[];

function keptIn(plays: Plays): number {
  return plays.filter(({ forfeit }) => !forfeit).length;
}

function cellOf(policy: string, plays: Plays): SuiteCell {
  const figures = plays.flatMap((play) => play.figures ?? []);
  const over = (figure: (each: (typeof figures)[number]) => number | null | undefined): Estimate | null =>
    figures.length < plays.length ? null : estimate(figures.map((each) => figure(each) as number));
  const forfeits: Partial<Record<Forfeit, number>> = {};
  for (const { forfeit } of plays) if (forfeit) forfeits[forfeit] = (forfeits[forfeit] ?? 0) + 1;
  const error = plays.find((play) => play.error)?.error;
  return {
    policy,
    share: over(({ share }) => share),
    kept: keptIn(plays),
    points: mean(plays.map(({ points }) => points)),
    qoe: over(({ row }) => row.qoe),
    satisfied: over(({ row }) => row.satisfied),
    worstMissRate: over(({ row }) => row.worstMissRate),
    forfeits,
    ...(error && { error }),
  };
}

interface Entrant extends Omit<SuiteRank, 'rank' | 'lead'> {
  readonly bySeed: readonly number[];
}

function entrantOf(policy: string, byScenario: readonly Plays[]): Entrant {
  const bySeed = byScenario[0].map((_, seed) => mean(byScenario.map((plays) => plays[seed].points)));
  const all = byScenario.flat();
  const { mean: score, halfWidth } = estimate(bySeed);
  return {
    policy,
    score,
    halfWidth,
    apart: all.some(({ exchangesOften }) => exchangesOften),
    kept: keptIn(all),
    runs: all.length,
    satisfied: mean(all.map(({ figures }) => figures?.row.satisfied ?? 0)),
    bySeed,
  };
}

/** Negative if `first` stands higher. */
function byMerit(first: Entrant, second: Entrant): number {
  return second.score - first.score || second.kept - first.kept || second.satisfied - first.satisfied;
}

function rank(entrants: readonly Entrant[]): SuiteRank[] {
  const sorted = entrants.toSorted(byMerit);
  return sorted.map((entrant, place) => {
    const { bySeed, ...figures } = entrant;
    const next: Entrant | undefined = sorted[place + 1];
    return {
      ...figures,
      rank: 1 + sorted.findIndex((other) => byMerit(other, entrant) === 0),
      ...(next && { lead: estimate(bySeed.map((points, seed) => points - next.bySeed[seed])) }),
    };
  });
}

function policiesIn({ rows }: Run): (PolicyRow | Lapse)[] {
  return rows.filter((row): row is PolicyRow | Lapse => row.kind === 'policy');
}

/** Scores a study whose points are these entries. Nothing if an optimum is missing, since no score could be compared. */
export function standingsOf(study: Study, entries: readonly SuiteEntry[]): Standings | undefined {
  const scenarios: SuiteScenario[] = [];
  const playsByPolicy = new Map<string, Plays[]>();
  for (const runs of runsByPoint(study)) {
    const { reason, scenario: input } = entries[runs[0].point];
    const scenario = loadScenario(input);
    const references = runs.map(referenceOf);
    if (!references.every((each) => each !== undefined)) return undefined;
    const policies = policiesIn(runs[0]).map(({ name }, place) => {
      const plays = runs.map((run, seed) => scorePlay(policiesIn(run)[place], scenario, references[seed]));
      playsByPolicy.set(name, [...(playsByPolicy.get(name) ?? []), plays]);
      return cellOf(name, plays);
    });
    const meanOf = (key: keyof Reference): number => mean(references.map((reference) => reference[key]));
    const { name, guarantee } = scenario;
    const optima = { noSharing: meanOf('alone'), lower: meanOf('lower'), upper: meanOf('upper') };
    scenarios.push({ name, reason, missRate: guarantee.missRate, ...optima, policies });
  }
  const entrants = [...playsByPolicy].map(([policy, byScenario]) => entrantOf(policy, byScenario));
  return {
    scenarios,
    ranking: [false, true].flatMap((apart) => rank(entrants.filter((entrant) => entrant.apart === apart))),
  };
}

/** The standings, and what they were played on. */
export interface SuiteStandings extends Standings {
  readonly version: 1;
  /** The name and version of the set of scenarios. */
  readonly suite: string;
  readonly seeds: readonly number[];
  readonly set: Readonly<Record<string, unknown>>;
  readonly software?: Readonly<Record<string, string>>;
  readonly machines?: readonly Machine[];
}
