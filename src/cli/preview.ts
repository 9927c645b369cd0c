import type { BatchOptions } from '../experiment/batch.js';
import { type Preview, previewBatch } from '../experiment/preview.js';
import { sum } from '../support/arrays.js';
import { aligned, byteSize, counted, grouped, roughDuration } from '../support/words.js';
import { print, printJson } from './terminal.js';

function actionOf({ action, reason, sampleSize, shuffle }: Preview['runs'][number]): string {
  if (reason) return `${action}: ${reason}`;
  return [action, sampleSize && `sample ${sampleSize}`, shuffle && 'shuffled'].filter(Boolean).join(', ');
}

function printForecast({ seconds, elapsedSeconds, jobs, parts }: Preview['forecast']): void {
  const rows = parts.map((part) => [
    part.community,
    part.solver,
    grouped(part.runs),
    grouped(part.calls),
    roughDuration(part.seconds),
    byteSize(part.bytes),
    part.basis,
  ]);
  print(`\n${aligned([['community', 'solver', 'whole runs', 'sampled calls', 'time', 'memory', 'from'], ...rows])}`);
  const guessed = sum(parts.map((part) => (part.basis === 'sizes' ? part.seconds : 0)));
  const caution = guessed > seconds / 10 ? ' From sizes alone, it can be off by a factor of three or more.' : '';
  const [elapsed, work] = [elapsedSeconds, seconds].map(roughDuration);
  print(`Forecast: about ${elapsed} with ${counted(jobs, 'job')} (${work} of work).${caution}\n`);
}

/** What `batch --dry-run` prints. */
export async function printPreview(experiment: string, options: Partial<BatchOptions>, json?: boolean): Promise<void> {
  const { runs, forecast } = await previewBatch(experiment, options);
  if (json) return printJson({ runs, forecast });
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
  print(aligned([['community', 'variant', 'solver', ...settings('settings'), 'repeat', 'action'], ...rows]));
  if (forecast.parts.length > 0) printForecast(forecast);
  const count = (action: string): number => runs.filter((run) => run.action === action).length;
  const later = options.budget === undefined ? '' : `, ${count('later')} beyond the budget`;
  print(
    `${counted(runs.length, 'run')}: ${count('run')} to run, ${count('done')} done, ${count('unsupported')} unsupported${later}`,
  );
}
