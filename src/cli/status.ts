import { join } from 'node:path';
import type { Argv } from 'yargs';
import type { Reached } from '../run/checkpoint-files.js';
import { sum } from '../support/arrays.js';
import { aligned, counted, duration, grouped, printable, roughDuration } from '../support/words.js';
import { jsonFlag, withFile } from './flags.js';
import { print, printJson, warn } from './terminal.js';

const SHOWN = 20;

export function status(parser: Argv): void {
  parser.command(
    'status <folder>',
    "Show which of a batch's runs are done, running, failed and missing",
    (command) =>
      withFile(command, 'folder', "A batch's folder, or an unfinished run's")
        .options(jsonFlag)
        .example('$0 status runs/smoke', ''),
    async ({ folder, json }) => {
      const { CHECKPOINT_FOLDER, reachedIn } = await import('../run/checkpoint-files.js');
      const single = reachedIn(join(folder, CHECKPOINT_FOLDER));
      if (single) return json ? printJson(single) : print(describeReached(single));
      const { statusOf } = await import('../experiment/status.js');
      const { bounds, ...found } = await statusOf(folder, warn);
      const { counts, queued, begun, reasons, troubles, calls } = found;
      if (json) return printJson(found);

      const line = (name: string, parts: (keyof typeof counts)[], note = ''): string[] => {
        const detail = parts
          .filter((part) => counts[part] > 0 && part !== name)
          .map((part) => `${grouped(counts[part])} ${part}`);
        return [name, grouped(sum(parts.map((part) => counts[part]))), [...detail, note].filter(Boolean).join(', ')];
      };
      const ofBounds = bounds > 0 ? `${grouped(bounds)} only a lower bound` : '';
      print(
        aligned([
          line('done', ['solved', 'estimated', 'unsupported'], ofBounds),
          line('running', ['running']),
          line('failed', ['wrong', 'timeout', 'out-of-memory', 'failed']),
          line('missing', ['missing', 'damaged'], queued > 0 ? `${grouped(queued)} queued on Slurm` : ''),
          line('total', ['total'], calls && `${grouped(calls.done)} of ${counted(calls.total, 'sampled call')} done`),
        ]),
      );
      for (const run of begun.slice(0, SHOWN))
        print(`\n${run.state === 'missing' ? 'begun' : 'running'}: ${printable(run.name)}\n  ${describeReached(run)}`);
      if (begun.length > SHOWN)
        print(`\nand ${grouped(begun.length - SHOWN)} more with a checkpoint; --json lists all`);
      if (reasons.length > 0) print(`\n${reasons.join('\n')}`);
      for (const { state, name, cause, files } of troubles.slice(0, SHOWN))
        print(`\n${state}: ${printable(name)}\n  ${printable(cause)}\n  ${files}`);
      if (troubles.length > SHOWN) print(`\nand ${counted(troubles.length - SHOWN, 'other')}; --json lists all`);
    },
  );
}

function describeReached({ iteration, iterations, seconds, secondsLeft, timesOut }: Reached): string {
  const place =
    iteration === 0 ? 'steps 1 and 2' : `iteration ${iteration}${iterations ? ` of about ${iterations}` : ''}`;
  const left = secondsLeft === undefined ? '' : `; about ${roughDuration(secondsLeft)} left`;
  return `${place} after ${duration(seconds)}${left}${timesOut ? ' until its time limit, which at this pace comes first' : ''}`;
}
