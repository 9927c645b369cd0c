import type { Argv } from 'yargs';
import type { Objective } from '../community/objective.js';
import type { ExactResult } from '../exact/answer.js';
import { writeText } from '../support/files.js';
import { checkOutputs } from '../support/outputs.js';
import { counted } from '../support/words.js';
import { communityOf, fairByDefaultFlags, jsonFlag, textFlag, withCommunity } from './flags.js';
import { describeRates } from './rates.js';
import { print, printJson } from './terminal.js';

export function exact(parser: Argv): void {
  parser.command(
    'exact <community>',
    'The right rates by max-flows, with no solver',
    (command) =>
      withCommunity(command)
        .options({
          ...fairByDefaultFlags,
          out: textFlag('Write the allocation to this CSV file'),
          transfers: textFlag('Write who uploads how much to whom to this CSV file'),
          ...jsonFlag,
        })
        .example('$0 exact mine.csv --out rates.csv --transfers who.csv', '')
        .example('$0 exact mine.csv --objective paper', 'The rates that solve gives by default'),
    async (args) => {
      checkOutputs([args.community, args.users], { named: [args.out, args.transfers] });
      const { community } = await communityOf(args);
      const { exactAnswer } = await import('../exact/answer.js');
      const options = { objective: args.objective, epsilon: args.epsilon, transfers: args.transfers !== undefined };
      const { transfers, ...result } = exactAnswer(community, options);
      const { allocation, unit } = result;
      const { allocationCsv, ratesCsv } = await import('../community/csv/allocation.js');
      if (args.out) writeText(args.out, allocationCsv(allocation, unit));
      if (args.transfers && transfers) {
        const rows = transfers.map(({ torrent, from, to, rate }) => [torrent, from, to, rate]);
        writeText(args.transfers, ratesCsv(['torrent', 'from', 'to', 'rate'], rows, unit));
      }
      if (args.json) return printJson(result);
      print(describeRates(allocation, unit));
      print(
        `${describeAnswer(result)} ${args.out ? `Rates: ${args.out}` : 'For all rates in full, use --out or --json.'}`,
      );
    },
  );
}

function describeAnswer({ objective, floorBinds, bottlenecks }: ExactResult<Objective>): string {
  const held = `with ${counted(bottlenecks, 'bottleneck')} among the uploaders.`;
  if (floorBinds) return `The throughput floor binds, so these are not the max-min fair rates but the paper's, ${held}`;
  return `Max-min fair, ${held}${objective === 'paper' ? ' These rates meet the throughput floor.' : ''}`;
}
