import type { Argv } from 'yargs';
import { aligned, grouped, printable, shellWord } from '../support/words.js';
import { parseBudget } from './budget.js';
import { jsonFlag, readFlags, readOptionsOf, solverConfigFlag, textFlag } from './flags.js';
import { interruption, print, printJson, tell } from './terminal.js';

export function tune(parser: Argv): void {
  parser.command(
    'tune <solver>',
    "Find a solver's fastest options for each kind of call",
    (command) =>
      command
        .positional('solver', { type: 'string', demandOption: true, describe: 'An entry of the solver configuration' })
        .options({
          out: { ...textFlag('The solver configuration to write'), demandOption: true },
          on: textFlag("An experiment, for its communities (default: the paper's kinds, up to 300,000 edges)"),
          budget: textFlag('The time to stop within (default 20m)'),
          candidates: textFlag('A file of further options to try'),
          ...solverConfigFlag,
          ...jsonFlag,
          ...readFlags,
        })
        .example('$0 tune cbc --out mine.json', ''),
    async (args) => {
      const { solver, out, on, candidates, solverConfig } = args;
      const options = { ...readOptionsOf(args), out, on, candidates, solverConfig, budget: parseBudget(args.budget) };
      const onProgress = (message: string): void => tell(printable(message));
      const outcome = await (
        await import('../race/tune.js')
      ).tune(solver, { ...options, onProgress, signal: interruption() });
      if (args.json) return printJson(outcome);
      const [{ describeOptions }, { describeRatio }] = [
        await import('../race/candidates.js'),
        await import('../race/ratio.js'),
      ];
      const rows = Object.entries(outcome.kinds).map(([kind, { confirmation }]) => {
        const won = outcome.options[kind as keyof typeof outcome.options];
        return won && confirmation
          ? [kind, describeRatio(confirmation), grouped(confirmation.edges), describeOptions(won)]
          : [kind, '', '', 'stock'];
      });
      print(aligned([['calls', 'time over stock', 'up to edges', 'options'], ...rows]));
      print(`Use them with --solver-config ${shellWord(out)}`);
    },
  );
}
