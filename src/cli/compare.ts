import type { Argv } from 'yargs';
import type { Comparison } from '../race/compare.js';
import { aligned, counted, duration, grouped, printable } from '../support/words.js';
import { parseBudget } from './budget.js';
import {
  choiceFlag,
  jsonFlag,
  numberFlag,
  readFlags,
  readOptionsOf,
  settingFlags,
  solverConfigFlag,
  textFlag,
} from './flags.js';
import { interruption, print, printJson, withProgress } from './terminal.js';

export function compare(parser: Argv): void {
  parser.command(
    'compare <base> <candidate>',
    'Race two solvers or settings until it is clear which is faster',
    (command) =>
      command
        .positional('base', { type: 'string', demandOption: true, describe: 'A solver, with any options after colons' })
        .positional('candidate', {
          type: 'string',
          demandOption: true,
          describe: 'Likewise; tuning=stock chooses the track',
        })
        .options({
          variant: settingFlags.variant,
          flows: settingFlags.flows,
          on: textFlag('An experiment, for its communities and settings (default: 100 users and 50 torrents)'),
          budget: textFlag('The time to stop within (default 5m)'),
          'max-ratio': numberFlag('max-ratio', 'a number above 0', 'Exit with 1 if the ratio is clearly above this'),
          clock: choiceFlag(['cpu', 'process'], "The CPU time of the solver's process (default), or its wall time"),
          ...solverConfigFlag,
          ...jsonFlag,
          ...readFlags,
        })
        .example('$0 compare highs highs:solver=ipm', '')
        .example('$0 compare highs@1.12.0 highs --variant 3 --max-ratio 1.2', ''),
    async (args) => {
      const { base, candidate, variant, flows, on, maxRatio, clock, solverConfig } = args;
      const options = {
        ...readOptionsOf(args),
        variant,
        flows,
        on,
        maxRatio,
        clock,
        solverConfig,
        budget: parseBudget(args.budget),
      };
      const race = await import('../race/compare.js');
      const result = await withProgress((onProgress) =>
        race.compare(base, candidate, { ...options, onProgress, signal: interruption() }),
      );
      if (args.json) printJson(result);
      else print(await describe(result, { base, candidate }));
      if (!result.passed) process.exitCode = 1;
    },
  );
}

async function describe(result: Comparison, names: Record<'base' | 'candidate', string>): Promise<string> {
  const { describeRatio } = await import('../race/ratio.js');
  const { verdict, faults, rounds, communities, capped, margin } = result;
  const verdicts = {
    faster: `${names.candidate} is faster than ${names.base}.`,
    slower: `${names.candidate} is slower than ${names.base}.`,
    tie: `A tie: the two are within ${Math.round(100 * (margin - 1))}% of each other.`,
    undecided: 'Undecided: the budget ended first.',
  };
  const losses = faults.map(({ side, message }) => `The ${side}, ${names[side]}, loses: ${message}`);
  const both = (pair: (number | undefined)[], show = grouped): string =>
    pair.map((value) => (value === undefined ? '-' : show(value))).join(' / ');
  const rows = result.steps.map(({ step, base, candidate, ...ratio }) => [
    step,
    describeRatio(ratio),
    both([base.seconds, candidate.seconds], duration),
    ...(['simplexIterations', 'ipmIterations', 'nodes'] as const).map((count) => both([base[count], candidate[count]])),
  ]);
  const clock = result.clock === 'cpu' ? 'CPU time' : 'wall time';
  const lines = [
    ...(losses.length > 0 ? losses : [verdicts[verdict]]),
    `Ratio of the solvers' ${clock}, with its 95% interval: ${describeRatio(result)}, from ${counted(rounds, 'round')}.`,
    rounds > communities && `It holds only for the ${counted(communities, 'community', 'communities')} raced on.`,
    capped > 0 && `In ${counted(capped, 'round')} a call was stopped at its limit; a larger --budget raises that.`,
  ].flatMap((line) => (line ? printable(line) : []));
  const table = aligned([['step', 'ratio', 'time', 'simplex', 'interior point', 'nodes'], ...rows]);
  return [...lines, ...(rows.length > 0 ? ['', 'Means for one run, as base / candidate:', table] : [])].join('\n');
}
