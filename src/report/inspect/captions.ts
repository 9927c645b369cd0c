import type { CallSummary } from '../../inspect/snapshots.js';
import type { InspectedCall, InspectedIteration, KeptRun } from '../../inspect/types.js';
import { largest, smallest, sum } from '../../support/arrays.js';
import { counted, grouped } from '../../support/words.js';
import { shortSum } from './page-lines.js';
import { amount, figure, REPAIRS, sessionText, some } from './words.js';

/** What the page says on one slide. */
export interface Caption {
  /** A word or two for its button. */
  label: string;
  title: string;
  text: string[];
}

const NAMED = 5;

function caption(label: string, title: string, ...text: (string | false | undefined)[]): Caption {
  return { label, title, text: text.flatMap((line) => line || []) };
}

export function openingCaption({ record: { community } }: KeptRun, participants = community.users): Caption {
  const { users, torrents, sessions } = community;
  const idle =
    participants < users ? ` Only ${grouped(participants)} of the users leech or have someone to upload to.` : '';
  return caption(
    'The community',
    'The problem',
    `The community has ${counted(users, 'user')}, ${counted(torrents, 'torrent')} and ${counted(sessions, 'session')}.${idle} A session is one user leeching one torrent: other members upload to it, and it takes up some of its leecher's download.`,
    'The goal is the max-min fair rates, where none can rise unless an equal or smaller one falls. So raise all sessions together, fix those that get stuck, and go on with the rest. Each such round is an iteration, whose steps are numbered as in the paper that fairswarm repeats.',
  );
}

const CALLS: Record<InspectedCall['step'], [label: string, title: string]> = {
  'min-rate': ['1 · Least rate', 'Step 1: the rate that everybody can have'],
  throughput: ['2 · Throughput', 'Step 2: the largest throughput'],
  level: ['4 · Level', 'Step 4: raise the free sessions together'],
  select: ['6 · Select', 'Step 6: who can rise above the level?'],
  confirm: ['Confirm', 'Confirm that they are stuck'],
  probe: ['Probe', "A model of the method's own"],
};

/** How far the run has come, with the numbers of free and of fixed sessions. */
interface Progress {
  level: number;
  previousLevel: number;
  free: number;
  fixed: number;
  /** How the iteration ended, if it did. */
  ended?: InspectedIteration;
}

export function callCaption(
  run: KeptRun,
  call: InspectedCall,
  summary: CallSummary | undefined,
  now: Progress,
): Caption {
  const [label, title] = CALLS[call.step];
  const numbered = call.calls > 1 ? `${label} (${call.call})` : label;
  const failure = `${run.record.solver.name} gave no optimum here. The call ended as ${call.status}: ${call.said}`;
  const text = call.status === 'optimal' ? optimumText(run, call, summary, now) : [failure];
  return caption(numbered, call.guard ? `The guard: ${title[0].toLowerCase()}${title.slice(1)}` : title, ...text);
}

function optimumText(
  run: KeptRun,
  call: InspectedCall,
  summary: CallSummary | undefined,
  now: Progress,
): (string | false)[] {
  const { record, unit } = run;
  const [level, found] = [amount(now.level, unit), summary?.objectiveValue];

  switch (call.step) {
    case 'min-rate':
      return [
        `An LP finds the highest rate that all sessions can have at once: φ = ${amount(record.minRate ?? 0, unit)}.`,
      ];
    case 'throughput':
      return [
        call.iteration > 0 && 'The fair rates are found. They stand only if they meet the floor.',
        `With no session below φ, an LP finds that the rates can add up to σ = ${amount(record.throughput ?? 0, unit)}.`,
        'From here on every model must keep this total, less the share ε, which is 0 by default. That is the floor.',
      ];
    case 'level': {
      const held =
        now.fixed > 1 ? `${grouped(now.fixed)} fixed sessions keep their rates` : 'fixed session keeps its rate';
      const who =
        now.free > 1 ? `all ${grouped(now.free)} free sessions can have at once` : 'the one free session can have';
      const again =
        now.fixed > 0 && level === amount(now.previousLevel, unit)
          ? ' It is the same as before: fixing too few does no harm.'
          : '';
      const lacksDownloads = summary?.hasDownloadRows === false;
      return [
        `${now.fixed > 0 ? `While the ${held}, an` : 'An'} LP finds the highest level that ${who}: ${level}.${again}`,
        lacksDownloads
          ? 'This variant leaves the download capacities out of the LP, and divides them afterwards.'
          : now.free > 1 &&
            'That does not yet tell who is stuck: the solver may give a session more than the level, or leave it there although it could rise.',
      ];
    }
    case 'select': {
      const lifts = `lifts as many free sessions as it can above ${level}; a tiny rise τ is enough.`;
      if (!summary?.proposed) return [`This step ${lifts}`];
      const stuck = summary.proposed;
      return [
        summary.isMip
          ? `A MIP ${lifts} Each has a binary x, which is 1 if it rises.`
          : `An LP ${lifts} Each has an x between 0 and 1, which reaches 1 if it rises.`,
        stuck.length > 0
          ? `It lifts ${grouped(now.free - stuck.length)} of ${grouped(now.free)}, and leaves x ${summary.isMip ? '= 0' : 'below 1'} for ${some(stuck, NAMED, sessionText)}.`
          : 'It claims to lift them all, which cannot be if the level is the highest.',
      ];
    }
    case 'confirm':
      return [
        `${call.guard ? "This step is not in the paper. Solvers' tolerances can mislead step 6, so an" : 'An'} LP tries to lift the candidates above ${level}. Any that rises is no longer one.`,
        // What they gain in the last round is only rounding.
        now.ended && call.call === call.calls
          ? 'None rises, so they are stuck.'
          : found !== undefined && `Together they gain ${amount(found, unit)}.`,
      ];
    case 'probe':
      return [
        `This step is not in the paper: variant ${record.variant} wrote the model. In it, f is a session's rate; the level is ${level}.`,
        found !== undefined && `It maximises ${shortSum(summary?.maximises ?? '')}, and reaches ${figure(found)}.`,
      ];
  }
}

const MEANS: Partial<Record<InspectedIteration['by'], string>> = {
  presolve: 'Step 5 sees who is stuck without a solver, so step 6 is skipped.',
  duals: 'A session whose row f ≥ z has a dual other than 0 is stuck, so no MIP is needed.',
  shares:
    "Where a user's download, split evenly, gives no more than the level, each session gets its share. No row shows this, since the LP has no download rows.",
};

export function fixingCaption({ unit }: KeptRun, ended: InspectedIteration, free: number): Caption {
  const { by, fixed, level, uncertain, repair } = ended;
  const rate = by === 'shares' ? '' : ` at ${amount(level, unit)}`;
  const left =
    free === fixed ? 'none is left' : `${grouped(free - fixed)} ${free - fixed === 1 ? 'stays' : 'stay'} free`;
  return caption(
    by === 'presolve' ? '5, 7 · Presolve and fix' : '7 · Fix',
    `${by === 'presolve' ? 'Steps 5 and 7' : 'Step 7'}: fix the stuck sessions`,
    `${counted(fixed, 'session')} cannot rise, and ${fixed === 1 ? 'is' : 'are'} fixed${rate}; ${left}.`,
    MEANS[by],
    repair && `The guard's confirming LPs decided, since ${REPAIRS[repair]}.`,
    uncertain && 'Which they are is not known without the model files.',
  );
}

export function restartCaption(): Caption {
  const text = 'The fair rates add up to less than the floor. So they are set aside, and every session is free again.';
  return caption('Begin again', 'Once more, under the floor', text);
}

export function closingCaption({ record, unit }: KeptRun): Caption {
  const { status, message = '', allocation, iterations, community, objective } = record;
  const rates = allocation.map(({ rate }) => rate);
  if (status !== 'solved') {
    const progress = `It had fixed ${grouped(rates.length)} of ${counted(community.sessions, 'session')}.`;
    return caption('The end', `The run ended as ${status}`, message.split('\n', 1)[0], progress);
  }
  return caption(
    'The result',
    'Every session has its rate',
    rates.length > 0 &&
      `After ${counted(iterations.length, 'iteration')} the rates run from ${amount(smallest(rates))} to ${amount(largest(rates), unit)}, and add up to ${amount(sum(rates), unit)}.`,
    `No rate can rise unless an equal or smaller one falls${objective === 'paper' ? ", or their total drops below the floor that the paper's objective sets" : ''}.`,
  );
}
