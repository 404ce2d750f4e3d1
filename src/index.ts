// The public library. Whatever is exported here is kept working in every later release, so add to it deliberately.
export { type Allocation, type AllocationRequest, allocate } from './allocator/allocate.js';
export { Allocator, type AllocatorOptions } from './allocator/allocator.js';
export { type BenchOptions, type BenchReport, bench } from './bench/bench.js';
export {
  Environment,
  type EnvironmentOptions,
  type ResetOptions,
  type ResetResult,
  type StepInfo,
  type StepResult,
} from './environment/environment.js';
export { type CompareOptions, type Comparison, compare } from './experiments/compare/compare.js';
export { type Frontier, type FrontierOptions, type FrontierPolicy, frontier } from './experiments/frontier/frontier.js';
export type { FrontierPoint } from './experiments/frontier/points.js';
export { type ReproduceOptions, type Reproduction, reproduce } from './experiments/reproduce/reproduce.js';
export type { JudgedGuarantee } from './experiments/rows/optima.js';
export type { OptimumRow, PolicyRow, Row } from './experiments/rows/rows.js';
export { type Study, studyOf } from './experiments/study/study.js';
export { type PointSummary, summarise } from './experiments/study/summary.js';
export { type Check, type ValidateOptions, type Validation, validate } from './experiments/validate/validate.js';
export { InputError } from './io/input-error.js';
export type { Guarantee, GuaranteeKind } from './model/guarantee.js';
export { type ProjectionRequest, project } from './model/project.js';
export type { QualityModel } from './model/quality.js';
export type { SharingTable } from './model/sharing.js';
export type { Certificate } from './optimum/proof/certificate-schema.js';
export { type Claim, type Verification, verify } from './optimum/proof/verify.js';
export { type Optimum, type ScheduleTable, type SolveOptions, solve } from './optimum/solve.js';
export type {
  AllocatorClaim,
  CellPeriod,
  CellSummary,
  ExchangeReport,
  Policy,
  PolicyContext,
  PolicyDefinition,
  PolicyFile,
  PolicyParts,
  RaTerms,
  RunContext,
  SharingInput,
} from './policies/policy.js';
export { loadPolicy, policyNames, registerPolicy } from './policies/registry.js';
export { formatFrontier, writeFrontierFigure } from './report/frontier-formats.js';
export { writeReproduction } from './report/reproduction-report.js';
export { formatComparison, formatStudy, type StudyFormat } from './report/study-formats.js';
export { formatBench } from './report/tables/bench-table.js';
export { type LoadOptions, loadScenario } from './scenario/load.js';
export { record } from './scenario/record.js';
export type { Scenario } from './scenario/scenario.js';
export { type ScenarioInput, scenarioJsonSchema } from './scenario/schema/scenario.js';
export { STARTER_SCENARIO } from './scenario/starter.js';
export { type Hyperperiod, type SimulateOptions, type SimulationResult, simulate } from './simulation/simulate.js';
export { type SweepInput, sweepJsonSchema } from './sweep/schema.js';
export { type SlurmOptions, type SlurmSubmission, submitToSlurm } from './sweep/slurm.js';
export { openStudy } from './sweep/stored-study.js';
export { type SweepOptions, type SweepResult, sweep } from './sweep/sweep.js';
export { describeTrace, type TraceDescription } from './traces/describe-trace.js';
export { type FitOptions, fitQuality, type QualityFit } from './traces/fit-quality.js';
export type { TraceOptions } from './traces/trace.js';
