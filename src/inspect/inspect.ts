import * as z from 'zod';
import { STEPS } from '../formulation/variants.js';
import { nameWithVersion } from '../solvers/versions.js';
import { distinct } from '../support/arrays.js';
import { InputError } from '../support/errors.js';
import { strict, validate } from '../support/schema.js';
import {
  checkIteration,
  chooseCall,
  isPreparation,
  type KeptCall,
  keptLevel,
  readCall,
  unlessDamaged,
} from './call.js';
import { editNotes } from './edits.js';
import { iterationsOf } from './iterations.js';
import { openRun } from './open.js';
import { snapshotOf } from './snapshots.js';
import { stepOf } from './step.js';
import { checkUser, type Filter, userFilter } from './subjects.js';
import type { InspectedIteration, InspectOptions, KeptRun, RunInspection, Session, StepInspection } from './types.js';

const optionsSchema = strict({
  iteration: z.number().int().min(0),
  step: z.enum(STEPS),
  call: z.number().int().min(1),
  user: z.string(),
  all: z.boolean(),
}).partial();

/** Opens a run, and refuses options that do not fit it. */
export function openFor(folder: string, options: InspectOptions): KeptRun {
  const { iteration, step, call, user } = validate(optionsSchema, options, 'options');
  if (call !== undefined && step === undefined) throw new InputError('--call needs --step');
  const run = openRun(folder);
  if (user !== undefined) checkUser(run, user);
  if (iteration !== undefined && step === undefined) checkIteration(run, iteration);
  return run;
}

/** The iterations of a run folder or, with `step`, one model beside its solution. Needs no solver. */
export function inspectRun(folder: string, options: InspectOptions = {}): RunInspection | StepInspection {
  const run = openFor(folder, options);
  if (options.step === undefined) return overviewOf(run, options);
  const call = chooseCall(run, options);
  const kept = readCall(run, call);
  const level = call === keptLevel(run, call.iteration) ? kept : undefined;
  const outcome = isPreparation(call) ? undefined : outcomeOf(run, call.iteration, options.user, level);
  const shown = stepOf(run, call, kept, { wanted: userFilter(run.legend, options.user), all: options.all });
  // The outcome rests on step 4 too.
  const edits = editNotes(run, distinct([call, keptLevel(run, call.iteration) ?? call]));
  return { ...shown, notes: [...edits, ...shown.notes], outcome };
}

function overviewOf(run: KeptRun, { iteration, user }: InspectOptions): RunInspection {
  const { status, message, community, variant, objective, flows, solver } = run.record;
  const iterations =
    iteration === undefined
      ? iterationsOf(run)
          .map((each) => narrowed(each, user))
          .filter(({ sessions }) => user === undefined || sessions.length > 0)
      : [outcomeOf(run, iteration, user) ?? []].flat();
  const shown = new Set(iteration === undefined ? iterations.map((each) => each.iteration) : [iteration]);
  const calls = run.calls.filter((call) => (iteration ?? user) === undefined || shown.has(call.iteration));
  const edits = editNotes(run, calls);
  return {
    status,
    message,
    community: community.name,
    unit: run.unit,
    variant,
    objective,
    flows,
    solver: nameWithVersion(solver),
    sessions: community.sessions,
    iterations,
    calls,
    edits: edits.length > 0 ? edits : undefined,
  };
}

/** How one iteration ended, and why. `level` is its step 4, if that has been read already. */
function outcomeOf(run: KeptRun, iteration: number, user?: string, level?: KeptCall): InspectedIteration | undefined {
  const ended = iterationsOf(run, iteration).find((each) => each.iteration === iteration);
  if (!ended) return undefined;
  const call = keptLevel(run, iteration);
  const kept = level ?? (call && unlessDamaged(() => readCall(run, call)));
  const wanted: Filter = (block) => () => ['upload', 'download', 'total'].includes(block.name);
  return narrowed({ ...ended, holds: call && kept && snapshotOf(run, call, kept, { wanted }, ended).holds }, user);
}

function narrowed(ended: InspectedIteration, user?: string): InspectedIteration {
  if (user === undefined) return ended;
  const own = <Item extends { sessions: Session[] }>(item: Item): Item => ({
    ...item,
    sessions: item.sessions.filter((session) => session.user === user),
  });
  return { ...own(ended), holds: ended.holds?.map(own).filter(({ sessions }) => sessions.length > 0) };
}
