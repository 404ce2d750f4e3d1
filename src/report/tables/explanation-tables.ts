import type { PeriodRange } from '../../experiments/explain/breakdown.js';
import type { Explanation } from '../../experiments/explain/explain.js';
import type { Loss } from '../../experiments/explain/ladder.js';
import { cellName } from '../../scenario/scenario.js';
import { brief, fixed, lowerBound, plural, rate, upperBound } from '../number-text.js';
import { notesOf, type TextTable } from '../text-table.js';

/** How many cells, clients or stretches are listed. */
const LISTED = 3;
const DECIMALS = 3;
/** A loss below this prints as 0. */
const LEAST_LOSS = 0.5 * 10 ** -DECIMALS;

const REMEDIES: Readonly<Record<Loss['name'], string>> = {
  coordination: 'no policy that renegotiates this seldom can avoid it, so try a shorter hyperperiod',
  sharing: 'the cells had the wrong budgets, so change what is lent, or how fast lending follows the load',
  scheduling: 'the cells could have done more with their budgets, so change how slots go to packets',
};

function boundsText({ lower, upper }: Pick<Loss, 'lower' | 'upper'>): string {
  if (upper === null) return `at least ${lowerBound(lower, DECIMALS)}`;
  return upper === 0 && lower === 0 ? '0' : `${lowerBound(lower, DECIMALS)} to ${upperBound(upper, DECIMALS)}`;
}

function rangeText({ first, last }: PeriodRange): string {
  return first === last ? `period ${first}` : `periods ${first} to ${last}`;
}

function verdict({ largest, optima: [top], qoe }: Explanation): string {
  if (top.upper !== null && top.upper - qoe <= top.gap * Math.max(1, Math.abs(top.upper)))
    return `There is little to gain: it is within ${rate(top.gap)} of the best possible.`;
  if (largest) return `The largest loss is to ${largest}: ${REMEDIES[largest]}.`;
  return 'The bounds do not tell which loss is the largest.';
}

function ladderTable(explanation: Explanation): TextTable {
  const { scenario, policy, qoe, hyperperiod, optima, losses, judgedBy, guarantee, eased, cells } = explanation;
  const isEased = eased.clients > 0 || eased.balanceBound > 0;
  const ceiling = `its ceiling${judgedBy === 'hinge' ? ' under the hinge' : ''}${isEased ? ', eased' : ''}`;
  const labels = {
    dynamic: 'best, renegotiating in every period',
    periodic: `best, renegotiating ${hyperperiod === 1 ? 'as often as it does' : `every ${hyperperiod} periods`} (${ceiling})`,
    'own-sharing': 'best, with the sharings that it chose',
  };
  const rows = optima.flatMap((optimum, place) => [
    [`${labels[optimum.name]}${optimum.status === 'limit' ? ' (limit)' : ''}`, boundsText(optimum), ''],
    [`- lost to ${losses[place].name}`, '', boundsText(losses[place])],
  ]);
  const promise = judgedBy === 'exact' ? `the ${rate(1 - guarantee.missRate)} guarantee` : 'the hinge';
  const clients = cells.reduce((sum, { clientLosses }) => sum + clientLosses.length, 0);
  const stopped = optima.find(({ status }) => status === 'limit');
  return {
    title: `${scenario}: where ${policy} loses`,
    headers: ['', 'QoE', 'loss'],
    sections: [{ rows: [...rows, [policy, fixed(qoe, DECIMALS), '']] }],
    notes: notesOf(
      verdict(explanation),
      explanation.keptGuarantee
        ? `It kept ${promise}, and so does each optimum.`
        : `It BROKE ${promise} for ${eased.clients} of ${plural(clients, 'client')}, so each optimum may fail those clients by as much.`,
      eased.balanceBound > 0 &&
        `Its mean lending passed balanceBound by ${brief(eased.balanceBound)} slots, so the optima's may too.`,
      stopped && `(limit): the bounds are loose, because ${stopped.obstacle}. ${stopped.advice}`,
    ),
  };
}

function placesTable({ cells, stretches }: Explanation): TextTable {
  const worst = (heading: string, places: { name: string; loss: number; slots?: number[] }[]) => ({
    heading,
    rows: places
      .filter(({ loss }) => loss >= LEAST_LOSS)
      .sort((a, b) => b.loss - a.loss)
      .slice(0, LISTED)
      .map(({ name, loss, slots }) => [
        name,
        fixed(loss, DECIMALS),
        ...(slots?.map((each) => fixed(each, 1)) ?? ['', '']),
      ]),
  });
  const byCell = cells.map((cell) => ({ ...cell, name: cellName(cell), slots: [cell.budget, cell.ceilingBudget] }));
  const byClient = cells.flatMap((cell) =>
    cell.clientLosses.map((loss, client) => ({ name: `client ${client} of ${cellName(cell)}`, loss })),
  );
  const byTime = stretches.map((stretch) => ({ name: rangeText(stretch), loss: stretch.loss }));
  const total = cells.reduce((sum, { loss }) => sum + loss, 0);
  const gained = cells.reduce((sum, { loss }) => sum + Math.max(0, -loss), 0);
  const sections = [worst('Cells', byCell), worst('Clients', byClient), worst('Stretches of time', byTime)];
  return {
    title: `Where it loses most, of the ${fixed(total, DECIMALS)} by which the ceiling's schedule beats it`,
    headers: ['', 'loss', 'mean budget', "ceiling's"],
    sections: total < LEAST_LOSS ? [] : sections.filter(({ rows }) => rows.length > 0),
    notes: notesOf(
      gained >= LEAST_LOSS && `Other cells score ${fixed(gained, DECIMALS)} more than in the ceiling's schedule.`,
      'Optimal schedules are not unique, and another might put the loss elsewhere.',
    ),
  };
}

function brokenTable({ cells, brokenBy, judgedBy }: Explanation): TextTable {
  const rows = brokenBy
    .slice(0, LISTED)
    .map(({ cell, client, amount, allowance, ranOutAt, worstStretch }) => [
      `client ${client} of ${cellName(cells[cell])}`,
      brief(amount),
      brief(allowance),
      `period ${ranOutAt}`,
      `${brief(worstStretch.amount)} in ${rangeText(worstStretch)}`,
    ]);
  return {
    title: 'Who broke the guarantee, and when',
    headers: ['', judgedBy === 'exact' ? 'misses' : 'shortfall', 'allowed', 'ran out in', 'worst stretch'],
    wordColumns: [0, 3, 4],
    sections: [{ rows }],
    notes: notesOf(brokenBy.length > LISTED && `These are the worst of ${brokenBy.length}; --json lists them all.`),
  };
}

/** The ladder of optima and losses, and then whichever details there are. */
export function explanationTables(explanation: Explanation): TextTable[] {
  return [ladderTable(explanation), placesTable(explanation), brokenTable(explanation)].filter(({ sections }) =>
    sections.some(({ rows }) => rows.length > 0),
  );
}
