import { readFileSync } from 'node:fs';
import type { BatchOptions } from '../experiment/batch.js';
import { memoryText, timeText } from '../experiment/slurm/directives.js';
import type { JobArray } from '../experiment/slurm/submission.js';
import { submitBatch, type Submitted } from '../experiment/slurm/submit.js';
import { WorkError } from '../support/errors.js';
import { counted, shellWord } from '../support/words.js';
import { print, printJson, tell } from './terminal.js';

/** What `batch` does with --slurm or --print-script. */
export async function submit(
  experiment: string,
  options: BatchOptions & { submit: boolean },
  json?: boolean,
): Promise<void> {
  const submitted = await submitBatch(experiment, options);
  const { runs, queued, reasons, jobs, scripts, arrays, refusal, unsure } = submitted;
  const waiting =
    queued > 0
      ? ` ${counted(queued, 'run is', 'runs are')} already queued or running.${reasons.map((reason) => `\n${reason}`).join('')}`
      : '';
  if (json) printJson(submitted);
  else if (runs === 0)
    (options.submit ? print : tell)(
      `${unsure ? 'Slurm did not confirm the submission' : refusal ? 'Nothing was submitted' : 'Nothing to submit'}.${waiting}`,
    );
  else if (options.submit) {
    print(`Submitted ${counted(runs, 'run')}${jobs.length > 0 ? ` as job ${jobs.join(', ')}` : ''}.${waiting}`);
    for (const array of arrays) print(`  ${array.job ?? 'no job id was printed'}: ${describeArray(array)}`);
    print(`Next: fairswarm status ${shellWord(options.out)}`);
  } else {
    for (const script of scripts) {
      print(readFileSync(script, 'utf8'));
      tell(`Not submitted. To do so: sbatch ${shellWord(script)}`);
    }
  }
  if (refusal) throw new WorkError(describeRefusal(submitted));
}

function describeArray({ tasks, minutes, mebibytes }: JobArray): string {
  const asked = [minutes && timeText(minutes), mebibytes && memoryText(mebibytes)].filter(Boolean).join(' and ');
  return counted(tasks, 'task') + (asked && ` of ${asked}`);
}

function describeRefusal({ left, refusal, full, unsure, jobs }: Submitted): string {
  const stays = jobs.length > 0 ? `Job ${jobs.join(', ')} stays in the queue. ` : '';
  if (unsure)
    return `sbatch got no answer for ${counted(left, 'run')}:\n${refusal}\n${stays}The job may still appear. The same command looks at the queue, and submits only what is missing.`;
  const advice = full
    ? 'The same command submits the rest once tasks have ended. A larger slurm.runsPerTask makes fewer tasks.'
    : 'Once that is mended, the same command submits what is missing.';
  return `${counted(left, 'run')} could not be submitted:\n${refusal}\n${stays}${advice}`;
}
