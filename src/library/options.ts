// Every option of the commands and of the library. All commands load this file, so it must import nothing heavy.
import { JUDGED_GUARANTEES } from '../experiments/rows/optima.js';
import { InputError, oneOf, quote } from '../io/input-error.js';
import { DECIMAL_MARKS } from '../io/tables/table.js';
import { SOLVER_NAMES } from '../lp/solver.js';
import { GUARANTEE_KINDS } from '../model/guarantee.js';
import { COLUMN_NAMES, type ResultKind } from '../report/latex/options.js';
import { INTERVALS, MEASURED_KINDS, MERGES, ORDERS } from '../traces/trace.js';
import { TIME_UNITS, type TimeUnit, TRACE_UNITS } from '../traces/units.js';
import type { OptionSpec, OptionSpecs, Range } from './option-spec.js';

export const FORMATS = ['terminal', 'markdown', 'csv', 'json', 'latex', 'html'] as const;

/** Writes the spec of an option that has a flag. It keeps the exact types, from which those of a command's flags follow. */
type Describe<Kind> = <Flag extends string, const More extends OptionSpec = Record<never, never>>(
  flag: Flag,
  help: string,
  more?: More,
) => { kind: Kind; flag: Flag; help: string } & NoInfer<More>;

function ofKind<Kind extends OptionSpec['kind']>(kind: Kind): Describe<Kind> {
  return (flag, help, more) => Object.assign({ kind, flag, help }, more);
}

// Each is named for what the library takes. An option with no flag is written as a plain object.
const number = ofKind('number');
const text = ofKind('text');
const boolean = ofKind('flag');
const list = ofKind('list');
const object = ofKind('object');
const any = ofKind('any');
const commandOnly = ofKind(undefined);
const callback = { kind: 'function' } as const;

// Options that several commands have.
const json = commandOnly('--json', 'print one JSON document');
const figures = commandOnly('--figures <folder>', 'also write each chart there, as PDF, SVG, PNG and CSV', {
  writes: 'folder',
});
const baseline = commandOnly(
  '--baseline <policy>',
  'what paired differences are taken from (default: the first policy)',
);
const policy = any('--policy <name>', 'a name, a variant or a file', { default: 'abs' });
const policies = list(
  '--policy <names>',
  'names, variants or files, with commas between (default: abs,abs-plus,abs-exact)',
  { syntax: 'names' },
);
const threads = number('--jobs <n>', 'threads (default: all cores)');
const where = object('--where <column=value>', 'keep only the rows with this value; may be repeated', {
  spare: true,
  syntax: 'conditions',
});
const decimalMark = text('--decimal-mark <mark>', 'for numbers such as 1,234', { spare: true, choices: DECIMAL_MARKS });

const JUDGED = { kind: 'text', limits: JUDGED_GUARANTEES, spare: true, flag: '--guarantee <kind>' } as const;

function judgedBy(fallback: string): typeof JUDGED & { readonly help: string } {
  return { ...JUDGED, help: `what policies are judged by: their shortfall, or their misses (default: ${fallback})` };
}

export const SCENARIO = {
  seed: number('--seed <n>', 'the seed of arrivals and channels'),
  periods: number('--periods <n>', 'the length of the run'),
  set: object('--set <path=value>', 'change a key of the scenario; may be repeated', { syntax: 'repeated' }),
  json,
  folder: { kind: 'text' },
  onWarning: callback,
} as const;

export const SOLVER = {
  solver: text('--solver <name>', 'the LP solver (default: highs)', { limits: SOLVER_NAMES }),
  method: text('--method <name>', '(default: by size)', { limits: ['direct', 'decomposed'] }),
  // The audit's tolerances alone can move a bound by nearly 1e-9.
  gap: number('--gap <share>', 'stop when the bounds are this close (default: 1e-4; wider for large exact problems)', {
    limits: { from: 1e-9, to: 1, wanted: 'a number from 1e-9 to 1, such as 1e-4' },
  }),
  timeLimit: number('--time-limit <seconds>', 'for each optimum; then return the best bounds so far', {
    limits: { above: 0, wanted: 'seconds above 0' },
  }),
  threads: number('--threads <n>', 'for seeds and large optima; results are the same (default: every core)', {
    limits: { from: 1, whole: true, wanted: 'a whole number from 1 up' },
    spare: true,
  }),
  onProgress: callback,
} as const;

const FORMATTED = {
  format: commandOnly('--format <name>', "(default: by --out's ending, else terminal)", {
    choices: FORMATS,
    conflicts: ['json'],
  }),
  out: commandOnly('--out <file>', 'write to this file', { writes: 'table' }),
} as const;

export const LATEX = {
  columns: { kind: 'list', flag: '--columns <names>', syntax: 'columns' },
  fullWidth: boolean('--full-width', 'LaTeX: span both columns of the page'),
  caption: text('--caption <text>', "LaTeX: the first table's caption, as plain text"),
  label: text('--label <key>', 'LaTeX: its label, such as tab:results'),
} as const;

/** With help that names the columns of these kinds of result. */
function latexFor(...kinds: readonly ResultKind[]): typeof LATEX {
  const names = [...new Set(kinds.flatMap((kind) => COLUMN_NAMES[kind]))].join(', ');
  const columns = {
    ...LATEX.columns,
    help: `LaTeX: the columns to show (default: what fits one column), from ${names}`,
  };
  return { ...LATEX, columns };
}

export const FIGURES = {
  allPoints: boolean('--all-points', 'with --figures, draw every point and not just six of each kind'),
  onWarning: callback,
} as const;

export const COMPARE = {
  policies,
  guarantee: judgedBy('exact in the first table that is printed, else hinge'),
  details: commandOnly('--details', 'also show every optimum, both guarantees, the operators, bounds and times'),
  matched: boolean('--matched', "also bound each policy's matched optimum"),
  seeds: commandOnly('--seeds <seeds>', 'a count, range or list; gives means with 95% intervals', {
    syntax: 'seeds',
    conflicts: ['seed'],
  }),
} as const;

export const FRONTIER = {
  policies,
  missRates: list('--miss-rates <shares>', 'with commas between (default: 0,0.01,0.02,0.05,0.1,0.2)', {
    limits: { from: 0, to: 1, wanted: 'shares from 0 to 1, such as 0.05 for 5%' },
    syntax: 'shares',
  }),
} as const;

export const SOLVE = {
  sharing: any('--sharing <kind>', 'none, static, periodic, dynamic, or a file that fixes S', { default: 'static' }),
  hyperperiod: number('--hyperperiod <periods>', 'how often periodic sharing is renegotiated (default: as abs does)', {
    limits: { from: 1, to: Number.MAX_SAFE_INTEGER, whole: true, wanted: 'a whole number of periods from 1 up' },
  }),
  guarantee: text('--guarantee <kind>', "each client's guarantee", { choices: GUARANTEE_KINDS, default: 'hinge' }),
  schedule: boolean('--schedule <file>', 'write the schedule behind the lower bound, as JSON', { writes: 'json' }),
  certificate: boolean('--certificate <file>', 'write what proves the bounds, for verify', {
    spare: true,
    writes: 'json',
  }),
  exportTo: text('--export <file>', 'write the direct LP, as .mps or .lp', { writes: 'file' }),
  relax: boolean('--no-relax', 'if infeasible, do not search for the least feasible missRate or the highest Qmin'),
  signal: { kind: 'object' },
} as const;

export const SIMULATE = {
  policy,
  listHyperperiods: { kind: 'flag' },
  onHyperperiod: callback,
  schedule: { ...SOLVE.schedule, spare: true, help: 'write the slots and sharing of every scored period, as JSON' },
  onPacket: callback,
  packets: commandOnly('--packets <file>', "write every packet's slots and quality, as CSV", { writes: 'csv' }),
  timeLimit: commandOnly('--time-limit <seconds>', 'for loading your policy, and for each call into it', {
    syntax: 'positive',
  }),
} as const;

export const VALIDATE = {
  policy,
  guarantee: judgedBy('hinge'),
  strict: boolean('--strict', 'fail on a broken long-run guarantee too'),
} as const;

export const EXPLAIN = { policy, guarantee: judgedBy('exact') } as const;

export const JOBS = {
  threads,
  dryRun: boolean('--dry-run', 'count the jobs and run none'),
  shard: object('--shard <I/N>', 'run only the Ith of N parts', { syntax: 'shard' }),
  merge: list('--merge <folders...>', "run nothing: copy in other shards' jobs and write the results", {
    conflicts: ['shard'],
  }),
  gather: text('--gather', 'run nothing: write the results from what is stored', {
    limits: ['only', 'never'],
    spare: true,
    preset: 'only',
  }),
  'no-gather': commandOnly('--no-gather', 'store the jobs, but write no results', { preset: 'never' }),
  onWarning: callback,
  onProgress: callback,
} as const;

export const SWEEP = {
  out: text('--out <folder>', 'for the stored jobs and results.csv', { writes: 'folder' }),
  tables: boolean('--tables', 'also write table.md, table.tex, table.csv and report.html', { spare: true }),
  guarantee: judgedBy("the sweep file's, else hinge"),
  latex: { kind: 'object', spare: true },
} as const;

export const SLURM = {
  shards: number(
    '--slurm <n>',
    'submit a job array of N shards with --jobs cores each (default: 1), and a step that gathers them; with --dry-run, only write the scripts',
    { conflicts: ['shard', 'merge', 'gather', 'tables'] },
  ),
  threads,
  sbatchArguments: list('--sbatch <option>', 'pass this to sbatch, as --sbatch=--partition=short; may be repeated'),
  submit: { kind: 'flag' },
  guarantee: SWEEP.guarantee,
  onWarning: callback,
} as const;

export const SUITE = {
  policies: {
    ...policies,
    help: 'names, variants or files, with commas between (default: all built in, and abs-tuned)',
  },
  out: { ...SWEEP.out, default: 'suite-results' },
  set: { ...SCENARIO.set, help: "a policy's setting or a variant, under policies; may be repeated" },
  timeLimit: number('--time-limit <seconds>', 'for each job', { syntax: 'positive' }),
  format: { ...FORMATTED.format, help: 'of what is printed (default: terminal)' },
} as const;

export const REPRODUCE = {
  out: commandOnly('--out <folder>', 'for index.html, and each figure as PDF, SVG, PNG and CSV', {
    required: true,
    writes: 'folder',
  }),
  seeds: number('--seeds <n>', 'how many seeds (default: 10)', {
    limits: { from: 2, to: 1000, whole: true, wanted: 'a count from 2 to 1,000' },
  }),
  hyperperiods: number(
    '--hyperperiods <n>',
    'the length of the long runs, on which convergence is judged (default: 8000)',
    { spare: true },
  ),
  threads,
  onProgress: callback,
} as const;

export const BENCH = {
  allocators: list('--allocator <file>', 'your own, in JavaScript, TypeScript or C; may be repeated', { spare: true }),
  filter: text('--filter <text>', 'only cases with this in their name, such as simd/mixed/27'),
  save: commandOnly('--save <file>', 'keep the run, for a later --against', { writes: 'json' }),
  against: text('--against <file-or-ref>', 'compare with a kept run or a git commit; exit 1 on a regression'),
  threshold: number('--threshold <percent>', 'the least slowdown that counts', { default: 10 }),
  format: {
    ...FORMATTED.format,
    choices: ['terminal', 'markdown', 'json', 'github-action'],
    default: 'terminal',
    help: 'of the output',
  },
  onWarning: callback,
  onProgress: callback,
} as const;

export const TRACE = {
  as: text('--as <kind>', 'what the file holds (default: throughput)', { spare: true, choices: MEASURED_KINDS }),
  signal: any('--signal <kind>', 'which signal to read (default: the CQI if there is one)', {
    choices: ['cqi', 'snrDb'],
  }),
  column: text('--column <name>', 'the column of measurements'),
  where,
  unit: text(
    '--unit <unit>',
    `of a rate, or of the bytes or bits in each row: ${Object.keys(TRACE_UNITS).join(', ')}; of an SNR: dB, linear`,
  ),
  scale: number('--scale <factor>', 'multiply every rate', { syntax: 'positive' }),
  timeColumn: text('--time-column <name>', 'the column that is the clock, several such as Date+Hour, or none'),
  durationColumn: text('--duration-column <name>', 'the column that says how long each row lasts, or none', {
    spare: true,
  }),
  timeUnit: text('--time-unit <unit>', 'of a clock or durations in plain numbers', {
    choices: Object.keys(TIME_UNITS) as TimeUnit[],
  }),
  stepSeconds: number('--step-seconds <seconds>', 'how long a row lasts, where there is no clock', {
    syntax: 'positive',
  }),
  interval: text('--interval <kind>', "whether a row's rate covers the interval starting or ending at its time", {
    choices: INTERVALS,
  }),
  dateOrder: text('--date-order <order>', 'for dates such as 01/02/2024', { choices: ['day-first', 'month-first'] }),
  merge: text('--merge <how>', 'what becomes of rows that have the same time', { spare: true, choices: MERGES }),
  order: text('--order <by>', "sort the rows by time, or keep the file's order", { spare: true, choices: ORDERS }),
  outage: object('--outage <column=value>', 'rows with this value had no service; may be repeated', {
    spare: true,
    syntax: 'marks',
  }),
  decimalMark,
  accept: list('--accept <column>', 'keep the reading despite a doubt about this column; may be repeated', {
    spare: true,
  }),
} as const;

export const FIT = {
  column: text('--column <name>', 'the column of scores'),
  rateColumn: text('--rate-column <name>', 'the column of bitrates'),
  unit: text('--unit <unit>', 'of the bitrates, where the header does not say', { syntax: 'rateUnit' }),
  offsetMbps: any('--offset <mbps>', 'hold the offset here, or "free" to fit it (default: 0.1)', {
    syntax: 'numberOrFree',
  }),
  where,
  decimalMark,
  onWarning: callback,
} as const;

/** Each command's options, in the order of its help. */
export const COMMAND_OPTIONS = {
  compare: { ...SCENARIO, ...COMPARE, ...SOLVER, ...FORMATTED, ...latexFor('study', 'comparison'), baseline, figures },
  frontier: {
    ...SCENARIO,
    ...FRONTIER,
    figures,
    ...SOLVER,
    ...FORMATTED,
    out: { ...FORMATTED.out, writes: 'table or chart' },
    ...latexFor('frontier'),
  },
  solve: { ...SCENARIO, ...SOLVE, ...SOLVER },
  verify: SCENARIO,
  simulate: { ...SCENARIO, ...SIMULATE },
  validate: { ...SCENARIO, ...VALIDATE, ...SOLVER },
  explain: { ...SCENARIO, ...EXPLAIN, figures, ...SOLVER },
  sweep: { ...SWEEP, ...latexFor('study'), ...JOBS, ...SLURM, json },
  table: {
    json,
    ...FORMATTED,
    ...latexFor('study'),
    baseline,
    figures,
    ...FIGURES,
    guarantee: judgedBy("the sweep's"),
  },
  suite: { ...SUITE, json, ...latexFor('suite'), figures, ...JOBS },
  reproduce: { ...REPRODUCE, json },
  bench: { ...BENCH, json },
  trace: { ...TRACE, json },
  fit: { ...FIT, json },
  record: { ...SCENARIO, out: { ...FORMATTED.out, writes: 'json' } },
  init: { force: { flag: '--force', help: 'replace the file if it exists' } },
  schema: {},
  serve: {},
} as const satisfies Record<string, OptionSpecs>;

export function isWithin(
  { from = -Infinity, above = -Infinity, to = Infinity, whole }: Range,
  value: unknown,
): boolean {
  return (
    typeof value === 'number' && value >= from && value > above && value <= to && (!whole || Number.isInteger(value))
  );
}

/** Refuses a value outside its option's limits, in the same words for a command and for the library. */
export function checkLimits(specs: OptionSpecs, values: Readonly<Record<string, unknown>>): void {
  for (const [name, { limits, spare, flag = name }] of Object.entries(specs)) {
    const given = values[name];
    if (!limits || given === undefined) continue;
    if ('wanted' in limits) {
      for (const value of Array.isArray(given) ? given : [given])
        if (!isWithin(limits, value))
          throw new InputError(`${flag.split(' ')[0]}: ${quote(value)} is out of range. Give ${limits.wanted}.`);
    } else if (given && !spare) oneOf(name, given as string, limits);
  }
}
