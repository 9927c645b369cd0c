import { join } from 'node:path';
import type { Argv } from 'yargs';
import { describeMix, isSolverFailure, type RunRecord } from '../run/record.js';
import type { Settings } from '../run/settings.js';
import { type Format, FORMATS, SOLVER_FORMATS } from '../formats/kinds.js';
import { nameWithVersion } from '../solvers/versions.js';
import { InputError } from '../support/errors.js';
import { counted, duration, grouped, printable, shellWord } from '../support/words.js';
import {
  choiceFlag,
  communityOf,
  jsonFlag,
  settingFlags,
  settingsOf,
  switchesHelp,
  textFlag,
  withCommunity,
} from './flags.js';
import { withLoopProgress } from './loop-progress.js';
import { describeRates } from './rates.js';
import { colors, print, printError, printJson, tell, warn } from './terminal.js';

export function solve(parser: Argv): void {
  parser.command(
    'solve [community]',
    "Run the paper's algorithm on a solver, and check the answer",
    (command) =>
      withCommunity(command)
        .options({
          ...settingFlags,
          format: choiceFlag(SOLVER_FORMATS, "The files that the solver reads (default: the solver's entry says)"),
          keep: choiceFlag(['all', 'last', 'none'], 'Which iterations keep their files (default all)'),
          also: {
            type: 'string',
            array: true,
            requiresArg: true,
            describe: `Keep each model in further formats, of ${FORMATS.join(',')}`,
          },
          out: textFlag('The run folder (default: a new one under runs/)'),
          overwrite: { type: 'boolean', describe: 'Replace the run that --out holds' },
          resume: textFlag('A run folder to go on with, from its checkpoint and with its own community and settings'),
          ...jsonFlag,
        })
        .epilogue(switchesHelp())
        .example('$0 solve mine.csv', 'The reference variant, on the best solver found')
        .example('$0 solve mine.csv --variant 8 --solver scip', 'A bilinear variant')
        .example('$0 solve mine.csv --variant dual --json', 'The fastest variant')
        .example('$0 solve --resume runs/mine', 'Go on with a run that was stopped or killed'),
    async (args) => {
      const start = async (): Promise<RunRecord> => {
        if (args.community === undefined)
          throw new InputError('a file or folder is missing from the command: name a community, or --resume RUN');
        const { name, community } = await communityOf(args);
        const { solveCommunity } = await import('../run/solve.js');
        const { format, keep, out, overwrite } = args;
        const also = args.also?.flatMap((formats) => formats.split(',')) as Format[] | undefined;
        const options = { ...settingsOf(args), name, format, keep, also, out, overwrite };
        return withLoopProgress((hooks) =>
          solveCommunity(community, { ...options, ...hooks }, [args.community, args.users]),
        );
      };
      const record = await (args.resume === undefined ? start() : resume(args.resume, args));
      const { describeCheck } = await import('../check/compare.js');
      const check = record.check?.right ? describeCheck(record.check) : [];
      if (args.json) {
        printJson(record);
        check.slice(1).forEach(warn);
      } else print(summaryOf(record, check));
      if (record.guard && record.totals.solverFailures > 0) warn(describeFailures(record));
      const lacking = record.steps.filter((step) => step.lacking);
      if (lacking.length > 0)
        warn(`${record.solver.name}, in ${counted(lacking.length, 'call')}: ${lacking[0].lacking}.`);
      if (record.status === 'solved') return;
      printError(record.message ?? record.status);
      const more = { timeout: ' --time-limit SECONDS', 'out-of-memory': ' --memory-limit MIB' };
      const { limits, status, folder } = record;
      if ((status === 'timeout' && limits.time) || (status === 'out-of-memory' && limits.memory))
        tell(`To go on with a higher limit: fairswarm solve --resume ${shellWord(folder)}${more[status]}`);
      process.exitCode = 1;
    },
  );
}

const WITH_RESUME = ['_', '$0', 'resume', 'json', 'time-limit', 'memory-limit'];

async function resume(folder: string, args: Pick<Settings, 'timeLimit' | 'memoryLimit'>): Promise<RunRecord> {
  // Each flag is there under its own name, and again in camel case.
  const [other] =
    Object.entries(args).find(
      ([key, value]) => value !== undefined && !/[A-Z]/.test(key) && !WITH_RESUME.includes(key),
    ) ?? [];
  if (other)
    throw new InputError(
      `--resume goes on with the run's own community and settings, so leave out ${other === 'community' ? 'the community' : `--${other}`}; only --time-limit and --memory-limit may change`,
    );
  const { resumeRun } = await import('../run/resume.js');
  const { timeLimit, memoryLimit } = args;
  return withLoopProgress((hooks) => resumeRun(folder, { timeLimit, memoryLimit, ...hooks }));
}

function summaryOf(record: RunRecord, check: string[]): string {
  const { status, totals, solver, community } = record;
  const tint = status === 'solved' ? colors.green : colors.red;
  const paused = record.steps.filter(({ pauses }) => pauses).length;
  const work = Object.entries({
    'simplex iteration': totals.simplexIterations,
    'interior-point iteration': totals.ipmIterations || undefined,
    node: totals.nodes,
  }).flatMap(([what, count]) => (count === undefined ? [] : counted(count, what)));
  const guard = `The guard took ${duration(totals.guardSeconds)} more and made ${counted(totals.repairs, 'repair')}.`;
  return [
    `${tint(status)}: ${printable(community.name)}, variant ${record.variant}, on ${nameWithVersion(solver)}${solver.build ? ` (build ${printable(solver.build)})` : ''}`,
    !record.complete &&
      `Incomplete: ${record.allocation.length} of ${counted(community.sessions, 'session')} were fixed, and are not checked.`,
    describeRates(record.allocation, record.community.unit),
    `${counted(totals.iterations, 'iteration')} and ${counted(totals.solverCalls, 'solver call')} (${counted(totals.mipCalls, 'MIP')}): ` +
      `${duration(totals.seconds)}, of which ${duration(totals.processSeconds)} in the solver's process.`,
    work.length > 0 && `The solver's work: ${new Intl.ListFormat('en-GB').format(work)}.`,
    totals.guardSeconds > 0 && guard,
    totals.startsGiven > 0 && describeStarts(totals),
    totals.solverFailures > 0 && `The solver failed in step 6 ${counted(totals.solverFailures, 'time')}.`,
    totals.stepTimeouts > 0 && `${counted(totals.stepTimeouts, 'step')} reached a time limit.`,
    paused > 0 && `${counted(paused, 'solver call was', 'solver calls were')} paused, and measured again.`,
    totals.resumed > 0 && `The run was resumed ${counted(totals.resumed, 'time')}; each call counts once.`,
    record.mixedHardware && describeMix(record.mixedHardware),
    ...check,
    `Files: ${record.folder}`,
  ]
    .filter(Boolean)
    .join('\n');
}

function describeStarts({ startsGiven, startsUsed, startsRefused, startsIgnored }: RunRecord['totals']): string {
  const untold = startsGiven - startsUsed - startsRefused - startsIgnored;
  if (untold === startsGiven)
    return `The solver was given ${counted(untold, 'start')}; its log does not tell whether it used any.`;
  const reasons = [
    startsRefused > 0 && `it refused ${grouped(startsRefused)}`,
    startsIgnored > 0 && `it never looked at ${grouped(startsIgnored)}`,
    untold > 0 && `its log does not tell of ${grouped(untold)}`,
  ].filter(Boolean);
  return `The solver used ${startsUsed} of ${counted(startsGiven, 'start')}${reasons.length > 0 ? `: ${reasons.join(', and ')}` : ''}.`;
}

function describeFailures({ solver, steps, totals, folder }: RunRecord): string {
  const [first] = steps.filter(isSolverFailure);
  const calls = steps.filter(({ step }) => step === 'select').length;
  const code = first.exitCode === undefined || first.said.includes('with code') ? '' : ` (exit code ${first.exitCode})`;
  return [
    `${nameWithVersion(solver)} failed in step 6 in ${totals.solverFailures} of ${counted(calls, 'call')}. ` +
      "The guard took over, so this run's time does not measure the variant.",
    `First in iteration ${first.iteration}: ${printable(first.said)}${code}`,
    `End of its log:\n${first.logEnd}`,
    `Files: ${join(folder, first.folder)}`,
  ].join('\n');
}
