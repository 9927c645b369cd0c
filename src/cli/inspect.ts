import type { Argv } from 'yargs';
import { STEPS } from '../formulation/variants.js';
import { choiceFlag, jsonFlag, numberFlag, textFlag, withFile } from './flags.js';
import { print, printJson, tell } from './terminal.js';

export function inspect(parser: Argv): void {
  parser.command(
    'inspect <run>',
    "List a run's iterations, or show one model beside its solution",
    (command) =>
      withFile(command, 'run', "A folder that solve wrote, or one under a batch's runs/")
        .options({
          iteration: numberFlag('iteration', 'a whole number', 'Only this iteration'),
          step: choiceFlag(STEPS, "Show this step's model with its solution"),
          call: numberFlag('call', 'a whole number above 0', 'Which call of a repeated step (default: the last)'),
          user: textFlag("Only this user's sessions, rows and columns"),
          all: { type: 'boolean', describe: 'Fold nothing' },
          html: textFlag('Write a page that steps through the run to this file'),
          ...jsonFlag,
        })
        .example('$0 inspect runs/mine', '')
        .example('$0 inspect runs/mine --iteration 2 --step level --user ann', '')
        .example('$0 inspect runs/mine --html steps.html', ''),
    async ({ run, iteration, step, call, user, all, html, json }) => {
      const options = { iteration, step, call, user, all };
      if (html !== undefined) {
        const page = (await import('../report/inspect/page.js')).writeInspectionPage(run, html, options);
        page.notes.forEach(tell);
        return json ? printJson(page) : print(page.file);
      }
      const inspection = (await import('../inspect/inspect.js')).inspectRun(run, options);
      if (json) return printJson(inspection);
      print((await import('../report/inspect/text.js')).inspectionText(inspection, options));
    },
  );
}
