import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Argv } from 'yargs';
import { InputError } from '../support/errors.js';
import { checkOutputs } from '../support/outputs.js';
import { choiceFlag, numberFlag, textFlag } from './flags.js';
import { print } from './terminal.js';

export function generate(parser: Argv): void {
  parser.command(
    'generate',
    "Make a random community of one of the paper's kinds, or its 27 networks",
    (command) =>
      command
        .options({
          kind: choiceFlag(['balanced', 'overdemand', 'oversupply'], 'How seeders and leechers are spread'),
          users: numberFlag('users', 'a whole number above 0', 'The number of users'),
          torrents: numberFlag('torrents', 'a whole number above 0', 'The number of torrents'),
          seed: numberFlag('seed', 'a whole number', 'The same seed gives the same bytes (default 1)'),
          paper: {
            type: 'boolean',
            describe: 'All 27 kinds and sizes, into the folder --out',
            conflicts: ['kind', 'users', 'torrents'],
          },
          out: textFlag('A .json, .csv or .graphml file (default: JSON on standard output)'),
        })
        .example('$0 generate --kind balanced --users 100 --torrents 50 --out b.json', '')
        .example('$0 generate --paper --out networks', ''),
    async ({ kind, users, torrents, seed = 1, paper, out }) => {
      const generator = await import('../community/generate.js');
      const files = await import('../community/files.js');
      if (paper) {
        if (!out) throw new InputError('--paper needs a folder as --out');
        const { communityJson } = await import('../community/json/read.js');
        const networks = generator
          .paperRecipes(seed)
          .map((recipe) => [join(out, `${generator.recipeName(recipe)}.json`), generator.generate(recipe)] as const);
        const unnamed = networks.map(
          ([file, community]) =>
            [file, (old: string) => readFileSync(old, 'utf8') === communityJson(community)] as const,
        );
        checkOutputs([], { unnamed });
        for (const [file, community] of networks) {
          await files.writeCommunity(community, file);
          print(file);
        }
        return;
      }
      if (!kind || !users || !torrents) throw new InputError('give --kind, --users and --torrents, or --paper');
      const community = generator.generate({ kind, users, torrents, seed });
      if (out && out !== '-') await files.writeCommunity(community, out, files.formatOfName(out) ?? 'json');
      else print(await files.communityText(community, 'json'));
    },
  );
}
