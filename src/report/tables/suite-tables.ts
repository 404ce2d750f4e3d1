import { MOST_IMBALANCE, PERIODS_PER_EXCHANGE } from '../../experiments/ranking/score.js';
import type { SuiteCell, SuiteRank, SuiteScenario, SuiteStandings } from '../../experiments/ranking/standings.js';
import { oneLine } from '../../io/input-error.js';
import { type Column, nameColumn, tableOf } from '../columns.js';
import { inWords, lowerBound, plural, rate, upperBound, valueText, withInterval } from '../number-text.js';
import { notesOf, type TextTable } from '../text-table.js';
import { satisfiedText } from './guarantee-text.js';

/** More would not fit a terminal. */
const POLICIES_SIDE_BY_SIDE = 4;

/** Names the neighbours in the ranking whose order the seeds do not settle. */
function undecidedNotes({ ranking }: SuiteStandings): string[] {
  const pairs = ranking.flatMap(({ policy, lead, score }, place) =>
    lead && score > 0 && lead.mean > 0 && lead.mean <= (lead.halfWidth ?? Infinity)
      ? [`${policy} and ${ranking[place + 1].policy}`]
      : [],
  );
  return notesOf(
    pairs.length > 0 &&
      `The order is undecided between ${pairs.join('; and between ')}: the 95% interval of the paired difference holds 0.`,
  );
}

function forfeitNotes({ scenarios, ranking }: SuiteStandings): string[] {
  return ranking.flatMap(({ policy }) => {
    const cells = scenarios.map(({ name, policies }) => ({ name, ...cellOf(policies, policy) }));
    const where = (some: typeof cells): string =>
      some.length === cells.length ? 'every scenario' : inWords(some.map(({ name }) => name));
    const lapsed = cells.filter(({ error }) => error);
    const unbalanced = cells.filter(({ forfeits }) => forfeits.imbalance);
    return notesOf(
      lapsed.length > 0 &&
        `${policy} has runs that score 0 in ${where(lapsed)}. The first says: ${lapsed[0].error?.replace(/\.$/, '')}.`,
      unbalanced.length > 0 &&
        `${policy} left its lending unbalanced by more than ${rate(MOST_IMBALANCE)} of the slots in ${where(unbalanced)}. Those runs score 0.`,
    );
  });
}

export function cellOf(cells: readonly SuiteCell[], policy: string): SuiteCell {
  return cells.find((cell) => cell.policy === policy) as SuiteCell;
}

export function rankHeading(apart: boolean): string {
  return `Renegotiating ${apart ? 'more often, and ranked apart' : `at most once in ${PERIODS_PER_EXCHANGE} periods`}`;
}

export function rankingTable(result: SuiteStandings): TextTable {
  const { suite, seeds, scenarios, ranking, set } = result;
  const changed = Object.entries(set).map(([path, value]) => `${path} = ${valueText(value)}`);
  return tableOf<SuiteRank>({
    title: `${suite}: the ranking over ${plural(scenarios.length, 'scenario')} and ${plural(seeds.length, 'seed')}`,
    columns: [
      nameColumn(({ rank, policy }) => `${rank}. ${policy}`),
      {
        name: 'score',
        header: 'score\n(0 to 100)',
        beside: ['kept'],
        cell: ({ score, halfWidth }) => withInterval({ mean: score, halfWidth, n: seeds.length }, 1),
      },
      {
        name: 'kept',
        header: 'runs with the\nguarantee kept',
        guarantee: 'verdict',
        cell: ({ kept, runs }) => `${kept}/${runs}`,
      },
      { name: 'satisfied', header: 'clients\nsatisfied', rank: 1, cell: ({ satisfied }) => satisfiedText(satisfied) },
    ],
    groups: [false, true]
      .map((apart) => ({ heading: rankHeading(apart), items: ranking.filter((each) => each.apart === apart) }))
      .filter(({ items }) => items.length > 0),
    paper: { name: 'ranking' },
    notes: [
      ...undecidedNotes(result),
      ...forfeitNotes(result),
      ...(changed.length > 0 ? [`Settings: ${changed.join('; ')}.`] : []),
      "A run earns the share of the optimum's gain that it reached, from 0 to 100, but only if it kept the guarantee for every client. Otherwise it earns 0. The score is the mean over all runs, with its 95% interval.",
    ],
  });
}

/** The policies in the order of the ranking, a few to a table. */
export function shareTables(
  { suite, seeds, scenarios, ranking }: SuiteStandings,
  sideBySide = POLICIES_SIDE_BY_SIDE,
): TextTable[] {
  const count = Math.ceil(ranking.length / sideBySide);
  const usual = scenarios[0].missRate;
  const others = scenarios.filter(({ missRate }) => missRate !== usual);
  const exceptions = others.map(({ name, missRate }) => `; in ${name}, ${rate(missRate)}`).join('');
  const notes = [
    'A share is the QoE (quality of experience) that the policy gained over the best without sharing, as a percentage of what perfect foresight gains under the guarantee (OPT). Both optima are taken at their proven upper bounds. A share has a 95% interval, and is negative where the policy did worse than not sharing.',
    `Kept is the number of seeds in which every client was satisfied, which is to miss at most ${rate(usual)} of its packets${exceptions}.`,
  ];
  const columnsOf = ({ policy }: SuiteRank): Column<SuiteScenario>[] => [
    {
      name: 'share',
      header: `${oneLine(policy)}\nshare (%)`,
      beside: [`kept ${policy}`],
      cell: ({ policies }) => withInterval(cellOf(policies, policy).share ?? undefined, 1, { scale: 100 }),
    },
    {
      name: '',
      id: `kept ${policy}`,
      header: 'kept',
      cell: ({ policies }) => `${cellOf(policies, policy).kept}/${seeds.length}`,
    },
  ];
  return Array.from({ length: count }, (_, part) => {
    const columns = ranking.slice(part * sideBySide, (part + 1) * sideBySide).flatMap(columnsOf);
    return tableOf<SuiteScenario>({
      title: `${suite}: the share of the optimum's gain that each policy reached${count > 1 ? ` (${part + 1} of ${count})` : ''}`,
      columns: [nameColumn(({ name }) => name), ...columns],
      groups: [{ items: scenarios }],
      notes: part === count - 1 ? notes : [],
      paper: { name: 'shares' },
    });
  });
}

/** Why each scenario is there, and the optima that its shares rest on. */
export function scenarioTable({ suite, scenarios }: SuiteStandings): TextTable {
  return {
    title: `${suite}: the scenarios, and the QoE of their optima as means over the seeds`,
    headers: ['', 'no sharing,\nat most', 'OPT,\nat least', 'OPT,\nat most', 'why it is there'],
    wordColumns: [0, 4],
    sections: [
      {
        rows: scenarios.map(({ name, noSharing, lower, upper, reason }) => [
          name,
          upperBound(noSharing, 3),
          lowerBound(lower, 3),
          upperBound(upper, 3),
          reason,
        ]),
      },
    ],
    notes: [],
  };
}
