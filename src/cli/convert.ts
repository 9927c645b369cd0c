import type { Argv } from 'yargs';
import { InputError } from '../support/errors.js';
import { checkOutputs } from '../support/outputs.js';
import { choiceFlag, communityOf, textFlag, withCommunity } from './flags.js';
import { print } from './terminal.js';

export function convert(parser: Argv): void {
  parser.command(
    'convert <community> [out]',
    'Write a community as JSON, CSV or GraphML',
    (command) =>
      withCommunity(command)
        .options({
          out: textFlag('The new file; .gz compresses it (default: standard output)'),
          format: choiceFlag(['json', 'csv', 'graphml'], "Default: what the new file's ending says"),
        })
        .example('$0 convert mine.csv mine.graphml', '')
        .example('$0 convert members.csv --users users.csv mine.json', '')
        .example('$0 convert mine.graphml --format json', ''),
    async (args) => {
      const out = args.out === '-' ? undefined : args.out;
      checkOutputs([args.community, args.users], { named: [out] });
      const { community } = await communityOf(args);
      const { communityText, writeCommunity } = await import('../community/files.js');
      if (out) return writeCommunity(community, out, args.format);
      if (!args.format)
        throw new InputError('name the new file, or give --format json|csv|graphml for standard output');
      print(await communityText(community, args.format));
    },
  );
}
