// The library's functions, each behind a check of its arguments. The commands call the unchecked ones.
// Everything that this file exports is public.
import { bench as uncheckedBench } from '../bench/bench.js';
import { compare as uncheckedCompare } from '../experiments/compare/compare.js';
import { explain as uncheckedExplain } from '../experiments/explain/explain.js';
import { frontier as uncheckedFrontier } from '../experiments/frontier/frontier.js';
import { reproduce as uncheckedReproduce } from '../experiments/reproduce/reproduce.js';
import { JSLP_STAND_IN } from '../experiments/rows/optima.js';
import { studyOf as uncheckedStudyOf } from '../experiments/study/study.js';
import { summarise as uncheckedSummarise } from '../experiments/study/summary.js';
import { validate as uncheckedValidate } from '../experiments/validate/validate.js';
import { loadPolicy as uncheckedLoadPolicy } from '../hosts/choices.js';
import { warnOfCall } from '../io/documents/earlier-calls.js';
import { verify as uncheckedVerify } from '../optimum/proof/verify.js';
import { solve as uncheckedSolve } from '../optimum/solve.js';
import { writeExplanationFigure as uncheckedWriteExplanationFigure } from '../report/charts/budget-chart.js';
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
import type { OptionSpecs } from './option-spec.js';
import * as specs from './options.js';

/** Puts these options first, where messages list the keys in another order than the command's help. */
function leading<Specs extends OptionSpecs>(all: Specs, ...names: readonly (keyof Specs)[]): OptionSpecs {
  return { ...Object.fromEntries(names.map((name) => [name, all[name]])), ...all };
}

const { FORMATS, LATEX } = specs;
const SOLVER = leading(specs.SOLVER, 'gap', 'method');
const JOBS = { out: specs.SWEEP.out, ...leading(specs.JOBS, 'threads', 'shard') };
const warnsOnly = optional({ onWarning: specs.FIGURES.onWarning });

/** For options whose function is given its format at `place`. */
function forLatex(place: number, check: Check): Check {
  return onlyWhen(check, Object.keys(LATEX), (args) => args[place] === 'latex', 'the format latex');
}

const comparing: Check = (caller, given, args) => {
  if (Object(given).solver === 'jslp') warnOfCall(`${caller}: solver:`, JSLP_STAND_IN, given);
  return tolerant({ ...SOLVER, ...specs.COMPARE })(caller, given, args);
};

export const bench: typeof uncheckedBench = checkedAsync(uncheckedBench, tolerant(leading(specs.BENCH, 'filter')));
export const compare: typeof uncheckedCompare = checkedAsync(uncheckedCompare, scenario, comparing);
export const frontier: typeof uncheckedFrontier = checkedAsync(
  uncheckedFrontier,
  scenario,
  optional({ ...SOLVER, ...specs.FRONTIER }),
);
export const reproduce: typeof uncheckedReproduce = checkedAsync(uncheckedReproduce, tolerant(specs.REPRODUCE));
export const validate: typeof uncheckedValidate = checkedAsync(
  uncheckedValidate,
  scenario,
  tolerant({ ...SOLVER, ...leading(specs.VALIDATE, 'policy', 'strict') }),
);
export const explain: typeof uncheckedExplain = checkedAsync(
  uncheckedExplain,
  scenario,
  optional({ ...SOLVER, ...specs.EXPLAIN }),
);
export const solve: typeof uncheckedSolve = checkedAsync(
  uncheckedSolve,
  scenario,
  tolerant({ ...SOLVER, ...leading(specs.SOLVE, 'sharing', 'guarantee', 'schedule', 'certificate', 'relax') }),
);
export const verify: typeof uncheckedVerify = checked(uncheckedVerify, scenario);
export const loadPolicy: typeof uncheckedLoadPolicy = checkedAsync(uncheckedLoadPolicy, path);
export const loadScenario: typeof uncheckedLoadScenario = checked(
  uncheckedLoadScenario,
  anything,
  tolerant(specs.SCENARIO),
);
export const record: typeof uncheckedRecord = checked(uncheckedRecord, scenario);
export const simulate: typeof uncheckedSimulate = checked(uncheckedSimulate, scenario, tolerant(specs.SIMULATE));
export const sweep: typeof uncheckedSweep = checkedAsync(
  uncheckedSweep,
  anything,
  withFolder(
    onlyWhen(
      tolerant({ ...JOBS, ...leading(specs.SWEEP, 'guarantee') }),
      ['latex'],
      ([, options]) => Boolean((options as { tables?: unknown }).tables),
      'tables: true',
    ),
  ),
);
export const suite: typeof uncheckedSuite = checkedAsync(
  uncheckedSuite,
  required(optional({ ...JOBS, ...specs.SUITE }), 'out'),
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
  required(tolerant(specs.SLURM), 'shards'),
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
  forLatex(2, tolerant({ details: { kind: 'flag' }, guarantee: specs.COMPARE.guarantee, ...LATEX })),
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
  warnsOnly,
);
export const writeExplanationFigure: typeof uncheckedWriteExplanationFigure = checkedAsync(
  uncheckedWriteExplanationFigure,
  resultOf('explain', 'stretches'),
  path,
  warnsOnly,
);
export const writeStudyFigures: typeof uncheckedWriteStudyFigures = checkedAsync(
  uncheckedWriteStudyFigures,
  study,
  path,
  optional(specs.FIGURES),
);
export const writeSuiteFigures: typeof uncheckedWriteSuiteFigures = checkedAsync(
  uncheckedWriteSuiteFigures,
  resultOf('suite', 'ranking'),
  path,
  warnsOnly,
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
  tolerant(
    leading(
      specs.TRACE,
      'column',
      'unit',
      'timeColumn',
      'timeUnit',
      'stepSeconds',
      'interval',
      'dateOrder',
      'scale',
      'durationColumn',
      'where',
      'as',
      'signal',
      'merge',
      'order',
      'outage',
      'accept',
    ),
  ),
) as typeof uncheckedDescribeTrace;
export const fitQuality: typeof uncheckedFitQuality = checked(
  uncheckedFitQuality,
  path,
  tolerant(leading(specs.FIT, 'column', 'rateColumn', 'unit', 'offsetMbps', 'decimalMark')),
);
