import type { Argv } from 'yargs';
import { FORMATS } from '../formats/kinds.js';
import { InputError } from '../support/errors.js';
import {
  choiceFlag,
  communityOf,
  numberFlag,
  settingFlags,
  settingsOf,
  switchesHelp,
  textFlag,
  withCommunity,
} from './flags.js';
import { withLoopProgress } from './loop-progress.js';
import { print } from './terminal.js';

export function emit(parser: Argv): void {
  parser.command(
    'emit <community>',
    "Write one step's model as LP, MPS, NL or AMPL",
    (command) =>
      withCommunity(command)
        .options({
          step: {
            ...choiceFlag(['min-rate', 'throughput', 'level', 'select'], "The paper's step 1, 2, 4 or 6"),
            demandOption: true,
          },
          iteration: numberFlag('iteration', 'a whole number above 0', 'For level and select (default 1)'),
          format: choiceFlag(FORMATS, 'Default: what the ending of --out says'),
          out: {
            ...textFlag('The file; NL adds .row and .col, and AMPL writes .mod, .dat and .run'),
            demandOption: true,
          },
          ...settingFlags,
        })
        .epilogue(switchesHelp())
        .example('$0 emit mine.csv --step level --iteration 3 --out level.lp', '')
        .example('$0 emit mine.csv --step select --variant 8 --format ampl --out select', ''),
    async (args) => {
      const { step, iteration, out } = args;
      const format =
        args.format ?? FORMATS.find((name) => out.toLowerCase().endsWith(name === 'ampl' ? '.mod' : `.${name}`));
      if (!format) throw new InputError(`${out}: the ending names no format; give --format ${FORMATS.join('|')}`);
      const { name, community } = await communityOf(args);
      const { emitModel } = await import('../run/emit.js');
      const options = { ...settingsOf(args), name, step, iteration, format, out };
      const files = await withLoopProgress((hooks) => emitModel(community, { ...options, ...hooks }));
      print(files.join('\n'));
    },
  );
}
