import type { Claim } from '../../experiments/reproduce/claims.js';
import { FIGURE_HYPERPERIODS } from '../../experiments/reproduce/design.js';
import type { Finding } from '../../experiments/reproduce/evidence.js';
import type { Reproduction } from '../../experiments/reproduce/reproduce.js';
import { grouped } from '../../io/limits.js';
import { capitalised } from '../number-text.js';
import type { TextTable } from '../text-table.js';

function nameOf({ claim, figure }: Claim): string {
  return `${claim}${/^\d/.test(figure) ? ` (Fig. ${figure})` : ''}`;
}

function listed(findings: readonly Finding[]): string {
  return findings.map(({ text, outcome }) => `${text} (${outcome})`).join('; ');
}

/** How near a finding's value is to where its outcome would turn. */
function marginOf({ value, accepted }: Finding): number {
  return Math.min(...accepted.map((end) => (end === null ? Infinity : Math.abs(value - end))));
}

/** The part that says most about a verdict: the worst that failed, else an undecided one, else the nearest to failing. */
function tellingPart({ findings }: Claim): Finding {
  const byMargin = findings.toSorted((a, b) => marginOf(a) - marginOf(b));
  const furthest = (wanted: Finding['outcome']): Finding | undefined =>
    byMargin.findLast(({ outcome }) => outcome === wanted);
  return furthest('no') ?? furthest('undecided') ?? byMargin[0];
}

function otherVerdicts({ verdict, atOtherV, dependsOnV }: Claim): string {
  if (!dependsOnV) return atOtherV.length === 0 ? 'not affected' : 'the same';
  return atOtherV
    .filter((other) => other.verdict !== verdict)
    .map((other) => `V = ${other.v}: ${other.verdict}`)
    .join('; ');
}

function titleOf({ seeds, v }: Reproduction): string {
  return `The paper's claims at V = ${v}, with 95% intervals over ${seeds} seeds`;
}

const VERDICTS =
  'A part of a test is "yes" if its whole interval passes, "no" if none of it does, and otherwise undecided. A claim about the limit is also undecided while ABS misses it but is still closing in. A claim holds if every part is "yes". With a "no" it holds partly, or not at all if no part is "yes".';

/** A line for each claim, narrow enough for a terminal. */
export function verdictsTable(reproduction: Reproduction): TextTable {
  const rows = reproduction.claims.map((claim) => [
    nameOf(claim),
    claim.verdict,
    tellingPart(claim).text,
    otherVerdicts(claim),
  ]);
  return {
    title: titleOf(reproduction),
    headers: ['claim', 'verdict', 'the closest or worst part', 'at another V'],
    wordColumns: [0, 1, 2, 3],
    sections: [{ rows }],
    notes: [
      VERDICTS,
      'A signed figure is a difference from the reference, which for an optimum is its long-run value.',
    ],
  };
}

/** Each claim with its reference, its test and all that was found. */
export function claimsTable(reproduction: Reproduction): TextTable {
  const { claims, hyperperiods, v } = reproduction;
  const rows = claims.map((claim) => [
    nameOf(claim),
    `${claim.verdict}${claim.dependsOnV ? '; depends on V' : ''}`,
    `${claim.test} Reference: ${claim.reference}.`,
    listed(claim.findings),
    claim.context.map(capitalised).join(' '),
  ]);
  return {
    title: titleOf(reproduction),
    headers: ['claim', 'verdict', 'test', 'found', 'to be read with it'],
    wordColumns: [0, 1, 2, 3, 4],
    sections: [{ rows }],
    notes: [
      "ABS is the paper's policy, and QoE is quality of experience. A hyperperiod is the 20 periods between two renegotiations of the sharing. The light cells are the two with the lower arrival rate; rates are given as light / heavy, and are 0.1 / 0.9 unless stated.",
      'The 95% guarantee lets a client miss the minimum quality Qmin with 5% of its packets. OPT is the best sharing under it, and OPT-SS the best that never changes. OPT-SS* is the same under the hinge, the stricter stand-in that ABS aims at, which holds the shortfall in quality to an allowance. Their values in the long run are closed forms, whose interval is ± 0. A signed figure is a difference from the reference.',
      `The end of a run is its last quarter. A figure's runs last ${grouped(FIGURE_HYPERPERIODS)} hyperperiods, and long runs ${grouped(hyperperiods)}. "Closing in" means that the last quarter is surely nearer than the second. The intervals are Student's, each on its own.`,
      VERDICTS,
      `The thresholds are ours, as are V = ${v}, the lengths of the runs, the starts, the falling step and the changes, which the paper does not give. ABS scores above OPT-SS* only by breaking the hinge. Theorem 1 is about the limit, and none of this contradicts it.`,
    ],
  };
}

/** What was measured where a verdict differs at another V. */
export function dependenceTable({ claims, v }: Reproduction): TextTable {
  const rows = claims.flatMap((claim) =>
    claim.atOtherV
      .filter(({ verdict }) => verdict !== claim.verdict)
      .map((other) => [nameOf(claim), `V = ${other.v}: ${other.verdict}`, claim.verdict, listed(other.findings)]),
  );
  return {
    title: rows.length === 0 ? 'No verdict differs at the other values of V' : 'The verdicts that depend on V',
    headers: ['claim', 'verdict', `at V = ${v}`, 'found'],
    wordColumns: [0, 1, 2, 3],
    sections: [{ rows }],
    notes: [
      "V weighs quality against the clients' debts, and the paper does not give it. Each test of ABS was repeated on the same packets at the other values, with the paper's step sizes. Prices grow with V, so a larger V also moves the sharing faster.",
    ],
  };
}

/** For a result that was saved before verdicts had intervals, and so has none of the keys that came with them. */
export function earlierClaimsTable({ claims, seeds }: Reproduction): TextTable {
  const rows = claims.map((claim) => [
    nameOf(claim),
    claim.verdict,
    claim.test,
    claim.findings.map(({ text, passes }) => `${text} (${passes ? 'yes' : 'no'})`).join('; '),
  ]);
  return {
    title: `The paper's claims, tested on means over ${seeds} seeds`,
    headers: ['claim', 'verdict', 'test', 'found'],
    wordColumns: [0, 1, 2, 3],
    sections: [{ rows }],
    notes: [
      'These verdicts are from an earlier bandshare. They have no intervals, and are against optima in hindsight where the paper claims the long-run ones. Run reproduce again before you quote them.',
    ],
  };
}
