import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checksumFile, matchesChecksum } from '../formats/checksum.js';
import { readModel } from '../formats/read/model.js';
import { countOf, hasIntegers } from '../model/blocks.js';
import type { Model } from '../model/types.js';
import { adapters } from '../solvers/adapters/index.js';
import type { AdapterName, Answer } from '../solvers/types.js';
import { distinct } from '../support/arrays.js';
import { InputError, WorkError } from '../support/errors.js';
import { unlessMissing } from '../support/files.js';
import { counted, quote } from '../support/words.js';
import { editedMessage, misfitOf, modelFileOf } from './edits.js';
import type { InspectedCall, InspectOptions, KeptRun } from './types.js';

/** A kept call: its model, and what its solver left, in the model's unit. */
export interface KeptCall extends Partial<Answer> {
  model: Model;
  /** Why the solver's files could not be read. */
  unreadable?: string;
}

/** Steps 1 and 2 are solved once in a run, and belong to no iteration. */
export function isPreparation({ step }: Pick<InspectOptions, 'step'>): boolean {
  return step === 'min-rate' || step === 'throughput';
}

export function checkIteration({ folder, calls }: KeptRun, iteration: number): void {
  const last = calls.at(-1)?.iteration ?? 0;
  if (iteration > last)
    throw new InputError(`${folder}: there is no iteration ${iteration}; the run has ${counted(last, 'iteration')}`);
}

/** The call that the options name. It is refused, with the reason, if it was not made or its files are gone. */
export function chooseCall(run: KeptRun, options: InspectOptions): InspectedCall {
  const { step = 'level', call } = options;
  const refuse = (cause: string): never => {
    throw new InputError(`${run.folder}: ${cause}`);
  };
  const ofStep = run.calls.filter((each) => each.step === step);
  const given = isPreparation(options) && (options.iteration ?? 0) <= 1 ? undefined : options.iteration;
  if (given !== undefined) checkIteration(run, given);
  const iteration = given ?? ofStep.at(0)?.iteration ?? refuse(`no iteration of this run has the step ${step}`);
  const calls = ofStep.filter((each) => each.iteration === iteration);
  if (calls.length === 0) {
    const ended = run.record.iterations.find((each) => each.iteration === iteration);
    const reason = ended?.by === 'presolve' && !isPreparation(options) ? ', since presolve fixed its sessions' : '';
    const steps = distinct(run.calls.filter((each) => each.iteration === iteration).map((each) => each.step));
    refuse(`iteration ${iteration} has no step ${step}${reason}; it has ${steps.join(', ') || 'none'}`);
  }
  const place = `step ${step} of iteration ${iteration}`;
  const chosen = calls.at((call ?? 0) - 1) ?? refuse(`there is no call ${call}: ${place} has ${calls.length}`);
  return chosen.kept ? chosen : refuse(`the files of ${place} were not kept. ${describeKept(run.calls)}`);
}

/** For a run of which some files are gone. */
export function describeKept(calls: readonly InspectedCall[]): string {
  const kept = distinct(calls.filter((call) => call.kept).map(({ iteration }) => iteration));
  const some = kept.length === 1 ? `those of iteration ${kept[0]} only` : `some of ${kept.length} iterations`;
  return `The folder has ${kept.length === 0 ? 'no model files' : some}; \`fairswarm solve --keep all\` keeps every one.`;
}

/** The call that gave an iteration its level, if its files are there. */
export function keptLevel({ calls }: KeptRun, iteration: number): InspectedCall | undefined {
  return calls.findLast((call) => call.iteration === iteration && call.step === 'level' && call.kept);
}

/** For a model that is only background: if it is damaged or edited, the rest is still shown. */
export function unlessDamaged<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Refuses a model that its checksum shows to be edited. */
export function readKeptModel(run: KeptRun, call: InspectedCall): Model {
  const file = modelFileOf(run, call);
  if (matchesChecksum(file) === false) throw new InputError(editedMessage(file));
  return readModel(file, run.record.format, call.step);
}

/** Refuses a model that is not the one that was solved. Runs of earlier releases have no checksums to tell that. */
export function readCall(run: KeptRun, call: InspectedCall): KeptCall {
  const model = readKeptModel(run, call);
  const file = modelFileOf(run, call);
  const solved = run.record.steps.at(run.calls.indexOf(call));
  if (solved && (countOf(model.rows) !== solved.rows || countOf(model.columns) !== solved.columns)) {
    const size = `${counted(solved.rows, 'row')} and ${counted(solved.columns, 'column')}`;
    throw new InputError(editedMessage(file, `that had ${size}`));
  }
  const kept = readAnswer(run, call, model);
  const checkable = solved?.status === 'optimal' && !existsSync(checksumFile(file));
  const misfit = checkable && kept.point && misfitOf(model, kept.point, kept.duals);
  if (misfit) throw new InputError(editedMessage(file, misfit));
  return kept;
}

function readAnswer(run: KeptRun, call: InspectedCall, model: Model): KeptCall {
  const { format } = run.record;
  const folder = join(run.folder, call.folder);
  const file = `model.${format}`;
  const adapter = adapters[adapterOf(run, folder)];
  const log = unlessMissing(() => readFileSync(join(folder, 'solver.log'), 'latin1')) ?? '';
  let unreadable: string | undefined;
  // Whether the solver was asked for duals is not recorded.
  for (const duals of hasIntegers(model) ? [false] : [true, false]) {
    try {
      const answer = adapter.read({ folder, file, format, model, options: {}, wants: { duals } }, log);
      if (answer.point?.some(Number.isNaN)) throw new WorkError('some of its values are no numbers');
      return { ...answer, model, duals: answer.duals?.every(Number.isFinite) ? answer.duals : undefined };
    } catch (error) {
      if (!(error instanceof WorkError)) throw error;
      unreadable = error.message;
    }
  }
  return { model, unreadable };
}

/** Where no record names the adapter, a file that only it writes does. GLPK has no such file. */
const MARKS: [string, AdapterName][] = [
  ['options.txt', 'highs'],
  ['solution.bin', 'cbc'],
  ['options.set', 'scip'],
];

function adapterOf({ record }: KeptRun, folder: string): AdapterName {
  const { adapter } = record.solver;
  const known = (text: string): text is AdapterName => Object.hasOwn(adapters, text);
  if (adapter === undefined) return MARKS.find(([file]) => existsSync(join(folder, file)))?.[1] ?? 'glpk';
  if (known(adapter)) return adapter;
  throw new InputError(`${folder}: the adapter ${quote(adapter)} needs a newer fairswarm`);
}
