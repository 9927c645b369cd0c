import { type Explanation, explainUser, type FloorLimit, type Limit } from './exact/explain.js';
import { type EmitOptions, emitModel } from './emit/emit.js';
import type { Check } from './check/compare.js';
import type { RunRecord } from './run/record.js';
import { solveCommunity, type SolveOptions } from './run/solve.js';
import { verifyAllocation, type VerifyOptions } from './check/verify.js';
import { parseAllocation } from './community/allocation.js';
import { parseCommunity } from './community/json/read.js';
import type { Allocation, Community } from './community/types.js';
import { exactAnswer, type ExactOptions, type ExactResult } from './exact/answer.js';
import type { ObjectiveOptions } from './exact/options.js';
import type { Objective } from './community/objective.js';
import type { InspectionPage } from './report/inspect/page.js';
import type { Report, ReportOptions } from './report/write.js';
import type { CompareOptions, Comparison } from './race/compare.js';
import type { TuneOptions, TuningOutcome } from './race/tune.js';
import type { AgainstOptions, Agreement } from './reproduce/agreement.js';
import type { ReproduceOptions } from './reproduce/reproduce.js';
import type { EmitSetOptions, EmittedSet } from './emit/set.js';
import type {
  InspectOptions,
  ModelSolution,
  RunInspection,
  SolveModelOptions,
  StepInspection,
} from './inspect/types.js';

export { readAllocation } from './community/allocation.js';
export { readCommunity, writeCommunity } from './community/files.js';
export { generate } from './community/generate.js';
export { batchStatus, runBatch } from './experiment/batch.js';
export { previewBatch } from './experiment/preview.js';
export { type ResumeOptions, resumeRun as resume } from './run/resume.js';
export { InputError, WorkError } from './support/errors.js';

export type {
  Allocation,
  Check,
  Community,
  EmitOptions,
  ExactOptions,
  ExactResult,
  Explanation,
  FloorLimit,
  Limit,
  ObjectiveOptions,
  InspectionPage,
  Report,
  ReportOptions,
  RunRecord,
  SolveOptions,
  VerifyOptions,
};
export type { Settings } from './run/settings.js';
export type * from './inspect/types.js';
export type { EmitSetOptions, EmittedSet, SetModel } from './emit/set.js';
export type { Progress } from './run/progress.js';
export type * from './formulation/switch.js';
export type * from './formulation/method.js';
export type { FlowColumns, FlowEditor, FlowModel, FlowRows } from './formulation/flow-model.js';
export type { AllocationOptions } from './community/allocation.js';
export type { CommunityOptions } from './community/files.js';
export type { Recipe } from './community/generate.js';
export type { SessionRate, Torrent, User } from './community/types.js';
export type { Preview } from './experiment/preview.js';
export type { BatchOptions } from './experiment/batch.js';
export type { BatchProgress, BatchSummary } from './experiment/progress.js';
export type { CompareOptions, Comparison, TuneOptions, TuningOutcome };
export type { AgainstOptions, Agreement, ReproduceOptions };
export type { Counts } from './experiment/outcome.js';
export type { Result } from './experiment/types.js';
export type { ReadOptions, UnitOptions } from './support/input.js';

// A program's data has been through no reader, so each of these validates it first.

/** Runs the algorithm on a solver and checks the answer. Bad input throws; a run that fails has its `status`. */
export async function solve(community: Community, options?: SolveOptions): Promise<RunRecord> {
  return solveCommunity(parseCommunity(community), options);
}

/** The right allocation, by default the max-min fair one, with no solver; with `transfers`, also who uploads to whom. */
export function exact(community: Community, options?: ExactOptions & { objective?: 'fair' }): ExactResult;
export function exact(community: Community, options?: ExactOptions): ExactResult<Objective>;
export function exact(community: Community, options?: ExactOptions): ExactResult<Objective> {
  return exactAnswer(parseCommunity(community), options);
}

/** Whether an allocation is feasible and right. */
export async function verify(community: Community, allocation: Allocation, options?: VerifyOptions): Promise<Check> {
  return verifyAllocation(parseCommunity(community), parseAllocation(allocation), options);
}

type AnyExplanation = Explanation<Limit | FloorLimit>;

/** Why each of a user's sessions has its rate, by default under the objective `fair`. */
export function explain(community: Community, user: string): Explanation;
export function explain(community: Community, user: string, options?: ObjectiveOptions): AnyExplanation;
export function explain(community: Community, user: string, options?: ObjectiveOptions): AnyExplanation {
  return explainUser(parseCommunity(community), user, options);
}

/** Writes one step's model, and returns its files. */
export async function emit(community: Community, options: EmitOptions): Promise<string[]> {
  return emitModel(parseCommunity(community), options);
}

/** Writes a folder of models with known optima, their manifest and a .solu file. */
export async function emitSet(community: Community, options: EmitSetOptions): Promise<EmittedSet> {
  return (await import('./emit/set.js')).emitModelSet(parseCommunity(community), options);
}

/** Solves one LP, MPS or NL file, and compares its optimum with the one in its header. */
export async function solveModel(file: string, options?: SolveModelOptions): Promise<ModelSolution> {
  return (await import('./inspect/solve-model.js')).solveModelFile(file, options);
}

/** A run folder's iterations or, with `step`, one model beside its solution. Needs no solver. */
export function inspect(folder: string, options?: InspectOptions & { step?: undefined }): Promise<RunInspection>;
export function inspect(
  folder: string,
  options: InspectOptions & Required<Pick<InspectOptions, 'step'>>,
): Promise<StepInspection>;
export function inspect(folder: string, options?: InspectOptions): Promise<RunInspection | StepInspection>;
export async function inspect(folder: string, options?: InspectOptions): Promise<RunInspection | StepInspection> {
  return (await import('./inspect/inspect.js')).inspectRun(folder, options);
}

/** Writes one offline page that steps through a run. */
export async function inspectPage(folder: string, file: string, options?: InspectOptions): Promise<InspectionPage> {
  return (await import('./report/inspect/page.js')).writeInspectionPage(folder, file, options);
}

/** Writes the report on a batch's or a run's folder, or on several batches as one. */
export async function report(folder: string | readonly string[], options?: ReportOptions): Promise<Report> {
  // The chart library takes a second to load, which other callers should not pay.
  return (await import('./report/write.js')).writeReport(folder, options);
}

/** Makes a fixed part of the published calls again, and says whether the ratios of their times agree. */
export async function reproduce(options?: ReproduceOptions): Promise<Agreement> {
  return (await import('./reproduce/reproduce.js')).reproduce(options);
}

/** Says the same of any batches or archives, on the runs and calls that they share with those in `against`. */
export async function reportAgainst(
  folder: string | readonly string[],
  against: string,
  options?: AgainstOptions,
): Promise<Agreement> {
  return (await import('./reproduce/agreement.js')).reportAgainst(folder, against, options);
}

/** Races two solvers, each named as in `highs:solver=ipm`, until it is clear which is faster or the budget ends. */
export async function compare(base: string, candidate: string, options?: CompareOptions): Promise<Comparison> {
  return (await import('./race/compare.js')).compare(base, candidate, options);
}

/** Finds a solver's fastest options for each kind of call, and writes them as a solver configuration. */
export async function tune(solver: string, options: TuneOptions): Promise<TuningOutcome> {
  return (await import('./race/tune.js')).tune(solver, options);
}
