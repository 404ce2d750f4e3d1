import { InputError, quote } from '../../io/input-error.js';
import { grouped } from '../../io/limits.js';
import { shellWord } from '../../io/process/shell-words.js';
import { nameOf, type Table } from '../../io/tables/table.js';
import { clockName } from '../clock/clock-parts.js';
import type { Placed } from '../clock/placing.js';
import { isGNetTrack } from '../column-names.js';
import { giveOption, type Notes, type ReadingKeys } from '../notes.js';
import type { Account } from './account.js';
import { findKeys, type Grouping } from './keys.js';
import { checkMeasuredColumn } from './measured-column.js';
import { checkService } from './service.js';
import { checkFrameTimes, checkGaps, checkOrder, checkSexagesimal, checkUntimed } from './timeline.js';

const SERIES = { load: 'curves', frames: 'streams', other: 'devices, links or runs' };
/** Below this share of the rows, repeated times are taken for a logger's harmless duplicates. */
const MERGED_SHARE = 0.05;

/** The values of some columns, and the options that would keep the rows of the first of each. */
export function listValues(
  table: Table,
  keys: readonly Pick<Grouping, 'column' | 'values'>[],
): [found: string, flags: string] {
  const found = keys.map(({ column, values }) => {
    const some = values.slice(0, 5).map((value) => value.slice(0, 50));
    return `column ${quote(table.names[column])} has ${some.join(', ')}${values.length > 5 ? ' and more' : ''}`;
  });
  const flags = keys.map(
    ({ column, values }) => `--where ${shellWord(`${nameOf(table, column)}=${values[0].slice(0, 100)}`)}`,
  );
  return [found.join('; '), flags.join(' ')];
}

function joinToClock(table: Table, placed: Placed | undefined, finer: number | undefined): string {
  if (!placed || finer === undefined) return '';
  const joined = shellWord(clockName(table, [...placed.clock.columns, finer]));
  return ` If column ${quote(table.names[finer])} is part of the clock, give --time-column ${joined} and its --time-unit (timeColumn and timeUnit in a scenario).`;
}

/** Whether merging rows of one time could have changed the answer. */
function mergeMatters({ table, values, holds }: Account, { rowsMerged, merge, ordering }: Placed): boolean {
  if (rowsMerged >= table.rowCount / 2) return true;
  // A load is scaled by its peak, so one row too many there lowers all of it.
  if (holds === 'load' && merge === 'sum') return rowsMerged > 0;
  // G-NetTrack stamps its rows to the second, and often writes several in one.
  if (isGNetTrack(table) || rowsMerged < MERGED_SHARE * table.rowCount) return false;
  const { times } = ordering;
  return (
    merge === 'sum' ||
    values.some((value, row) => times[row] === times[row - 1] && Math.abs(value - values[row - 1]) > 0)
  );
}

function checkKeysAndMerges(account: Account, options: ReadingKeys, notes: Notes): void {
  const { table, placed, holds } = account;
  const { keys, apart, finer } = findKeys(account, options.order !== undefined);
  const repeatsMostly = placed !== undefined && placed.rowsMerged >= placed.series.ends.length / 2;
  if (options.merge && repeatsMostly) return;
  const joining = joinToClock(table, placed, finer);
  const open = keys.filter(({ column }) => !notes.acceptsColumn(table, column));
  const [found, flags] = listValues(table, open.length > 0 ? open : apart);
  const merging = `${giveOption('merge')}: sum if they are parts of one whole, or mean if they are samples of it.`;
  const together = repeatsMostly ? ` Or read the rows of one time together. ${merging}` : '';
  if (holds === 'load' && repeatsMostly && Object.keys(options.where ?? {}).length === 0 && !options.accept) {
    throw new InputError(
      `${table.origin}: times repeat, so it seems to hold several curves${found && `: ${found}`}. Pick one with ${flags || '--where COLUMN=VALUE'} (where in a scenario).${joining}${together}${placed.ordering.fall ? ` If the clock starts again each day: ${giveOption('order')}: file.` : ''}`,
    );
  }
  if (open.length > 0) {
    const series = open.every(({ role }) => role === 'direction')
      ? 'directions'
      : SERIES[holds === 'load' || holds === 'frames' ? holds : 'other'];
    notes.doubt(
      open.map(({ column }) => nameOf(table, column)),
      'where',
      `${table.origin}: seems to hold several ${series}, which were read as one: ${found}. Pick one with ${flags} (where in a scenario).${joining}${together}`,
    );
  }
  if (keys.length > 0 && placed?.rowsMerged) notes.pin({ merge: placed.merge });
  if (keys.length === 0 && account.frameTimes) checkFrameTimes(table, account.frameTimes, notes);
  if (keys.length > 0 || !placed || notes.keys.merge || !mergeMatters(account, placed)) return;
  const name = clockName(table, placed.clock.columns);
  notes.doubt(
    name,
    'merge',
    `${table.origin}: ${grouped(placed.rowsMerged)} of ${grouped(table.rowCount)} rows repeat a time in column ${quote(name)}, and were ${placed.merge === 'sum' ? 'added up' : 'averaged'}${found && `; among them, ${found}`}. ${merging}${joining}`,
    { merge: placed.merge },
  );
}

/**
 * The one check that every reading of a table goes through. It doubts whatever could change the answer: the column that
 * was read, each column that was not, and what was done to the rows.
 */
export function checkReading(account: Account, options: ReadingKeys, notes: Notes): void {
  const { placed } = account;
  checkMeasuredColumn(account, options, notes);
  if (placed) checkOrder(account, placed, options, notes);
  if (account.holds !== 'frames') checkService(account, notes);
  checkKeysAndMerges(account, options, notes);
  if (placed) for (const check of [checkUntimed, checkSexagesimal, checkGaps]) check(account, placed, notes);
}
