// The library's functions, each behind a check of its arguments. The commands check their own flags and call past these.
import { bench as uncheckedBench } from '../bench/bench.js';
import { compare as uncheckedCompare } from '../experiments/compare/compare.js';
import { frontier as uncheckedFrontier } from '../experiments/frontier/frontier.js';
import { reproduce as uncheckedReproduce } from '../experiments/reproduce/reproduce.js';
import { JSLP_STAND_IN, JUDGED_GUARANTEES } from '../experiments/rows/optima.js';
import { studyOf as uncheckedStudyOf } from '../experiments/study/study.js';
import { summarise as uncheckedSummarise } from '../experiments/study/summary.js';
import { validate as uncheckedValidate } from '../experiments/validate/validate.js';
import { loadPolicy as uncheckedLoadPolicy } from '../hosts/choices.js';
import { spare, spareChoice, warnOfCall } from '../io/documents/earlier-calls.js';
import { verify as uncheckedVerify } from '../optimum/proof/verify.js';
import { solve as uncheckedSolve } from '../optimum/solve.js';
import {
  formatFrontier as uncheckedFormatFrontier,
  writeFrontierFigure as uncheckedWriteFrontierFigure,
} from '../report/frontier-formats.js';
import { writeReproduction as uncheckedWriteReproduction } from '../report/reproduction-report.js';
import { writeStudyFigures as uncheckedWriteStudyFigures } from '../report/study-figures.js';
import {
  formatComparison as uncheckedFormatComparison,
  formatStudy as uncheckedFormatStudy,
} from '../report/study-formats.js';
import {
  formatSuite as uncheckedFormatSuite,
  writeSuiteFigures as uncheckedWriteSuiteFigures,
} from '../report/suite-report.js';
import { formatBench as uncheckedFormatBench } from '../report/tables/bench-table.js';
import { loadScenario as uncheckedLoadScenario } from '../scenario/loading/load.js';
import { record as uncheckedRecord } from '../scenario/workload/record.js';
import { simulate as uncheckedSimulate } from '../simulation/simulate.js';
import { suite as uncheckedSuite } from '../suite/suite.js';
import { submitToSlurm as uncheckedSubmitToSlurm } from '../sweep/slurm/submit.js';
import { openStudy as uncheckedOpenStudy } from '../sweep/stored-study.js';
import { sweep as uncheckedSweep } from '../sweep/sweep.js';
import { describeTrace as uncheckedDescribeTrace } from '../traces/describe-trace.js';
import { fitQuality as uncheckedFitQuality } from '../traces/fit-quality.js';
import {
  anything,
  type Check,
  checked,
  checkedAsync,
  comparisons,
  format,
  onlyWhen,
  optional,
  path,
  required,
  resultOf,
  scenario,
  study,
  tolerant,
  withFolder,
} from './arguments.js';

const SOLVER = {
  gap: 'number',
  method: 'text',
  solver: 'text',
  timeLimit: 'number',
  threads: 'number',
  onProgress: 'function',
} as const;
const TOLD = { onWarning: 'function', onProgress: 'function' } as const;
const JOBS = {
  out: 'text',
  threads: 'number',
  shard: 'object',
  dryRun: 'flag',
  merge: 'list',
  gather: 'text',
  ...TOLD,
} as const;
const LATEX = { columns: 'list', fullWidth: 'flag', caption: 'text', label: 'text' } as const;
const FORMATS = ['terminal', 'markdown', 'csv', 'json', 'latex', 'html'];

// The functions of the first release take `tolerant` options, among which those that came later are spare.
const FIRST_SOLVER = {
  ...SOLVER,
  threads: {
    wanted: 'a whole number from 1 up',
    accepts: (value: unknown): boolean => Number.isInteger(value) && Number(value) >= 1,
  },
};
const JUDGED = spareChoice(JUDGED_GUARANTEES);

/** For options whose function is given its format at `place`. */
function forLatex(place: number, check: Check): Check {
  return onlyWhen(check, Object.keys(LATEX), (words) => words[place] === 'latex', 'the format latex');
}

const comparing: Check = (caller, given, words) => {
  if (Object(given).solver === 'jslp') warnOfCall(`${caller}: solver:`, JSLP_STAND_IN, given);
  return tolerant({ ...FIRST_SOLVER, policies: 'list', guarantee: JUDGED, matched: 'flag' })(caller, given, words);
};

export const bench: typeof uncheckedBench = checkedAsync(
  uncheckedBench,
  tolerant({ filter: 'text', allocators: spare('list'), against: 'text', threshold: 'number', ...TOLD }),
);
export const compare: typeof uncheckedCompare = checkedAsync(uncheckedCompare, scenario, comparing);
export const frontier: typeof uncheckedFrontier = checkedAsync(
  uncheckedFrontier,
  scenario,
  optional({ ...SOLVER, policies: 'list', missRates: 'list' }),
);
export const reproduce: typeof uncheckedReproduce = checkedAsync(
  uncheckedReproduce,
  tolerant({ seeds: 'number', hyperperiods: spare('number'), threads: 'number', onProgress: 'function' }),
);
export const validate: typeof uncheckedValidate = checkedAsync(
  uncheckedValidate,
  scenario,
  tolerant({ ...FIRST_SOLVER, policy: 'any', strict: 'flag', guarantee: JUDGED }),
);
export const solve: typeof uncheckedSolve = checkedAsync(
  uncheckedSolve,
  scenario,
  tolerant({
    ...FIRST_SOLVER,
    sharing: 'any',
    guarantee: 'text',
    schedule: 'flag',
    certificate: spare('flag'),
    relax: 'flag',
    exportTo: 'text',
    signal: 'object',
  }),
);
export const verify: typeof uncheckedVerify = checked(uncheckedVerify, scenario);
export const loadPolicy: typeof uncheckedLoadPolicy = checkedAsync(uncheckedLoadPolicy, path);
export const loadScenario: typeof uncheckedLoadScenario = checked(
  uncheckedLoadScenario,
  anything,
  tolerant({ seed: 'number', periods: 'number', set: 'object', folder: 'text', onWarning: 'function' }),
);
export const record: typeof uncheckedRecord = checked(uncheckedRecord, scenario);
export const simulate: typeof uncheckedSimulate = checked(
  uncheckedSimulate,
  scenario,
  tolerant({
    policy: 'any',
    listHyperperiods: 'flag',
    onHyperperiod: 'function',
    schedule: spare('flag'),
    onPacket: 'function',
  }),
);
export const sweep: typeof uncheckedSweep = checkedAsync(
  uncheckedSweep,
  anything,
  withFolder(
    onlyWhen(
      tolerant({
        ...JOBS,
        gather: spareChoice(['only', 'never']),
        guarantee: JUDGED,
        tables: spare('flag'),
        latex: spare('object'),
      }),
      ['latex'],
      ([, options]) => Boolean((options as { tables?: unknown }).tables),
      'tables: true',
    ),
  ),
);
export const suite: typeof uncheckedSuite = checkedAsync(
  uncheckedSuite,
  required(optional({ ...JOBS, policies: 'list', set: 'object', timeLimit: 'number' }), 'out'),
);
export const formatSuite: typeof uncheckedFormatSuite = checkedAsync(
  uncheckedFormatSuite,
  resultOf('suite', 'ranking'),
  format(FORMATS),
  forLatex(1, optional(LATEX)),
);
export const submitToSlurm: typeof uncheckedSubmitToSlurm = checked(
  uncheckedSubmitToSlurm,
  path,
  path,
  required(
    tolerant({
      shards: 'number',
      threads: 'number',
      sbatchArguments: 'list',
      submit: 'flag',
      guarantee: JUDGED,
      onWarning: 'function',
    }),
    'shards',
  ),
);
export const openStudy: typeof uncheckedOpenStudy = checked(uncheckedOpenStudy, path);
export const studyOf: typeof uncheckedStudyOf = checked(uncheckedStudyOf, scenario, comparisons);
export const summarise: typeof uncheckedSummarise = checked(uncheckedSummarise, study);
export const formatStudy: typeof uncheckedFormatStudy = checkedAsync(
  uncheckedFormatStudy,
  study,
  format(FORMATS),
  anything,
  forLatex(1, tolerant(LATEX)),
);
export const formatComparison: typeof uncheckedFormatComparison = checkedAsync(
  uncheckedFormatComparison,
  scenario,
  resultOf('compare', 'rows'),
  format(FORMATS),
  forLatex(2, tolerant({ details: 'flag', ...LATEX })),
);
export const formatFrontier: typeof uncheckedFormatFrontier = checkedAsync(
  uncheckedFormatFrontier,
  resultOf('frontier', 'points'),
  format([...FORMATS, 'svg']),
  forLatex(1, optional(LATEX)),
);
export const writeFrontierFigure: typeof uncheckedWriteFrontierFigure = checkedAsync(
  uncheckedWriteFrontierFigure,
  resultOf('frontier', 'points'),
  path,
  optional({ onWarning: 'function' }),
);
export const writeStudyFigures: typeof uncheckedWriteStudyFigures = checkedAsync(
  uncheckedWriteStudyFigures,
  study,
  path,
  optional({ allPoints: 'flag', onWarning: 'function' }),
);
export const writeSuiteFigures: typeof uncheckedWriteSuiteFigures = checkedAsync(
  uncheckedWriteSuiteFigures,
  resultOf('suite', 'ranking'),
  path,
  optional({ onWarning: 'function' }),
);
export const writeReproduction: typeof uncheckedWriteReproduction = checkedAsync(
  uncheckedWriteReproduction,
  resultOf('reproduce', 'figures'),
  path,
);
export const formatBench: typeof uncheckedFormatBench = checked(
  uncheckedFormatBench,
  resultOf('bench', 'results'),
  format(['terminal', 'markdown', 'latex', 'json', 'github-action']),
);
export const describeTrace = checked(
  uncheckedDescribeTrace,
  path,
  tolerant({
    column: 'text',
    unit: 'text',
    timeColumn: 'text',
    timeUnit: 'text',
    stepSeconds: 'number',
    interval: 'text',
    dateOrder: 'text',
    scale: 'number',
    durationColumn: spare('text'),
    where: spare('object'),
    as: spare('text'),
    signal: 'any',
    merge: spare('text'),
    order: spare('text'),
    outage: spare('object'),
    accept: spare('list'),
    decimalMark: spare('text'),
  }),
) as typeof uncheckedDescribeTrace;
export const fitQuality: typeof uncheckedFitQuality = checked(
  uncheckedFitQuality,
  path,
  tolerant({
    column: 'text',
    rateColumn: 'text',
    unit: 'text',
    offsetMbps: 'any',
    decimalMark: spare('text'),
    where: spare('object'),
    onWarning: 'function',
  }),
);
