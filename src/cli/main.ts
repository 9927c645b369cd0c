#!/usr/bin/env node
import yargs from 'yargs';
import { describeError, InputError } from '../support/errors.js';
import { packageVersion } from '../support/package.js';
import { batch } from './batch.js';
import { cancel } from './cancel.js';
import { compare } from './compare.js';
import { convert } from './convert.js';
import { emit } from './emit.js';
import { exact } from './exact.js';
import { explain } from './explain.js';
import { generate } from './generate.js';
import { info } from './info.js';
import { inspect } from './inspect.js';
import { report } from './report.js';
import { reproduce } from './reproduce.js';
import { solve } from './solve.js';
import { solveModel } from './solve-model.js';
import { solvers } from './solvers.js';
import { status } from './status.js';
import { task } from './task.js';
import { ignoreHangUpUnderNohup, Interrupted, printError } from './terminal.js';
import { tune } from './tune.js';
import { usageError } from './usage.js';
import { verify } from './verify.js';

// A reader such as `head` may close the pipe early.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE' || stream === process.stderr) return;
    printError(`standard output: ${describeError(error)}`);
    process.exitCode = 1;
  });
}

// Node ignores this signal, so that a write past `ulimit -f` fails with a cause. But while a child process runs, execa's
// clean-up listens to it, and ends this process unless there is another listener.
process.on('SIGXFSZ', () => undefined);
ignoreHangUpUnderNohup();

// Each command loads its part of the library when it runs, so that the quick ones start quickly.
const commands = {
  solve,
  exact,
  verify,
  explain,
  emit,
  'solve-model': solveModel,
  inspect,
  generate,
  convert,
  info,
  solvers,
  batch,
  status,
  cancel,
  report,
  reproduce,
  compare,
  tune,
  task,
};
const names = [...Object.keys(commands), 'completion'];
const args = process.argv.slice(2);
const parser = yargs(args)
  .scriptName('fairswarm')
  .locale('en')
  .usage('$0 <command>\n\nMax-min fair bandwidth in BitTorrent communities, on open-source solvers.')
  .parserConfiguration({
    'parse-numbers': false,
    'parse-positional-numbers': false,
    'dot-notation': false,
    'greedy-arrays': false,
  })
  .completion('completion', 'Print a completion script for bash or zsh')
  .demandCommand(1, 'name a command')
  .strict()
  .version(packageVersion())
  .alias('h', 'help')
  .wrap(Math.min(110, process.stdout.columns || 110))
  .epilogue('Exit codes: 0 done; 1 the work failed or the answer is wrong; 2 bad usage or input.')
  .fail((message: string | null, error: Error | undefined) => {
    throw error && error.name !== 'YError' ? error : usageError(message ?? describeError(error), args, names, parser);
  });
for (const register of Object.values(commands)) register(parser);

try {
  await parser.parseAsync();
} catch (error) {
  printError(process.env.FAIRSWARM_DEBUG && error instanceof Error ? (error.stack ?? '') : describeError(error));
  process.exitCode = error instanceof InputError ? 2 : error instanceof Interrupted ? error.exitCode : 1;
}
