import type { Argv } from 'yargs';
import { printable } from '../support/words.js';
import { choiceFlag, jsonFlag, textFlag, withFile } from './flags.js';
import { colors, print, printJson } from './terminal.js';

export function report(parser: Argv): void {
  parser.command(
    'report <folder> [more..]',
    'Build tables, figures and report.html from batches or a single run',
    (command) =>
      withFile(command, 'folder', "A batch's or a run's folder, or one that holds a results.jsonl")
        .positional('more', { type: 'string', array: true, describe: 'Further batches, to be merged with it' })
        .options({
          out: textFlag('Where the files go (default: the same folder, if there is only one)'),
          clock: choiceFlag(
            ['process', 'solver'],
            "The solver's process (default) or its own clock; the page has both",
          ),
          ...jsonFlag,
        })
        .example('$0 report runs/smoke', '')
        .example('$0 report runs/small runs/large --out runs/both', ''),
    async ({ folder, more = [], out, clock, json }) => {
      const written = await (await import('../report/write.js')).writeReport([folder, ...more], { out, clock });
      if (json) return printJson(written);
      for (const { label, text } of written.summary) print(`${colors.bold(`${label}:`)} ${printable(text)}`);
      print(`\n${written.files.join('\n')}`);
    },
  );
}
