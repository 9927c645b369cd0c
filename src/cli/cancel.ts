import type { Argv } from 'yargs';
import { withFile } from './flags.js';
import { print } from './terminal.js';

export function cancel(parser: Argv): void {
  parser.command(
    'cancel <folder>',
    "Cancel a batch's jobs on Slurm; finished runs are kept",
    (command) => withFile(command, 'folder', "A batch's folder").example('$0 cancel runs/paper', ''),
    async ({ folder }) => {
      const jobs = await (await import('../experiment/slurm/queue.js')).cancelBatch(folder);
      print(jobs.length > 0 ? `Cancelled job ${jobs.join(', ')}.` : 'Slurm has no job of this batch.');
    },
  );
}
