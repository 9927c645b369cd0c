import type { Argv } from 'yargs';
import { InputError } from '../support/errors.js';
import {
  communityOf,
  epsilonFlag,
  jsonFlag,
  numberFlag,
  objectiveFlag,
  readOptionsOf,
  withCommunity,
  withFile,
} from './flags.js';
import { print, printJson } from './terminal.js';

export function verify(parser: Argv): void {
  parser.command(
    'verify <community> <allocation>',
    'Say whether an allocation is feasible and right',
    (command) =>
      withFile(withCommunity(command), 'allocation', 'The JSON of solve or exact, or a CSV with torrent, user and rate')
        .options({
          ...objectiveFlag,
          ...epsilonFlag,
          tolerance: numberFlag(
            'tolerance',
            'a number from 0 to below 1',
            'For rounded rates: the share of itself by which each may be off (default 1e-4)',
          ),
          ...jsonFlag,
        })
        .example('$0 verify mine.csv rates.csv --objective fair', '')
        .example('$0 verify mine.csv rates.csv --tolerance 0.005', 'Rates with three digits'),
    async (args) => {
      if (args.community === '-' && args.allocation === '-')
        throw new InputError('only one of the two files can be standard input');
      const { community } = await communityOf(args);
      const { readAllocation } = await import('../community/allocation.js');
      const { verifyAllocation } = await import('../check/verify.js');
      const { describeCheck } = await import('../check/compare.js');
      const allocation = await readAllocation(args.allocation, { ...readOptionsOf(args), community });
      const { objective, epsilon, tolerance } = args;
      const check = await verifyAllocation(community, allocation, { objective, epsilon, tolerance });
      if (args.json) printJson({ status: check.right ? 'right' : 'wrong', ...check });
      else print(describeCheck(check).join('\n'));
      if (!check.right) process.exitCode = 1;
    },
  );
}
