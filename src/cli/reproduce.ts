import type { Argv } from 'yargs';
import { jsonFlag, numberFlag, solverConfigFlag, textFlag } from './flags.js';
import { interruption, warn, withProgress } from './terminal.js';

export function reproduce(parser: Argv): void {
  parser.command(
    'reproduce',
    'Time a part of the published calls again, in about five minutes, and say whether the ratios agree',
    (command) =>
      command
        .options({
          jobs: numberFlag('jobs', 'a whole number above 0', 'Calls at once (default 1)'),
          out: textFlag('A folder to keep the batch in; the same one again resumes'),
          against: textFlag('A batch or an archive to reproduce (default: the published results)'),
          ...solverConfigFlag,
          ...jsonFlag,
        })
        .example('$0 reproduce', 'After `fairswarm solvers install`'),
    async ({ jobs, out, against, solverConfig, json }) => {
      const library = await import('../reproduce/reproduce.js');
      const { batchDisplay } = await import('./counts.js');
      const { printAgreement } = await import('./agreement.js');
      const options = { jobs, out, against, solverConfig, signal: interruption(), onWarning: warn };
      printAgreement(
        await withProgress((show) => library.reproduce({ ...options, onProgress: batchDisplay(show) })),
        json,
      );
    },
  );
}
