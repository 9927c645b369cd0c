import type { Argv } from 'yargs';
import { writeText } from '../support/files.js';
import { counted } from '../support/words.js';
import { communityOf, jsonFlag, textFlag, withCommunity } from './flags.js';
import { describeRates } from './rates.js';
import { print, printJson } from './terminal.js';

export function exact(parser: Argv): void {
  parser.command(
    'exact <community>',
    'The max-min fair rates by max-flows, with no solver',
    (command) =>
      withCommunity(command)
        .options({
          out: textFlag('Write the allocation to this CSV file'),
          transfers: textFlag('Write who uploads how much to whom to this CSV file'),
          ...jsonFlag,
        })
        .example('$0 exact mine.csv --out rates.csv --transfers who.csv', ''),
    async (args) => {
      const { community } = await communityOf(args);
      const { exactAnswer } = await import('../exact/answer.js');
      const { transfers, ...result } = exactAnswer(community, { transfers: args.transfers !== undefined });
      if (args.out)
        writeText(args.out, (await import('../community/allocation-csv.js')).allocationCsv(result.allocation));
      if (args.transfers && transfers) {
        const rows = transfers.map(({ torrent, from, to, rate }) => [torrent, from, to, rate]);
        writeText(
          args.transfers,
          (await import('../support/csv-write.js')).csvText([['torrent', 'from', 'to', 'rate'], ...rows]),
        );
      }
      if (args.json) return printJson(result);
      print(describeRates(result.allocation));
      print(
        `Max-min fair, with ${counted(result.bottlenecks, 'bottleneck')} among the uploaders. ${args.out ? `Rates: ${args.out}` : 'For all rates in full, use --out or --json.'}`,
      );
    },
  );
}
