import { basename } from 'node:path';
import { InputError, quote } from '../../io/input-error.js';
import { rowThatMayBeThousands } from '../../io/tables/number-column.js';
import { columnsNamed, nameOf, plainName } from '../../io/tables/table.js';
import { giveOption, type Notes, type ReadingKeys } from '../notes.js';
import { wordsOf } from '../units.js';
import { type Account, holdsSignal, unusedColumns } from './account.js';
import { namesDownlink, namesUplink, roleByName } from './roles.js';

/** Fewer sizes than this may rise by chance. */
const CONVINCING_RISES = 8;
/** A counter rises at least this many times for each time that it is reset or wraps around. */
const RISES_TO_A_RESET = 5;
/** A rate above this would be beyond any mobile link if it were a thousand times as high. */
const MOST_MBPS_IN_THOUSANDS = 4;
const SETTING = /^(?:target|offered|requested|nominal|configured|encoder|encoding)$/;

/** Doubts the choice of the column that was read. `settledByName` says whether naming it as `column` keeps the reading. */
function doubtColumn({ table, column }: Account, notes: Notes, finding: string, settledByName: boolean): void {
  const name = nameOf(table, column);
  const text = `${table.origin}: column ${quote(table.names[column])} ${finding}`;
  notes.doubt(name, 'column', text, settledByName ? { column: name } : undefined);
}

/** A counter of all the bytes so far, read as each row's own, would give ever higher rates. It may stand still or be reset. */
function checkCounter({ table, column, values, holds }: Account, { unit }: ReadingKeys, notes: Notes): void {
  let [ups, downs, before] = [0, 0, Number.NaN];
  for (const size of values) {
    if (size > before) ups++;
    if (size < before) downs++;
    if (!Number.isNaN(size)) before = size;
  }
  // In a log written newest first, a counter falls.
  const newestFirst = downs > ups && downs >= CONVINCING_RISES;
  const [rises, falls] = newestFirst ? [downs, ups] : [ups, downs];
  if (falls > rises / RISES_TO_A_RESET || rises < Math.min(RISES_TO_A_RESET, Math.max(2, values.length / 2))) return;
  // Frames are never listed newest first, and a few may grow in turn. Their numbers grow by equal steps.
  const countsFrames = values.every((value, row) => row < 2 || value - values[row - 1] === values[1] - values[0]);
  if (holds === 'frames' && (newestFirst || (rises < CONVINCING_RISES && !countsFrames))) return;
  const habit = `${falls > 0 ? 'almost ' : ''}never ${newestFirst ? 'rises' : 'falls'}`;
  const doubt = `${table.origin}: column ${quote(table.names[column])} ${habit}, so it may be a running total, not each row's own size. If so, replace it by its differences`;
  if (holds === 'sizes' && !unit && rises >= CONVINCING_RISES && !notes.acceptsColumn(table, column))
    throw new InputError(`${doubt}. If not: ${giveOption('unit')}.`);
  notes.doubt(nameOf(table, column), 'column', `${doubt}, or name another. ${giveOption('column')}.`);
}

/** Loggers fill a column that the phone does not report with 0, or with a number that no signal has. */
function checkPlaceholder(account: Account, notes: Notes): void {
  const { values, holds, outages } = account;
  const present = values.filter((value, row) => !Number.isNaN(value) && !outages?.[row]);
  const isSnr = holds === 'snrDb';
  const [first] = present;
  const filler = isSnr && (first <= -20 || first === -1 || first >= 99) ? first : 0;
  const count = present.reduce((sum, value) => sum + Number(value === filler), 0);
  if (count < 2 || count < (isSnr && filler === 0 ? 0.6 : 1) * present.length) return;
  const finding = `is ${filler} in ${count < present.length ? 'most rows' : 'every row'}, so it may be a placeholder for what was not measured. Read another column${isSnr ? ', such as a CQI' : ''}. ${giveOption('column')}.`;
  doubtColumn(account, notes, finding, false);
}

/** A client's channel is its downlink, so a column of the uplink's is read only if it is asked for or is the only rate. */
function checkUplink(account: Account, { where = {} }: ReadingKeys, notes: Notes): void {
  const { table, column, holds } = account;
  const name = table.names[column];
  const isSignal = holdsSignal(account);
  const unused = unusedColumns(account);
  const marksUplink = (each: number): boolean =>
    roleByName(table.names[each]) === 'direction' &&
    !Object.keys(where).some((key) => columnsNamed(table, key).includes(each)) &&
    table.findRow((row) => !/^(?:ul|uplink)$/i.test(table.cell(row, each))) < 0;
  // ns-3 says so only in the file's name, such as UlSinrStats.txt.
  const isLogOfUplink = isSignal && (/^Ul[A-Z]/.test(basename(table.origin)) || unused.some(marksUplink));
  const isNeighbour = isSignal && /neighbou?r|nbr/i.test(name);
  if (!isNeighbour && (!(namesUplink(name) || isLogOfUplink) || namesDownlink(name))) return;
  const others = unused.map((each) => table.names[each]).filter((other) => namesDownlink(other) && !namesUplink(other));
  if (others.length === 0 && !isSignal) return;
  const left = others.length > 0 ? `, with no use of ${others.slice(0, 5).join(', ')}` : '';
  const finding = `seems to be of ${isNeighbour ? 'another cell' : 'the uplink'}, but was read as the downlink${left}. ${giveOption('column')}: this one if it is meant, or another${holds === 'snrDb' ? ', such as a CQI' : ''}.`;
  doubtColumn(account, notes, finding, true);
}

/** A rate that was set or allowed says nothing of what the link carried. */
function checkSetting(account: Account, notes: Notes): void {
  const { table, column, holds } = account;
  if (holds !== 'rates' || !wordsOf(table.names[column]).some((word) => SETTING.test(word))) return;
  const finding = `seems to be a rate that was set, not one that was reached. ${giveOption('column')}: this one if it is meant, or another.`;
  doubtColumn(account, notes, finding, true);
}

function checkThousands(account: Account, notes: Notes): void {
  const { table, column, values, holds } = account;
  const row = holdsSignal(account) ? undefined : rowThatMayBeThousands(table, column);
  if (row === undefined || (holds === 'rates' && values[row] > MOST_MBPS_IN_THOUSANDS)) return;
  const cell = table.cell(row, column);
  notes.doubt(
    nameOf(table, column),
    'decimalMark',
    `${table.place(row)}: column ${quote(table.names[column])}: ${quote(cell)} was read as a decimal, but may be thousands. ${giveOption('decimalMark')}: point or comma.`,
    { decimalMark: cell.includes(',') ? 'comma' : 'point' },
  );
}

/** ns-3 logs the blocks that were lost among those that arrived. */
function checkCorrupt(account: Account, notes: Notes): void {
  const { table } = account;
  const column = unusedColumns(account).find((each) => plainName(table.names[each]) === 'corrupt');
  if (column === undefined || table.findRow((row) => table.cell(row, column) === '1') < 0) return;
  notes.doubt(
    nameOf(table, column),
    'where',
    `${table.origin}: blocks marked in column ${quote(table.names[column])} were counted. Leave them out with --where corrupt=0 (where in a scenario).`,
  );
}

/** Doubts whether the column that was read holds what it was taken for. */
export function checkMeasuredColumn(account: Account, options: ReadingKeys, notes: Notes): void {
  const { holds } = account;
  if (holds === 'sizes' || holds === 'frames') checkCounter(account, options, notes);
  if (holds === 'sizes') checkCorrupt(account, notes);
  if (options.column === undefined) checkUplink(account, options, notes);
  if (options.column === undefined) checkSetting(account, notes);
  checkPlaceholder(account, notes);
  checkThousands(account, notes);
}
