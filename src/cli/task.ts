import type { Argv } from 'yargs';
import { numberFlag, withFile } from './flags.js';
import { interruption, print, warn } from './terminal.js';

/** What the Slurm script calls. It is not listed in the help. */
export function task(parser: Argv): void {
  parser.command(
    'task <folder>',
    false,
    (command) =>
      withFile(command, 'folder', "A submission's folder").options({
        index: { ...numberFlag('index', 'a whole number', 'The task'), demandOption: true },
      }),
    async ({ folder, index }) => {
      const signal = interruption();
      const { runTask } = await import('../experiment/slurm/task.js');
      const { batchDisplay, describeCounts } = await import('./counts.js');
      const summary = await runTask(folder, index, { signal, onProgress: batchDisplay(), onWarning: warn });
      print(summary ? describeCounts(summary.counts) : 'The task is requeued, and will go on from here.');
    },
  );
}
