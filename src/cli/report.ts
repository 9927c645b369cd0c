import { setFlagsFromString } from 'node:v8';
import type { Argv, Options } from 'yargs';
import type { ReportOptions } from '../report/write.js';
import { type Clock, CLOCK_MEASURES } from '../run/totals.js';
import { InputError } from '../support/errors.js';
import { choiceFlag, jsonFlag, textFlag, withFile } from './flags.js';
import { print, printJson, warn } from './terminal.js';

/** It may be repeated, and may list names with commas. */
function listFlag(describe: string): Options & { coerce: (value: string | string[]) => string[] } {
  // A comma in brackets belongs to a name, as in `cbc (2.10.8, no guard)`.
  const coerce = (value: string | string[]): string[] =>
    [value].flat().flatMap((text) => text.split(/,(?![^(]*\))/).map((name) => name.trim()));
  return { ...textFlag(describe), coerce };
}

export function report(parser: Argv): void {
  parser.command(
    'report <folder> [more..]',
    'Build tables, figures and report.html from batches or a single run',
    (command) =>
      withFile(command, 'folder', "A batch's or a run's folder, or one that holds a results.jsonl")
        .positional('more', { type: 'string', array: true, describe: 'Further batches, to be merged with it' })
        .options({
          out: textFlag('Where the files go (default: the same folder, if there is only one)'),
          against: textFlag('Say whether the ratios agree with those of this batch or archive; files need --out'),
          clock: choiceFlag(
            Object.keys(CLOCK_MEASURES) as Clock[],
            "The solver's process (default), its own clock, or its CPU time; the page has each",
          ),
          solver: listFlag('Only these solvers, separated by commas'),
          variant: listFlag('Only these variants'),
          community: listFlag('Only these communities or kinds; * stands for any text'),
          baseline: listFlag('The solver, the variant or both that times are divided by (default: highs,ref)'),
          ...jsonFlag,
        })
        .example('$0 report runs/smoke', '')
        .example('$0 report runs/small runs/large --out runs/both', '')
        .example('$0 report runs/both --variant ref,3 --baseline cbc', '')
        .example('$0 report runs/mine --against data/comparison', ''),
    async ({ folder, more = [], out, against, clock, solver, variant, community, baseline, json }) => {
      // With memory to spare, V8 lets garbage grow to three times the live data, and a report makes much garbage.
      setFlagsFromString('--heap-growing-percent=60');
      const filters = { solvers: solver, variants: variant, communities: community };
      const [folders, options] = [[folder, ...more], { out, clock, ...filters, baseline, onWarning: warn }];
      if (against !== undefined) return compareWith(against, folders, options, json);
      const { writeReport } = await import('../report/write.js');
      const written = await writeReport(folders, options);
      if (json) return printJson(written);
      print(`${written.text}\n${written.files[0]}`);
    },
  );
}

async function compareWith(against: string, folders: string[], options: ReportOptions, json?: boolean): Promise<void> {
  const { out, clock, baseline } = options;
  if (out === undefined && (clock ?? baseline))
    throw new InputError('with --against, --clock and --baseline apply only to the files that --out asks for');
  const agreement = (await import('../reproduce/agreement.js')).reportAgainst(folders, against, options);
  if (out !== undefined) await (await import('../report/write.js')).writeReport(folders, options);
  (await import('./agreement.js')).printAgreement(agreement, json);
}
