import type { BatchOptions } from '../experiment/batch.js';
import { type Cost, type Preview, previewBatch } from '../experiment/preview.js';
import { groupBy } from '../support/arrays.js';
import { aligned, byteSize, counted, grouped, printable, roughDuration } from '../support/words.js';
import { print, printJson } from './terminal.js';

function actionOf({ action, reason, sampleSize, shuffle }: Preview['runs'][number]): string {
  if (reason) return `${action}: ${reason}`;
  return [action, sampleSize && `sample ${sampleSize}`, shuffle && 'shuffled'].filter(Boolean).join(', ');
}

function runsTable(runs: Preview['runs']): string {
  const hasSettings = runs.some((run) => run.settings);
  const settings = (text: string): string[] => (hasSettings ? [text] : []);
  const rows = runs.map((run) => [
    run.community.name,
    run.variant,
    run.solver,
    ...settings(run.settings),
    String(run.repeat),
    actionOf(run),
  ]);
  return aligned([['community', 'variant', 'solver', ...settings('settings'), 'repeat', 'action'], ...rows]);
}

const COST_HEADINGS = ['solver', 'track', 'whole runs', 'sampled calls', 'time-outs', 'time', 'memory', 'from'];

function costCells(part: Preview['forecast']['solvers'][number]): string[] {
  return [
    part.solver,
    part.tuning ?? '',
    ...[part.runs, part.calls, part.timeouts.runs + part.timeouts.calls].map(grouped),
    roughDuration(part.seconds),
    byteSize(part.bytes),
    part.standIns.length > 0 ? `sizes, as for ${part.standIns.join(' or ')}` : part.basis,
  ];
}

function timeoutsLine({ runs, calls, seconds, neededSeconds }: Cost['timeouts']): string {
  const what = [runs && counted(runs, 'run'), calls && counted(calls, 'sampled call')].filter(Boolean).join(' and ');
  return `Expected to time out: ${what}, after ${roughDuration(seconds)} of that work. Without limits: about ${roughDuration(neededSeconds)}.`;
}

function forecastLines(forecast: Preview['forecast']): string[] {
  const { seconds, elapsedSeconds, jobs, timeouts, guessedSeconds, extrapolatedSeconds } = forecast;
  const [elapsed, work] = [elapsedSeconds, seconds].map(roughDuration);
  return [
    `Forecast: about ${elapsed} with ${counted(jobs, 'job')} (${work} of work).`,
    timeouts.runs + timeouts.calls > 0 && timeoutsLine(timeouts),
    guessedSeconds > seconds / 10 && 'From sizes alone, it can be off by a factor of three or more.',
    extrapolatedSeconds > seconds / 10 &&
      `${roughDuration(extrapolatedSeconds)} of the work is on models over twice as large as any behind the forecast.`,
  ].filter((line) => line !== false);
}

/** What `batch --dry-run` prints. */
export async function printPreview(
  experiment: string,
  options: Partial<BatchOptions>,
  { json, list }: { json?: boolean; list?: boolean },
): Promise<void> {
  const { runs, forecast } = await previewBatch(experiment, options);
  if (json) return printJson({ runs, forecast });
  if (list) print(`${runsTable(runs)}\n\n`);
  if (forecast.parts.length > 0) {
    const byCommunity = forecast.parts.map((part) => [part.community, ...costCells(part)]);
    if (list) print(`${aligned([['community', ...COST_HEADINGS], ...byCommunity])}\n\n`);
    print(`${aligned([COST_HEADINGS, ...forecast.solvers.map(costCells)])}\n\n`);
    print(forecastLines(forecast).join('\n'));
  }
  const having = (action: string): Preview['runs'] => runs.filter((run) => run.action === action);
  const count = (action: string): string => grouped(having(action).length);
  // A reason names the variant, so one stands for each solver's.
  for (const [solver, own] of list ? [] : groupBy(having('unsupported'), (run) => run.solver))
    print(printable(`${counted(own.length, 'run')} unsupported on ${solver}, as in: ${own[0].reason}`));
  const later = options.budget === undefined ? '' : `, ${count('later')} beyond the budget`;
  print(
    `${counted(runs.length, 'run')}: ${count('run')} to run, ${count('done')} done, ${count('unsupported')} unsupported${later}`,
  );
  if (!list) print('--list shows each run.');
}
