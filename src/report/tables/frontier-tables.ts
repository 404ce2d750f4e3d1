import type { Frontier, FrontierPolicy } from '../../experiments/frontier/frontier.js';
import { FRONTIER_SHARINGS, type FrontierPoint } from '../../experiments/frontier/points.js';
import { type Column, nameColumn, tableOf } from '../columns.js';
import { ABSENT, capitalised, fixed, inWords, lowerBound, percent, rate } from '../number-text.js';
import type { TextTable } from '../text-table.js';
import { unlawfulNotes } from './comparison-notes.js';
import { runTitle } from './comparison-tables.js';
import { distance, distanceInFull, provenWithin, WITHIN_NOTE, whatIsKnown } from './distance-text.js';
import { guaranteeName, keptRole, verdict } from './guarantee-text.js';
import { policyLabel } from './row-names.js';

function qoeText({ status, lower }: FrontierPoint): string {
  return status === 'infeasible' ? 'infeasible' : lower === null ? 'unsettled' : lowerBound(lower, 3);
}

/** The points of one missRate, static first. */
function pointsAt({ points }: Frontier, missRate: number): FrontierPoint[] {
  return points.filter((point) => point.missRate === missRate);
}

function remarksAt({ guarantee, policies }: Frontier, missRate: number): string {
  return [
    ...(missRate === guarantee.missRate ? ['the guarantee'] : []),
    ...(missRate === 1 ? ['no guarantee'] : []),
    ...policies.filter((policy) => policy.missRate === missRate).map(({ name }) => name),
  ].join(', ');
}

function costNotes(frontier: Frontier): string[] {
  const free = pointsAt(frontier, 1);
  return pointsAt(frontier, frontier.guarantee.missRate).flatMap(({ sharing, status, lower }, place) => {
    const start = `Under ${sharing} sharing the ${guaranteeName(frontier)}`;
    const least = frontier.points.find((point) => point.sharing === sharing && point.lower !== null);
    if (lower === null)
      return [
        `${start} is ${status === 'infeasible' ? 'infeasible' : 'unsettled'}${least ? `; the lowest missRate shown feasible is ${rate(least.missRate)}` : ''}.`,
      ];
    const best = free[place];
    if (best.lower === null) return [];
    return [
      `${start} can be kept at a QoE ${distanceInFull(lower, best.lower, best.upper).replace(/^(?:within the bounds on|the same as)/, 'level with')} the best with no guarantee.`,
    ];
  });
}

/** One note for each obstacle. A point with no schedule shows no bounds in the table, so the note gives its upper bound. */
function unsettledNotes({ points }: Frontier): string[] {
  const unsettled = points.filter(({ status }) => status === 'limit');
  const nameOf = (point: FrontierPoint): string =>
    `${point.sharing} at ${rate(point.missRate)}${point.lower === null ? ` (${whatIsKnown(point)})` : ''}`;
  return [...new Set(unsettled.map(({ obstacle }) => obstacle))].map((obstacle) =>
    `Not settled: ${inWords(unsettled.filter((point) => point.obstacle === obstacle).map(nameOf))}. ${capitalised(obstacle ?? 'the search was cut short')}. ${unsettled.find((point) => point.obstacle === obstacle)?.advice ?? ''}`.trim(),
  );
}

function pointsTable(frontier: Frontier): TextTable {
  const { points } = frontier;
  const free = pointsAt(frontier, 1);
  const missRates = points.filter(({ sharing }) => sharing === 'static').map(({ missRate }) => missRate);
  const columns = FRONTIER_SHARINGS.flatMap((sharing, place): Column<number>[] => {
    const pointAt = (missRate: number): FrontierPoint => pointsAt(frontier, missRate)[place];
    return [
      { name: sharing, header: `${sharing}\nQoE`, cell: (at) => qoeText(pointAt(at)) },
      {
        name: `${sharing}-within`,
        header: 'proven\nwithin',
        rank: 1,
        beside: [sharing],
        note: WITHIN_NOTE,
        cell: (at) => provenWithin(pointAt(at)),
      },
      {
        name: `${sharing}-cost`,
        header: 'against no\nguarantee',
        rank: 2,
        beside: [sharing],
        cell: (at) => (at === 1 ? '' : distance(pointAt(at).lower, free[place])),
      },
    ];
  });
  const terms = `The missRate is the share of each client's packets that may fall below quality ${frontier.guarantee.minQuality}. Each QoE is that of a schedule made knowing all traffic in advance. Under static sharing the operators agree once on what to lend each other; under dynamic sharing, anew in every period.`;
  const withoutAdvice = { ...frontier, points: points.map((point) => ({ ...point, advice: undefined })) };
  return tableOf({
    title: `${runTitle(frontier)}: the best possible QoE at each missRate`,
    columns: [
      { name: '', header: 'missRate', cell: rate },
      ...columns,
      { name: 'remarks', header: '', words: true, cell: (at) => remarksAt(frontier, at) },
    ],
    groups: [{ items: missRates }],
    notes: [...costNotes(frontier), ...unsettledNotes(frontier), '', terms],
    paper: { notes: [terms, ...costNotes(frontier), ...unsettledNotes(withoutAdvice)] },
  });
}

function policiesTable({ scenario, policies, guarantee }: Frontier): TextTable {
  const columns = FRONTIER_SHARINGS.flatMap((sharing, place): Column<FrontierPolicy>[] => [
    {
      name: `best-${sharing}`,
      header: `best ${sharing}\nat those\nmisses`,
      rank: 1,
      beside: ['kept'],
      cell: (policy) => qoeText(policy[sharing]),
    },
    {
      name: place === 0 ? 'gap' : 'second-gap',
      header: `against best\n${sharing}`,
      beside: ['kept'],
      cell: (policy) => (policy.brokenRules ? ABSENT : distance(policy.qoe, policy[sharing])),
    },
  ]);
  return tableOf<FrontierPolicy>({
    title: `${scenario}: each policy against the best possible at the misses that it really has`,
    columns: [
      nameColumn(policyLabel),
      { name: 'qoe', header: 'QoE', cell: ({ qoe }) => fixed(qoe, 3) },
      {
        ...keptRole(guarantee),
        name: 'kept',
        cell: (policy) => verdict(policy.keptMissRate, percent(policy.missRate)),
      },
      ...columns,
    ],
    groups: [{ items: policies }],
    notes: [
      ...policies.flatMap(unlawfulNotes),
      'A policy may change its sharing as it goes, so it can beat the best static, but not the dynamic.',
    ],
    paper: { name: 'policies' },
  });
}

export function frontierTables(frontier: Frontier): TextTable[] {
  return [pointsTable(frontier), ...(frontier.policies.length > 0 ? [policiesTable(frontier)] : [])];
}
