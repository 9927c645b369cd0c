import type { Argv } from 'yargs';
import type { BatchOptions } from '../experiment/batch.js';
import { describeError, InputError, isOutOfSpace, WorkError } from '../support/errors.js';
import { counted, quote, shellWord } from '../support/words.js';
import { parseBudget } from './budget.js';
import { jsonFlag, numberFlag, readFlags, readOptionsOf, textFlag, withFile } from './flags.js';
import { interruption, print, printJson, tell, withProgress } from './terminal.js';

export function batch(parser: Argv): void {
  parser.command(
    'batch <experiment>',
    'Run what is missing of an experiment, here or on Slurm',
    (command) =>
      withFile(command, 'experiment', 'A JSON file')
        .options({
          out: textFlag("The batch's folder; the same one again resumes"),
          archive: textFlag('A folder of compact results to resume from and add to, on any machine'),
          jobs: numberFlag(
            'jobs',
            'a whole number above 0',
            'Runs at once, as far as their memory fits (default: the available cores)',
          ),
          budget: textFlag('The time to stop within, such as 10m or 8h; the cheapest communities come first'),
          group: textFlag('Only the parts of the experiment that have this group'),
          'dry-run': { type: 'boolean', describe: 'Forecast the time and memory, and write nothing' },
          list: { type: 'boolean', describe: 'A dry run that also lists each run, and the forecast by community' },
          'retry-failed': {
            type: 'boolean',
            describe: 'Also repeat runs that were wrong, failed, or ran out of time or memory',
          },
          shard: textFlag('I/N: only part I of N, counted from 1'),
          slurm: { type: 'boolean', describe: 'Submit job arrays instead of running here' },
          'print-script': { type: 'boolean', describe: 'Prepare and print the Slurm script, but do not submit it' },
          ...jsonFlag,
          ...readFlags,
        })
        .example('$0 batch runs/smoke.json --out runs/smoke', '')
        .example('$0 batch runs/comparison.json --out runs/comparison --budget 10m', '')
        .example('$0 batch runs/paper.json --out runs/paper --slurm', ''),
    async (args) => {
      const { experiment, out, jobs, json } = args;
      const { FAILURES } = await import('../experiment/outcome.js');
      const options = {
        ...readOptionsOf(args),
        jobs,
        archive: args.archive,
        shard: parseShard(args.shard),
        group: args.group,
        budget: parseBudget(args.budget),
        retry: args.retryFailed ? FAILURES : [],
      };
      if (args.dryRun || args.list)
        return (await import('./preview.js')).printPreview(experiment, { ...options, out }, args);
      if (!out) throw new InputError('name a folder for the results with --out');
      if (args.slurm || args.printScript) {
        if (args.budget !== undefined)
          throw new InputError(
            '--budget is for batches that run here or in shards; on Slurm, each task has its own time',
          );
        return (await import('./submit.js')).submit(experiment, { ...options, out, submit: !args.printScript }, json);
      }

      const signal = interruption();
      const { runBatch } = await import('../experiment/batch.js');
      const { batchDisplay, describeCounts, describeLeft } = await import('./counts.js');
      const summary = await withProgress((show) =>
        runBatch(experiment, { ...options, out, signal, onProgress: batchDisplay(show) }),
      ).catch((error: unknown) => {
        const resume = 'Finished runs are kept; the same command does the rest.';
        if (signal.aborted) tell(resume);
        throw isOutOfSpace(error) ? new WorkError(`${describeError(error)}. ${resume}`) : error;
      });
      if (json) printJson(summary);
      else {
        const calls = summary.calls === undefined ? '' : `, with ${counted(summary.calls, 'sampled call')}`;
        print(`${describeCounts(summary.counts)} (${summary.made} made now${calls}).`);
        if (summary.left) print(describeLeft(summary.left));
        print(`Next: fairswarm report ${shellWord(out)}`);
      }
      // A timeout is a finding of the experiment; a wrong answer or a crash is a fault.
      if (summary.counts.wrong + summary.counts.failed > 0) process.exitCode = 1;
    },
  );
}

function parseShard(text?: string): BatchOptions['shard'] {
  if (text === undefined) return undefined;
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  if (!index) throw new InputError(`--shard: expected I/N, as in 1/4, found ${quote(text)}`);
  return { index: Number(index), count: Number(count) };
}
