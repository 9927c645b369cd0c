import type { Argv } from 'yargs';
import { SOLVER_FORMATS } from '../formats/kinds.js';
import { WorkError } from '../support/errors.js';
import { choiceFlag, jsonFlag, numberFlag, readFlags, settingFlags, settingsOf, textFlag, withFile } from './flags.js';
import { interruption, print, printJson, warn } from './terminal.js';

export function solveModel(parser: Argv): void {
  parser.command(
    'solve-model <file>',
    'Solve one LP, MPS or NL file, edited or not, and show its solution',
    (command) =>
      withFile(command, 'file', 'A model file, or - for standard input')
        .options({
          solver: settingFlags.solver,
          format: choiceFlag(SOLVER_FORMATS, "The file's format (default: as its text shows)"),
          'time-limit': numberFlag('time-limit', 'a number above 0', 'Seconds for the solver'),
          'solver-option': settingFlags['solver-option'],
          'solver-config': settingFlags['solver-config'],
          encoding: readFlags.encoding,
          user: textFlag("Only this user's rows and columns"),
          all: { type: 'boolean', describe: 'Fold nothing' },
          ...jsonFlag,
        })
        .epilogue('The exit code is 1 if the model has no optimum.')
        .example('$0 solve-model level.lp', '')
        .example('$0 solve-model runs/mine/002/select/model.mps --solver scip --json', ''),
    async (args) => {
      const { file, format, encoding, user, all, json } = args;
      const { solver, solverOptions, solverConfig, timeLimit } = settingsOf(
        args as typeof args & Parameters<typeof settingsOf>[0],
      );
      const { solveModelFile } = await import('../inspect/solve-model.js');
      const options = { solver, solverOptions, solverConfig, timeLimit, format, encoding, user, all };
      const solution = await solveModelFile(file, { ...options, signal: interruption(), onWarning: warn }).catch(
        (error: unknown) => {
          if (json && error instanceof WorkError) printJson({ status: 'error', message: error.message });
          throw error;
        },
      );
      if (json) printJson(solution);
      else print((await import('../report/inspect/text.js')).solutionText(solution, options));
      if (solution.status !== 'optimal') process.exitCode = 1;
    },
  );
}
