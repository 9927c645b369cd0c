import { unitHeading } from '../../community/unit-label.js';
import { describeKept, isPreparation } from '../../inspect/call.js';
import type {
  Comparison,
  FixedSession,
  InspectedCall,
  InspectedIteration,
  InspectOptions,
  ModelSolution,
  RunInspection,
  StepInspection,
} from '../../inspect/types.js';
import { aligned, counted, duration, grouped, printable, quote, rounded } from '../../support/words.js';
import { type StepTable, stepTables } from './tables.js';
import { amount, figure, flowsText, holdText, meansOf, REPAIRS, sessionText, some, STEP_TITLES } from './words.js';

/** How many items of a family are printed, and how many sessions in a line of the list. */
const FOLD = 8;
const FEW = 4;

export function inspectionText(inspection: RunInspection | StepInspection, options: InspectOptions): string {
  const parts = 'rows' in inspection ? stepText(inspection, options) : runText(inspection, options);
  return parts.filter(Boolean).join('\n\n');
}

function runText(run: RunInspection, { iteration, user, all }: InspectOptions): string[] {
  const { status, community, unit, variant, objective, flows, solver, iterations, calls } = run;
  const head = ['iteration', unitHeading('level', unit), 'fixed', 'by', 'time', 'guard', 'sessions'];
  const table = iterations.map((each) => [
    String(each.iteration),
    figure(each.level),
    String(each.fixed),
    meansOf(each, variant),
    duration(each.seconds),
    each.guardSeconds > 0 ? duration(each.guardSeconds) : '',
    whoOf(each, all ? Infinity : iteration !== undefined || user !== undefined ? FOLD : FEW),
  ]);
  const ended = new Set(iterations.map((each) => each.iteration));
  const others = calls.filter((call) => iteration !== undefined || isPreparation(call) || !ended.has(call.iteration));
  const discarded = iterations.findLast((each) => each.discarded);
  const notes = [
    ...(run.edits ?? []),
    ...iterations.flatMap((each) => holdsText(each, all)),
    ...iterations.map((each) => each.repair && `Iteration ${each.iteration}: ${REPAIRS[each.repair]}.`),
    discarded &&
      `The rates up to iteration ${discarded.iteration} are the fair ones, and were set aside for the floor.`,
    user !== undefined && iterations.length === 0 && `No iteration fixed a session of ${quote(user)}.`,
    calls.some(({ kept }) => !kept) &&
      (iteration === undefined && user === undefined
        ? `Files were not kept. ${describeKept(calls)}`
        : 'Files were not kept.'),
    run.message &&
      `${status === 'unrecorded' ? 'Only the calls are known' : `The run ended as ${status}`}: ${run.message.split('\n', 1)[0]}`,
  ];
  return [
    printable(`${status}: ${community}, variant ${variant}, objective ${objective}${flowsText(flows)}, on ${solver}`),
    table.length > 0 ? aligned([head, ...table]) : '',
    others.length > 0 ? callsText(others) : '',
    lines(notes),
  ];
}

function callsText(calls: InspectedCall[]): string {
  return aligned([
    ['iteration', 'step', 'status', 'time', 'files'],
    ...calls.map((call) => [
      String(call.iteration),
      call.step + (call.calls > 1 ? `, call ${call.call}` : ''),
      call.status ?? '?',
      call.seconds === undefined ? '?' : duration(call.seconds),
      call.kept ? call.folder : 'not kept',
    ]),
  ]);
}

function whoOf({ sessions, uncertain, by }: InspectedIteration, most: number): string {
  if (uncertain && sessions.length === 0) return 'not known without the files';
  const text = (session: FixedSession): string =>
    sessionText(session) + (by === 'shares' && session.rate !== undefined ? `=${figure(session.rate)}` : '');
  return `${uncertain ? 'among ' : ''}${some(sessions, most, text)}`;
}

function holdsText({ holds = [] }: InspectedIteration, all?: boolean): string[] {
  const most = all ? Infinity : FOLD;
  const texts = holds
    .slice(0, most)
    .map((hold) => `Stuck ${some(hold.sessions, most, sessionText)}: ${holdText(hold, most)}`);
  return holds.length > most
    ? [...texts, `… ${counted(holds.length - most, 'more reason')}; --all unfolds them.`]
    : texts;
}

function stepText(step: StepInspection, { user, all }: InspectOptions): string[] {
  const { outcome, unit, objectiveValue } = step;
  const most = all ? Infinity : FOLD;
  const which = step.calls > 1 ? `, call ${step.call} of ${step.calls}` : '';
  const who = outcome && whoOf(outcome, most);
  const tables = stepTables(step, most);
  const head = lines([
    `Iteration ${step.iteration}, ${step.step} (${STEP_TITLES[step.step]})${which}: ${step.status ?? 'no answer'} on ${step.solver}, files in ${step.folder}`,
    `Maximise ${step.maximises}${objectiveValue === undefined ? '' : `: ${figure(objectiveValue)}`}`,
    outcome &&
      `This iteration has the level ${amount(outcome.level, unit)}, and fixed ${counted(outcome.fixed, 'session')} by ${meansOf(outcome, step.variant)}${who ? `: ${who}` : '.'}`,
    ...(outcome ? holdsText(outcome, all) : []),
    ...viewNotes(step, tables, user),
  ]);
  return [head, ...tablesText(tables)];
}

/** The answer of `solve-model`. */
export function solutionText(solution: ModelSolution, { user, all }: InspectOptions): string {
  const { file, step, iteration, status, solver, seconds, maximises, minimises, objective, before } = solution;
  const { bound, gap } = solution;
  // A step's last digits are only the floor's slack.
  const value = (number: number): string => (step || Math.abs(number) >= 1e10 ? figure(number) : rounded(number, 10));
  // Without values, the tables would only repeat the file.
  const tables = objective === undefined ? [] : stepTables(solution, all ? Infinity : FOLD);
  const place = step ? `, ${iteration ? `iteration ${iteration}, ` : ''}${step} (${STEP_TITLES[step]})` : '';
  const head = lines([
    `${file}${place}: ${status} on ${solver}, in ${duration(seconds)}`,
    `${maximises === undefined ? `Minimise ${minimises}` : `Maximise ${maximises}`}${objective === undefined ? '' : `: ${value(objective)}`}`,
    bound !== undefined &&
      `No point is better than the bound ${value(bound)}${gap === undefined ? '' : `, so the gap is ${rounded(100 * gap, 3)}%`}.`,
    before ? comparisonText(before) : step && "The file's header gives no optimum to compare with.",
    ...viewNotes(solution, tables, objective === undefined ? undefined : user),
  ]);
  return [head, ...tablesText(tables)].filter(Boolean).join('\n\n');
}

function comparisonText({ source, optimum, relation, difference }: Comparison): string {
  const whose = `the ${source}'s ${relation === 'exactly' ? 'optimum' : `${relation === 'at most' ? 'upper' : 'lower'} bound`}`;
  if (difference === undefined) return `Before any edit, ${whose} was ${figure(optimum)}.`;
  if (difference === 0) return `That is the same as ${whose}, ${figure(optimum)}.`;
  return `That is ${figure(Math.abs(difference))} ${difference < 0 ? 'below' : 'above'} ${whose}, ${figure(optimum)}.`;
}

function viewNotes({ unit, notes }: StepInspection | ModelSolution, tables: StepTable[], user?: string): string[] {
  const filtered = `Only the rows and columns of ${quote(user ?? '')} are shown${tables.length > 0 ? '.' : ', and there are none.'}`;
  return [
    ...(user === undefined ? [] : [filtered]),
    ...(unit ? [`Rates and capacities are in ${unit}.`] : []),
    ...notes,
  ];
}

function tablesText(tables: StepTable[]): string[] {
  const texts = tables.map(({ title, head, families }) =>
    aligned([
      [title, ...head],
      ...families.flatMap(({ name, lines, more }) =>
        more > 0 ? [...lines, [`… ${grouped(more)} more ${name}`]] : lines,
      ),
    ]),
  );
  const folded = tables.some(({ families }) => families.some(({ more }) => more > 0));
  return [...texts, folded ? 'Long families are folded; --all unfolds them.' : ''];
}

function lines(texts: (string | false | undefined)[]): string {
  return texts.flatMap((text) => (text ? printable(text) : [])).join('\n');
}
