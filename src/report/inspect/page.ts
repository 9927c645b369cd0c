import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join, sep } from 'node:path';
import { unitHeading } from '../../community/unit-label.js';
import { anonymousLine } from '../../experiment/anonymous.js';
import { chooseCall, describeKept } from '../../inspect/call.js';
import { editNotes } from '../../inspect/edits.js';
import { openFor } from '../../inspect/inspect.js';
import { iterationsOf, passesOf } from '../../inspect/iterations.js';
import { STAND_INS } from '../../inspect/step.js';
import type { InspectOptions, InspectedIteration, KeptRun } from '../../inspect/types.js';
import { runFilesIn } from '../../run/own-files.js';
import { nameWithVersion } from '../../solvers/versions.js';
import { InputError } from '../../support/errors.js';
import { writeText } from '../../support/files.js';
import { checkOutputs } from '../../support/outputs.js';
import { packagePath } from '../../support/package.js';
import { loadTemplates } from '../../support/templates.js';
import { counted, duration, grouped } from '../../support/words.js';
import { MOST_DRAWN, type Opening, type PageCalls, readCalls } from './page-calls.js';
import { slidesOf } from './slides.js';
import { figure, flowsText, meansOf } from './words.js';

/** Each comes after those that it imports. */
const SCRIPTS = ['dom', 'run', 'address', 'layout', 'picture', 'chart', 'reasons', 'model', 'main'];

export interface InspectionPage {
  file: string;
  /**
   * What the page draws when it opens: the whole community or, of a large one, the given user's neighbourhood or else
   * a summary with the sessions of one iteration at a time. On each, the reader can choose any user.
   */
  shows: 'whole' | 'neighbourhood' | 'summary';
  /** What it leaves out, and why. The page says so too. */
  notes: string[];
}

/** Writes one offline page that steps through a run. It opens at the iteration, step and user of the options. */
export function writeInspectionPage(folder: string, file: string, options: InspectOptions = {}): InspectionPage {
  if (file === '') throw new InputError('the page needs a file name');
  const run = openFor(folder, options);
  // Pages get published, and what a solver or an error says may name folders, the user and the host.
  const published = (line = ''): string =>
    anonymousLine(line.replaceAll(join(run.folder, sep), ''), hostname(), `${run.record.message} ${line}`);
  for (const call of run.calls) call.said = published(call.said);
  run.record.message = published(run.record.message);
  checkOutputs(runFilesIn(run.folder), { named: [file] });
  const { record, unit } = run;
  if (record.status === 'unrecorded') throw new InputError(`${folder}: no page can be made, since ${record.message}`);
  const call = options.step && chooseCall(run, options);
  const opening = { call, iteration: call?.iteration ?? options.iteration, user: options.user };
  const iterations = iterationsOf(run);
  const calls = readCalls(run, iterations, opening);
  const notes = notesOn(run, calls);

  const asset = (name: string): string => readFileSync(packagePath(`templates/inspect/${name}`), 'utf8');
  const script = SCRIPTS.map((name) => asset(`${name}.js`).replace(/^import [^;]*;\r?\n/gm, '')).join('\n');
  const hasStandIns = [...calls.byCall.values()].some(({ solution }) => solution?.model.notes.includes(STAND_INS));
  const html = loadTemplates()('inspect.html', {
    name: record.community.name,
    facts: `Variant ${record.variant}, objective ${record.objective}${flowsText(record.flows)}, on ${nameWithVersion(record.solver)}${unit ? `. Rates are in ${unit}` : ''}.`,
    notes: notes.map(published),
    picture: Boolean(calls.network.pools),
    pictureNote: hasStandIns && STAND_INS,
    users: calls.network.users,
    levelHeading: unitHeading('Level', unit),
    iterations: iterations.map((each) => ({
      iteration: each.iteration,
      level: figure(each.level),
      fixed: grouped(each.fixed),
      by: meansOf(each, record.variant) + (each.discarded ? ', set aside' : ''),
      time: duration(each.seconds),
    })),
    style: asset('style.css'),
    script,
    // A browser ends every line with a line feed before it takes the hash.
    hash: createHash('sha256').update(script.replaceAll('\r\n', '\n')).digest('base64'),
    data: JSON.stringify(dataOf(run, iterations, calls, opening)).replaceAll('<', '\\u003c'),
  });
  writeText(file, html);
  return { file, shows: calls.whole ? 'whole' : options.user === undefined ? 'summary' : 'neighbourhood', notes };
}

/** What the scripts in templates/inspect read. */
function dataOf(run: KeptRun, iterations: InspectedIteration[], calls: PageCalls, opening: Opening): object {
  const { byCall, network, store, whole } = calls;
  const { users, sessions, pools, userIndex, sessionIndex } = network;
  const sessionCount = run.record.community.sessions;
  const slides = slidesOf(run, iterations, calls);
  const start = slides.findIndex((slide) =>
    opening.call ? slide.call === opening.call : slide.iteration === (opening.iteration ?? -1),
  );
  const reasons = new Map([...byCall].flatMap(([call, { reasons }]) => (reasons ? [[call.iteration, reasons]] : [])));
  return {
    unit: run.unit,
    whole,
    start: Math.max(0, start),
    user: opening.user === undefined ? undefined : userIndex(opening.user),
    users,
    sessions,
    sessionCount,
    pools,
    slides: slides.map(({ call, stuck, ...slide }) => ({
      ...slide,
      call: call && run.calls.indexOf(call),
      stuck: stuck.map(sessionIndex),
    })),
    calls: run.calls.map((call) => ({
      ...byCall.get(call)?.solution,
      step: call.step,
      flags:
        call.kept && `--iteration ${call.iteration} --step ${call.step}${call.calls > 1 ? ` --call ${call.call}` : ''}`,
    })),
    passes: passesOf(iterations, sessionCount).map((pass) =>
      pass.map(({ iteration, level, fixed, by, uncertain, sessions }) => ({
        iteration,
        uncertain: uncertain && { count: fixed, rate: by === 'shares' ? null : level },
        sessions: sessions.map(sessionIndex),
        rates: sessions.map(({ rate }) => (rate === undefined ? null : Number(figure(rate)))),
        reasons: reasons.get(iteration),
      })),
    ),
    texts: store.texts,
    lines: store.lines,
    parts: store.parts,
  };
}

function notesOn(run: KeptRun, { byCall, network, whole, errors }: PageCalls): string[] {
  const { record, calls } = run;
  const kept = calls.filter((call) => call.kept).length;
  const shown = [...byCall.values()].filter(({ solution }) => solution).length;
  const size = `${counted(record.community.sessions, 'session')} and ${counted(network.participants ?? 0, 'user')}`;
  return [
    !whole &&
      network.pools &&
      `With ${size} taking part, this run is too large to draw whole: the limit is ${MOST_DRAWN} of each. The page draws the sessions of one iteration, or of the user that you follow.`,
    shown + errors.length < kept &&
      `To stay small, the page has the flows and rows of ${grouped(shown)} of ${counted(kept, 'solver call')}. The reasons are not affected. With --iteration K, iteration K comes first.`,
    kept < calls.length &&
      `Files were not kept, so ${kept > 0 ? 'some flows, reasons and models are missing' : 'there is no picture and no model'}. ${describeKept(calls).replaceAll('`', '')}`,
    errors.length > 0 && `The page leaves out the files of ${counted(errors.length, 'solver call')}. ${errors[0]}`,
    editNotes(run, [...byCall.keys()]).at(0),
  ].filter((note) => typeof note === 'string');
}
