import { InputError, quote, unlessInputError } from '../../io/input-error.js';
import { firstValue, numberColumn } from '../../io/tables/number-column.js';
import { columnsWhere, type Table } from '../../io/tables/table.js';
import { namesDelay, namesInstant, namesRate, namesSize, namesStart, timeKindOf } from '../column-names.js';
import { giveOption, type Notes } from '../notes.js';
import { sizeUnitIn, TIME_UNITS, timeUnitIn, wordsOf } from '../units.js';
import { type ClockOptions, epochUnit, holdsDates, readClock } from './clock.js';

const JUDGED_ROWS = 2000;
/** Fewer rows than this may move one way by chance. */
const CONVINCING_STEPS = 20;

/** How a column moves from row to row. */
interface Motion {
  readonly rises: number;
  readonly falls: number;
  readonly span: number;
  readonly leastStep: number;
  /** It jumps far up and down, as durations do. A clock may run newest first, restart, or have neighbours swapped. */
  readonly erratic: boolean;
}

function motionOf(column: Float64Array): Motion {
  const times = column.filter((time) => !Number.isNaN(time));
  const steps = times.subarray(1).map((time, row) => time - times[row]);
  const falls = steps.filter((step) => step < 0);
  const rises = steps.filter((step) => step > 0).length;
  const span = Math.max(...times) - Math.min(...times);
  const meanFall = -falls.reduce((sum, step) => sum + step, 0) / falls.length;
  const startsAgain = (row: number): boolean =>
    times[row] === times[0] && (times[0] === 0 || (times[row + 1] ?? times[1]) === times[1]);
  const restartsOnly = steps.every((step, row) => step >= 0 || startsAgain(row + 1));
  const mixed = Math.min(rises, falls.length) > (rises + falls.length) / 5;
  // Rows that lie far apart agree on the direction of a clock, whatever neighbours do.
  const lag = Math.ceil(times.length / 3);
  const trend = times.subarray(lag).reduce((sum, time, row) => sum + Math.sign(time - times[row]), 0);
  const wanders = Math.abs(trend) < 0.8 * (times.length - lag);
  return {
    rises,
    falls: falls.length,
    span,
    leastStep: Math.min(...steps.map(Math.abs).filter(Boolean)),
    erratic: mixed && (wanders || meanFall > span / 2) && !restartsOnly,
  };
}

/** Whether erratic values are a clock's, in shuffled rows: once sorted, they start at 0 or are evenly spaced. */
function looksShuffled(column: Float64Array): boolean {
  const times = column.sort().subarray(0, column.findLastIndex((time) => !Number.isNaN(time)) + 1);
  if (times[0] === 0 && times[1] > 0) return true;
  const step = (times[times.length - 1] - times[0]) / (times.length - 1);
  const even = times.reduce((count, time, row) => count + Number(Math.abs(time - times[row - 1] - step) < step / 4), 0);
  return even >= 0.8 * (times.length - 1);
}

/**
 * What a column seems to be, from the likeliest clock to the least likely. Dates and Unix times that jump up and down
 * have places of their own, marked `erratic`.
 */
const KINDS = [
  'stated clock', // Named as a clock, with dates and times or with a unit.
  'stated instants', // Dates and times, or Unix time with its unit, under another name for a time.
  'erratic stated clock',
  'Unix clock', // Named as a clock, with Unix time and no unit.
  'erratic stated instants',
  'likely instants', // Unix time with no unit under another name for a time, or instants that move in most rows.
  'erratic Unix clock',
  'days', // Named for a time, with dates alone.
  'erratic likely instants',
  'erratic days',
  'bare clock', // Named as a clock, with numbers and no unit.
  'possible instants', // Not named for a time, with instants that seldom move, or numbers as large as Unix time.
  'time with unit', // Such as `send_time_ms`.
  'unit alone', // Such as `seconds`.
  'bare time', // Such as `send_time`.
  'shuffled clock',
  'rising durations',
  'erratic doubtful dates',
  'doubtful dates', // Not named for a time, with dates that cannot be read or do not advance.
] as const;
type Kind = (typeof KINDS)[number];

interface Candidate {
  readonly column: number;
  readonly kind: Kind;
  /** Dates or Unix time, which no duration looks like. */
  readonly absolute: boolean;
  /** In seconds, where the unit is known. */
  readonly motion?: Motion;
}

/** A column that never changes comes after all that do, as do erratic dates that are not named for a time. */
function isLastResort({ kind, motion }: Candidate): boolean {
  return motion?.span === 0 || (kind === 'doubtful dates' && motion?.erratic === true);
}

function likeliestFirst(a: Candidate, b: Candidate): number {
  const placeOf = ({ kind, absolute, motion }: Candidate): number =>
    KINDS.indexOf(absolute && motion?.erratic ? (`erratic ${kind}` as Kind) : kind);
  return Number(isLastResort(a)) - Number(isLastResort(b)) || placeOf(a) - placeOf(b);
}

/** The kind of dates or Unix times that are not named for a time. */
function kindByMotion(motion: Motion | undefined, rows: number): Kind {
  if (!motion || motion.erratic || !(motion.span > 0)) return 'doubtful dates';
  return motion.rises + motion.falls >= (rows - 1) / 2 ? 'likely instants' : 'possible instants';
}

/** Unix times under any name but a measurement's. Identifiers can be as large, so a column named as a clock comes first. */
function judgeUnnamed(head: Table, column: number): Candidate | undefined {
  const name = head.names[column];
  const epoch = epochUnit(Number(firstValue(head, column)));
  if (!epoch || !head.header || namesRate(name) || namesSize(name) || sizeUnitIn(name)) return undefined;
  if (wordsOf(name).some((word) => /^(?:id|seq|ack|imsi|imei)$/.test(word))) return undefined;
  const motion = unlessInputError(() => motionOf(numberColumn(head, column).map((time) => time * TIME_UNITS[epoch])));
  const kind = kindByMotion(motion, head.rowCount);
  if (kind === 'doubtful dates') return undefined;
  return { column, kind: namesInstant(name) ? kind : 'possible instants', absolute: true, motion };
}

function judgeDates(head: Table, column: number, options: ClockOptions): Candidate | undefined {
  const named = timeKindOf(head.names[column]);
  const first = firstValue(head, column);
  const hasTime = /\d[:_T]\d|\s\d|^\d{12}/.test(first);
  const isLength = (named === 'duration' || named === 'latency') && /^[\d:.,]{1,13}$|^[\d.]+ ?[a-z]+$/i.test(first);
  if (isLength || (named !== 'clock' && !/\d/.test(first))) return undefined;
  const motion = unlessInputError(() => motionOf(readClock(head, column, options).times));
  if (named !== 'clock' && !motion && !/\d\d:\d\d:\d\d/.test(first)) return undefined;
  const judged = (kind: Kind): Candidate => ({ column, kind, absolute: true, motion });
  if (!hasTime) return named && judged('days');
  if (!named) return judged(kindByMotion(motion, head.rowCount));
  return judged(named === 'clock' ? 'stated clock' : 'stated instants');
}

function judgeNumbers(table: Table, head: Table, column: number): Candidate | undefined {
  const name = table.names[column];
  const named = timeKindOf(name);
  if (!named) return judgeUnnamed(head, column);
  // A column that cannot be read is judged by its name, so that its fault is reported if it is chosen.
  const values = unlessInputError(() => numberColumn(head, column)) ?? new Float64Array();
  const epoch = epochUnit(values.find((value) => !Number.isNaN(value)) ?? 0);
  const unit = timeUnitIn(name);
  const motion = motionOf(values.map((value) => value * TIME_UNITS[epoch ?? unit ?? 's']));
  const judged = (kind: Kind, absolute = false): Candidate => ({ column, kind, absolute, motion });
  if (epoch && named === 'clock') return judged(unit ? 'stated clock' : 'Unix clock', true);
  // A latency of a second, in nanoseconds, is as large as Unix time in seconds.
  if (epoch && (!unit || unit === epoch)) return judged(unit ? 'stated instants' : 'likely instants', true);
  // Beside a `max` or a `start`, a `min` is the least of something and no count of minutes.
  const isLeast = /^min$/i.test(name) && table.names.some((other) => /^max/i.test(other) || namesStart(other));
  if (isLeast || namesDelay(name)) return undefined;
  const isUnitAlone = named === 'unknown' && wordsOf(name).length === 1 && unit !== undefined;
  if (motion.erratic && (named === 'clock' || isUnitAlone))
    return looksShuffled(numberColumn(table, column)) ? judged('shuffled clock') : undefined;
  if (named === 'clock') return judged(unit ? 'stated clock' : 'bare clock');
  if (isUnitAlone) return judged('unit alone');
  const { rises, falls, span, leastStep } = motion;
  if (named === 'unknown') {
    const fallsByChance = falls > rises && falls < CONVINCING_STEPS;
    return motion.erratic || fallsByChance ? undefined : judged(unit ? 'time with unit' : 'bare time');
  }
  // A column named as a duration is a clock after all if it only rises, for long or in equal steps.
  const ticks = rises >= 2 && rises === values.length - 1 && span < 1.001 * leastStep * rises;
  const keepsRising = ticks || rises >= Math.max(CONVINCING_STEPS, values.length / 2);
  return falls === 0 && keepsRising ? judged('rising durations') : undefined;
}

/** Whether a column of counts spans the same time as a column of dates. If it does not, it is not the clock. */
function agree({ motion: counted }: Candidate, { motion: dated }: Candidate): boolean {
  if (!counted || !dated || !(dated.span > 0)) return true;
  return Math.abs(counted.span - dated.span) < dated.leastStep + dated.span / 20 && counted.span > dated.span / 100;
}

/** In a table that tells time in no other way, a rising column such as `start` or Wireshark's `Interval start`; else −1. */
export function findStarts(table: Table): number {
  const head = table.head(JUDGED_ROWS);
  if (head.names.some((name) => timeKindOf(name) === 'duration')) return -1;
  const rises = (column: number): boolean => {
    const motion = unlessInputError(() => motionOf(numberColumn(head, column)));
    return motion !== undefined && !motion.erratic && motion.span > 0;
  };
  return columnsWhere(head, (name, column) => namesStart(name) && !sizeUnitIn(name) && rises(column))[0] ?? -1;
}

/** The column that is both named and behaves most like a clock; −1 if there is none. */
export function findClock(table: Table, options: ClockOptions, notes?: Notes, taken = -1): number {
  const head = table.head(JUDGED_ROWS);

  const candidates = table.names
    .flatMap(
      (_, column) =>
        (holdsDates(head, column) ? judgeDates(head, column, options) : judgeNumbers(table, head, column)) ?? [],
    )
    .filter(({ column }) => column !== taken)
    .sort(likeliestFirst);
  const dated = candidates.find(({ absolute, kind }) => absolute && KINDS.indexOf(kind) < KINDS.indexOf('days'));
  const best = candidates.find((candidate) => candidate.absolute || !dated || agree(candidate, dated));
  if (!best) return -1;
  const name = table.names[best.column];
  const isDoubtful = isLastResort(best) || best.kind === 'rising durations' || best.kind === 'doubtful dates';
  // Rows that state their durations do not need a doubtful clock.
  if (isDoubtful && columnsWhere(table, (other) => /duration/i.test(other) && timeUnitIn(other)).length > 0) return -1;
  const isGuess = best.absolute
    ? !timeKindOf(name) && !holdsDates(head, best.column)
    : timeKindOf(name) !== 'clock' && wordsOf(name).length > 1;
  if (isGuess) notes?.assume(`column ${name} advances from row to row: assumed that it is the clock`);
  return best.column;
}

/** Whether a column holds plain numbers that, unlike a clock's, do not move one way. */
export function wavers(table: Table, column: number): boolean {
  const head = table.head(JUDGED_ROWS);
  if (!(Number.parseFloat(firstValue(head, column)) < 1e12) || epochUnit(Number(firstValue(head, column))))
    return false;
  const motion = unlessInputError(() => motionOf(numberColumn(head, column)));
  return motion !== undefined && motion.falls >= motion.rises / 4;
}

/** The column, other than the clock, that says how long each row lasts; −1 if there is none. */
export function findDurations(table: Table, clock = -1): number {
  const found = columnsWhere(table, (name, column) => column !== clock && timeKindOf(name) === 'duration');
  const withUnit = found.filter((column) => timeUnitIn(table.names[column]));
  const plain = [...withUnit, ...found].find((column) => /duration/i.test(table.names[column]));
  if (plain !== undefined || found.length < 2) return plain ?? found[0] ?? -1;
  const names = found.map((column) => table.names[column]).join(', ');
  throw new InputError(
    `${table.origin}: it is not clear which column says how long a row lasts. ${giveOption('durationColumn')}: ${names}.`,
  );
}

/** Why a column that is named for time was not taken for the clock, if there is such a column. */
export function passedOver(table: Table): string | undefined {
  const name = table.header?.find((each) => ['clock', 'unknown'].includes(timeKindOf(each) ?? ''));
  return name && `${quote(name)} does not rise from row to row as a clock does`;
}
