// The public library. Whatever is exported here is kept working in every later release, so add to it deliberately.

export type { QualityInput } from './allocator/allocate.js';
export { type Allocation, type AllocationRequest, allocate } from './allocator/allocate.js';
export type { KernelName } from './allocator/allocator.js';
export { Allocator, type AllocatorOptions } from './allocator/allocator.js';
export type { BenchOptions, BenchReport } from './bench/bench.js';
export type { CaseFacts, CaseLabel } from './bench/cases/case.js';
export type {
  Change as BenchChange,
  Evidence as BenchEvidence,
  Series as BenchSeries,
  Verdict as BenchVerdict,
} from './bench/gate/verdict.js';
export type { Compared } from './bench/git/repository.js';
export type { BenchResult, BenchRun, Excess, RoundResult } from './bench/results.js';
export type { OnRound } from './bench/timing/measure.js';
export type { SlicePlan } from './bench/timing/slices.js';
export {
  Environment,
  type EnvironmentOptions,
  type ResetOptions,
  type ResetResult,
  type StepInfo,
  type StepResult,
} from './environment/environment.js';
export type { Alone, OperatorAlone } from './experiments/compare/alone.js';
export type { CompareOptions, Comparison } from './experiments/compare/compare.js';
export type { Breakdown, BrokenGuarantee, CellLoss, PeriodRange, Stretch } from './experiments/explain/breakdown.js';
export type { ExplainOptions, Explanation } from './experiments/explain/explain.js';
export type { LadderOptions, Loss, Rung } from './experiments/explain/ladder.js';
export type { Frontier, FrontierOptions, FrontierPolicy } from './experiments/frontier/frontier.js';
export type { FrontierPoint } from './experiments/frontier/points.js';
export type { Forfeit } from './experiments/ranking/score.js';
export type {
  Standings,
  SuiteCell,
  SuiteRank,
  SuiteScenario,
  SuiteStandings,
} from './experiments/ranking/standings.js';
export type { Claim as PaperClaim } from './experiments/reproduce/claims.js';
export type { Finding as ClaimFinding } from './experiments/reproduce/evidence.js';
export type { Figure, Line, Panel, Plot } from './experiments/reproduce/figures.js';
export type { ReproduceOptions, Reproduction } from './experiments/reproduce/reproduce.js';
export type { Metric } from './experiments/rows/metrics.js';
export type { JudgedGuarantee } from './experiments/rows/optima.js';
export type { OptimumRow, PolicyCeiling, PolicyRow, Relations, Row, StatedOptimum } from './experiments/rows/rows.js';
export type { RunHeader } from './experiments/rows/run-header.js';
export type { Lapse, Run, Study, StudyHeader } from './experiments/study/study.js';
export type {
  CeilingSummary,
  OperatorSummary,
  Outcome,
  PairedDifference,
  PointSummary,
  RowSummary,
} from './experiments/study/summary.js';
export type { Check, ValidateOptions, Validation } from './experiments/validate/validate.js';
export type { Warn } from './io/files/read-text.js';
export { InputError } from './io/input-error.js';
export type { Machine } from './io/process/machine.js';
export type { DateOrder } from './io/tables/date-text.js';
export * from './library/functions.js';
export type { SolverName } from './lp/solver.js';
export type { Guarantee, GuaranteeKind } from './model/guarantee.js';
export type { Cell, Deployment, Network, SharingLimits } from './model/network.js';
export type { OperatorResult } from './model/operators.js';
export { type ProjectionRequest, project } from './model/project.js';
export type { Curve, DistortionQuality, LogQuality, QualityModel } from './model/quality.js';
export type { SharingTable } from './model/sharing.js';
export type { Blame } from './optimum/blame.js';
export type { Method } from './optimum/choice.js';
export type { Infeasibility, Threshold } from './optimum/infeasibility.js';
export type { SharingKind } from './optimum/problem/pose.js';
export type { Status } from './optimum/proof/bracket.js';
export type { Certificate } from './optimum/proof/certificate-schema.js';
export type { Claim, Verification } from './optimum/proof/verify.js';
export type { Optimum, Progress, ScheduleTable, SolveOptions, SolverOptions } from './optimum/solve.js';
export type { PolicySettings } from './policies/built-in-settings.js';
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
export type { PolicyChoice } from './policies/registry.js';
export { policyNames, registerPolicy } from './policies/registry.js';
export type { Variant } from './policies/variants.js';
export type { LatexOptions } from './report/latex/options.js';
export type { FigureOptions } from './report/study-figures.js';
export type { ComparisonLook, StudyFormat } from './report/study-formats.js';
export type { BenchFormat } from './report/tables/bench-table.js';
export { STARTER_SCENARIO } from './scenario/built-in/starter.js';
export type { LoadOptions } from './scenario/loading/load.js';
export type { Measured, Scenario, ScenarioCell } from './scenario/scenario.js';
export type { CellSettings, WrittenCell } from './scenario/schema/cell.js';
export type { CheckedCell, CheckedScenario, WrittenScenario } from './scenario/schema/scenario.js';
export { type ScenarioInput, scenarioJsonSchema } from './scenario/schema/scenario.js';
export type { PacketRecord } from './simulation/play-log.js';
export type { Rule } from './simulation/rule-inspector.js';
export type { ClientTotals, Scores } from './simulation/scorer.js';
export type { ClientResult, Hyperperiod, SimulateOptions, SimulationResult } from './simulation/simulate.js';
export type { Estimate } from './statistics/student.js';
export type { SuiteOptions, SuiteResult } from './suite/suite.js';
export type { Shard } from './sweep/jobs.js';
export type { JobCount, RunOptions } from './sweep/run.js';
export { type SweepInput, sweepJsonSchema } from './sweep/schema.js';
export type { SlurmScripts } from './sweep/slurm/scripts.js';
export type { SlurmOptions, SlurmSubmission } from './sweep/slurm/submit.js';
export type { SweepOptions, SweepResult } from './sweep/sweep.js';
export type { TraceDescription } from './traces/describe-throughput.js';
export type { MeasuredDescription, PreviewOptions } from './traces/describe-trace.js';
export type { FitOptions, QualityFit } from './traces/fit-quality.js';
export type { Doubt, ReadingKeys } from './traces/notes.js';
export type { Preview } from './traces/preview.js';
export type { SignalKind } from './traces/signal.js';
export type { MeasuredKind, Reading, Series, TableOptions, TimedOptions, TraceOptions, Where } from './traces/trace.js';
export type { RateUnit, SizeUnit, TimeUnit, TraceUnit } from './traces/units.js';
