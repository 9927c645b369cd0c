import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { unitHeading } from '../../community/unit-label.js';
import { chooseCall, describeKept } from '../../run/inspect/call.js';
import { openFor } from '../../run/inspect/inspect.js';
import { iterationsOf } from '../../run/inspect/iterations.js';
import { callsWithin, type Snapshot, snapshotsOf } from '../../run/inspect/snapshots.js';
import type { KeptRun } from '../../run/inspect/open.js';
import { STAND_INS } from '../../run/inspect/step.js';
import type { InspectedCall, InspectOptions } from '../../run/inspect/types.js';
import { InputError } from '../../support/errors.js';
import { writeText } from '../../support/files.js';
import { packagePath } from '../../support/package.js';
import { loadTemplates } from '../../support/templates.js';
import { counted, duration, grouped } from '../../support/words.js';
import { barsOf } from './bars.js';
import { pictureOf, scenesOf } from './page-network.js';
import { slideshowOf } from './slides.js';
import { stepTables } from './tables.js';
import { figure, meansOf } from './words.js';

/** A run with more users or more sessions than this is too large to draw whole. */
const WHOLE = 50;
/** A neighbourhood reads models of this many columns in all, and shows this many items of a family. */
const COLUMNS = 2_000_000;
const ITEMS = 200;
/** In the order in which they need each other. */
const SCRIPTS = ['dom', 'picture', 'chart', 'model', 'main'];

export interface InspectionPage {
  file: string;
  /** What the page has: everything, one user's part, or only the levels. */
  shows: 'whole' | 'neighbourhood' | 'summary';
  /** What it leaves out, and why. The page says so too. */
  notes: string[];
}

/** Writes one offline page that steps through a run. It opens at the iteration, step and user of the options. */
export function writeInspectionPage(folder: string, file: string, options: InspectOptions = {}): InspectionPage {
  if (file === '') throw new InputError('the page needs a file name');
  const run = openFor(folder, options);
  const { record, unit, legend } = run;
  if (record.status === 'unrecorded') throw new InputError(`${folder}: no page can be made, since ${record.message}`);
  const { users, sessions, name } = record.community;
  const opening = options.step && chooseCall(run, options);
  const first = opening?.iteration ?? options.iteration;
  const shows = Math.max(users, sessions) <= WHOLE ? 'whole' : options.user === undefined ? 'summary' : 'neighbourhood';
  const centre = shows === 'neighbourhood' ? options.user : undefined;
  const everything = callsWithin(run, 0, shows === 'whole' ? Infinity : COLUMNS);
  const fits = everything.length === run.calls.filter(({ kept }) => kept).length;
  const calls = shows === 'summary' ? [] : fits ? everything : callsWithin(run, first ?? 0, COLUMNS);

  const iterations = iterationsOf(run);
  const snapshots = snapshotsOf(run, calls, iterations, centre);
  const slideshow = slideshowOf(run, iterations, snapshots, shows === 'summary');
  const picture = snapshots.network && pictureOf(snapshots.network, slideshow.slides, centre);
  const scenes = snapshots.network && picture && scenesOf(snapshots.network, picture, slideshow);
  const notes = notesOn(run, shows, calls);

  // Names and rows recur at every slide, so each text is stored once.
  const texts = new Map<string, number>();
  const intern = (text: string): number => texts.get(text) ?? texts.set(text, texts.size).size - 1;
  const slides = slideshow.slides.map(({ snapshot, call, ...slide }, i) => ({
    ...{ ...slide, stuck: undefined, holds: undefined, scene: scenes?.[i] },
    model: call && snapshot && modelView(snapshot, intern, shows === 'whole' ? Infinity : ITEMS),
    lacksModel: Boolean(call && !snapshot),
  }));
  const start = slideshow.slides.findIndex((slide) =>
    opening ? slide.call === opening : slide.iteration === (first ?? -1),
  );
  const data = {
    ...{ unit, picture, slides, start: Math.max(0, start), texts: [...texts.keys()] },
    passes: slideshow.passes.map((pass) => barsOf(pass, sessions)),
    sessions,
    users: shows === 'whole' ? [...legend.user].map(([label, id]) => ({ label, id })) : [],
    user: shows === 'whole' ? options.user : undefined,
    centre,
  };

  const asset = (name: string): string => readFileSync(packagePath(`templates/inspect/${name}`), 'utf8');
  const script = SCRIPTS.map((name) => asset(`${name}.js`).replace(/^import .*\r?\n/gm, '')).join('\n');
  const html = loadTemplates()('inspect.html', {
    name,
    facts: `Variant ${record.variant}, objective ${record.objective}, on ${record.solver.name} ${record.solver.version}${unit ? `. Rates are in ${unit}` : ''}.`,
    notes,
    picture: Boolean(picture),
    pictureNotes: [
      picture?.note,
      [...snapshots.byCall.values()].some(({ step }) => step.notes.includes(STAND_INS)) && STAND_INS,
    ].filter(Boolean),
    users: picture ? data.users : [],
    levelHeading: unitHeading('Level', unit),
    iterations: iterations.map((each) => ({
      ...{ iteration: each.iteration, level: figure(each.level), fixed: grouped(each.fixed) },
      ...{ by: meansOf(each), time: duration(each.seconds) },
    })),
    style: asset('style.css'),
    script,
    // A browser ends every line with a line feed before it takes the hash.
    hash: createHash('sha256').update(script.replaceAll('\r\n', '\n')).digest('base64'),
    data: JSON.stringify(data).replaceAll('<', '\\u003c'),
  });
  writeText(file, html);
  return { file, shows, notes };
}

function notesOn({ record, calls }: KeptRun, shows: InspectionPage['shows'], read: InspectedCall[]): string[] {
  const { users, sessions } = record.community;
  const large = `With ${counted(users, 'user')} and ${counted(sessions, 'session')}, this run is too large to draw whole: the limit is ${WHOLE} of each.`;
  const [from, to] = [Math.max(1, read.at(0)?.iteration ?? 0), read.at(-1)?.iteration];
  const kept = calls.filter((call) => call.kept);
  return [
    shows === 'summary' && `${large} This page is a summary; with --user ID it shows one user's neighbourhood.`,
    shows === 'neighbourhood' && `${large} This page shows one user's neighbourhood, rows and columns.`,
    shows === 'neighbourhood' &&
      read.length < kept.length &&
      `It has the flows and models of ${from === to ? `iteration ${from}` : `iterations ${from} to ${to}`} only; --iteration K begins elsewhere.`,
    shows !== 'summary' &&
      kept.length < calls.length &&
      `Files were not kept, so ${kept.length > 0 ? 'flows and models are missing' : 'there is no picture and no model'}. ${describeKept(calls).replaceAll('`', '')}`,
  ].filter((note) => typeof note === 'string');
}

function modelView({ step, users }: Snapshot, intern: (text: string) => number, most: number): object {
  const tables = stepTables(step, most).map((table) => ({
    ...table,
    families: table.families.map(({ name, comment, lines, more }) => ({
      ...{ name, more, comment: intern(comment), users: users[name] },
      lines: lines.map((cells) => cells.map(intern)),
    })),
  }));
  const optimum = step.objectiveValue === undefined ? '' : ` = ${figure(step.objectiveValue)}`;
  return { folder: step.folder, objective: `maximise ${step.maximises}${optimum}`, notes: step.notes, tables };
}
