import { quote } from '../../io/input-error.js';
import { grouped } from '../../io/limits.js';
import { nameOf, type Table } from '../../io/tables/table.js';
import { clockName } from '../clock/clock-parts.js';
import type { Placed } from '../clock/placing.js';
import { giveOption, type Notes } from '../notes.js';
import { durationOf, secondsOf, type TimedOptions } from '../trace.js';
import type { Account } from './account.js';

/** A step is a gap if it is this many times the median, lasts a second, and is either long or matters to the whole. */
const GAP = { steps: 20, leastSeconds: 1, longSeconds: 120, share: 0.1 };

/** Says where rows were wrapped, queued or sorted, unless `order` asked for it. */
export function checkOrder(
  { table }: Account,
  { clock, ordering }: Placed,
  { order }: TimedOptions,
  notes: Notes,
): void {
  if (order) return;
  const { restarts, fall } = ordering;
  const name = clockName(table, clock.columns);
  const column = `column ${quote(name)}`;
  const ranOn = restarts.length > 0 || clock.wrappedAt !== undefined;
  // Where the clock both ran on and was sorted, neither order gives the same reading.
  const pinned = ranOn && fall ? undefined : ({ order: ranOn ? 'file' : 'time' } as const);
  if (clock.wrappedAt !== undefined) {
    notes.assume(
      `${column} goes round at line ${table.place(clock.wrappedAt).replace(/.*:/, '')}, as at midnight: assumed that time runs on. ${giveOption('order')}: file if so, or time to sort the rows`,
      pinned ?? name,
    );
  }
  if (restarts.length > 0) {
    notes.doubt(
      name,
      'order',
      `${table.place(restarts[0])}: the clock restarts here, in ${column}, so the file holds ${restarts.length + 1} runs. They are played one after another. Pick one with --where COLUMN=VALUE (where in a scenario). Or: ${giveOption('order')}: file to keep them so, or time to lay them over one another.`,
      pinned,
    );
  }
  if (fall?.isDeep) {
    notes.doubt(
      name,
      'order',
      `${table.place(fall.row)}: the clock runs backward here, in ${column}, by ${Number(fall.seconds.toPrecision(4))} s, and the rows were sorted by it. If it is no clock, name the right one. If it is: ${giveOption('order')}: time to sort the rows, or file if it starts again here.`,
      pinned,
    );
  } else if (fall) {
    notes.assume(
      `rows are out of order, and were sorted by ${column}. ${giveOption('order')}: time to sort them, or file not to`,
      pinned ?? name,
    );
  }
}

/** A spreadsheet may give a date only in the first of its rows, and the others would be lost. */
export function checkUntimed({ table, values }: Account, { clock }: Placed, notes: Notes): void {
  const count = values.filter((value, row) => !Number.isNaN(value) && Number.isNaN(clock.times[row])).length;
  if (count <= table.rowCount / 10) return;
  const name = clockName(table, clock.columns);
  notes.doubt(
    name,
    'timeColumn',
    `${table.origin}: ${grouped(count)} of ${grouped(table.rowCount)} rows have no time in column ${quote(name)}, and were skipped. Fill it in, or name another clock. ${giveOption('timeColumn')}.`,
  );
}

/** Read as plain numbers, 0930, 9.30 and 093059 leap at each hour or minute, though their steps are even in base 60. */
export function checkSexagesimal({ table }: Account, { clock }: Placed, notes: Notes): void {
  const head = table.head(2000);
  const cells = Array.from({ length: head.rowCount }, (_, row) => head.cell(row, clock.columns[0]));
  if (clock.columns.length !== 1 || !cells.every((cell) => /^(?:\d{1,6}|\d\d?[.,]\d\d?)$/.test(cell))) return;
  const scale = cells.some((cell) => /[.,]/.test(cell)) ? 100 : 1;
  const written = [...new Set(cells.map((cell) => Math.round(scale * Number(cell.replace(',', '.')))))];
  const inBase60 = (time: number): number => (time < 100 ? time : 60 * inBase60(Math.floor(time / 100)) + (time % 100));
  const isEven = (times: number[]): boolean => new Set(times.slice(1).map((time, at) => time - times[at])).size < 2;
  if (written.length < 4 || written.some((time) => time % 100 >= 60)) return;
  if (isEven(written) || !isEven(written.map(inBase60))) return;
  const name = clockName(table, clock.columns);
  notes.doubt(
    name,
    'accept',
    `${table.origin}: column ${quote(name)} looks like times without their colons, but was read as plain numbers. Write them as 9:30, or give --step-seconds (stepSeconds in a scenario).`,
  );
}

/** One video has one frame at a time, so on a clock finer than a second, rows of one time are packets or other streams. */
export function checkFrameTimes(
  table: Table,
  { column, starts }: NonNullable<Account['frameTimes']>,
  notes: Notes,
): void {
  const repeats = starts.toSorted().reduce((sum, time, at, sorted) => sum + Number(time === sorted[at - 1]), 0);
  const isFine = starts.some((time) => time % 1 !== 0);
  if (!isFine || repeats === 0 || (repeats < starts.length / 20 && !starts.subarray(1, 10).includes(starts[0]))) return;
  notes.doubt(
    nameOf(table, column),
    'where',
    `${table.origin}: ${grouped(repeats)} row(s) repeat a time in column ${quote(table.names[column])}, so they may be sound or parts of frames, but each was read as a frame. Log the video's frames alone, or pick them with --where COLUMN=VALUE (where in a scenario).`,
  );
}

/** Doubts where a logger seems to have stopped, since one row then stands for all of that time. */
export function checkGaps({ table, holds }: Account, { series, clock }: Placed, notes: Notes): void {
  const { ends, values } = series;
  const stride = Math.ceil(ends.length / 10_000);
  const some = Float64Array.from({ length: Math.floor(ends.length / stride) }, (_, k) =>
    durationOf(series, k * stride),
  );
  const usual = some.sort()[(some.length - 1) >> 1];
  let [gaps, seconds, longest, total] = [0, 0, 0, 0];
  for (let step = 0; step < ends.length; step++) {
    const duration = durationOf(series, step);
    total += values[step];
    if (duration > durationOf(series, longest)) longest = step;
    if (duration < Math.max(GAP.steps * usual, GAP.leastSeconds)) continue;
    gaps++;
    seconds += duration;
  }
  const most = durationOf(series, longest);
  if (gaps === 0 || (most < GAP.longSeconds && seconds < GAP.share * secondsOf(series))) return;
  const short = (value: number): string =>
    value >= 1000 ? grouped(Math.round(value)) : `${Number(value.toPrecision(3))}`;
  const average = holds === 'rates' ? ` Unweighted, the samples average ${short(total / ends.length)} Mbit/s.` : '';
  const name = clockName(table, clock.columns);
  notes.doubt(
    name,
    'accept',
    `${table.origin}: column ${quote(name)} has ${gaps} long gap(s), ${short((100 * seconds) / secondsOf(series))}% of its length, and one row stands for each. The longest is ${short(most)} s, from ${short(ends[longest] - most)} s on, where a usual step is ${short(usual)} s.${average} If the log was paused, split the file there.`,
  );
}
