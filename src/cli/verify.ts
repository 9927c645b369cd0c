import type { Argv } from 'yargs';
import { InputError } from '../support/errors.js';
import {
  communityOf,
  jsonFlag,
  objectiveFlag,
  readOptionsOf,
  solverConfigFlag,
  withCommunity,
  withFile,
} from './flags.js';
import { interruption, print, printJson } from './terminal.js';

export function verify(parser: Argv): void {
  parser.command(
    'verify <community> <allocation>',
    'Say whether an allocation is feasible and right',
    (command) =>
      withFile(withCommunity(command), 'allocation', 'The JSON of solve or exact, or a CSV with torrent, user and rate')
        .options({ ...objectiveFlag, ...solverConfigFlag, ...jsonFlag })
        .example('$0 verify mine.csv rates.csv --objective fair', ''),
    async (args) => {
      if (args.community === '-' && args.allocation === '-')
        throw new InputError('only one of the two files can be standard input');
      const { community } = await communityOf(args);
      const allocation = await (
        await import('../community/allocation.js')
      ).readAllocation(args.allocation, readOptionsOf(args));
      const [{ verifyAllocation }, { describeCheck }] = await Promise.all([
        import('../check/verify.js'),
        import('../check/compare.js'),
      ]);
      const check = await verifyAllocation(community, allocation, {
        objective: args.objective,
        solverConfig: args.solverConfig,
        signal: interruption(),
      });
      if (args.json) printJson({ status: check.right ? 'right' : 'wrong', ...check });
      else print(describeCheck(check).join('\n'));
      if (!check.right) process.exitCode = 1;
    },
  );
}
