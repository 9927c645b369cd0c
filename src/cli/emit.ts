import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Argv } from 'yargs';
import type { Community } from '../community/types.js';
import { FORMATS } from '../formats/kinds.js';
import type { EmitSetOptions } from '../emit/set.js';
import type { EmitOptions } from '../emit/emit.js';
import { errorCode, InputError } from '../support/errors.js';
import type { Paths } from '../support/outputs.js';
import { inTemporaryFolder } from '../support/space.js';
import { byteSize, counted, quote } from '../support/words.js';
import { choiceFlag, communityOf, settingFlags, settingsOf, switchesHelp, textFlag, withCommunity } from './flags.js';
import { withLoopProgress } from './loop-progress.js';
import { bar, interruption, print, tell, warn, withProgress } from './terminal.js';

const STANDARD_OUTPUT = ['-', '/dev/stdout'];

export function emit(parser: Argv): void {
  parser.command(
    'emit <community>',
    "Write one step's model, or a set of models, as LP, MPS, NL or AMPL",
    (command) =>
      withCommunity(command)
        .options({
          step: choiceFlag(
            ['min-rate', 'throughput', 'level', 'select'],
            "The paper's step 1, 2, 4 or 6 (default for a set: all)",
          ),
          iteration: textFlag('For level and select (default 1); all, or a range such as 3-7, writes a set'),
          format: choiceFlag(FORMATS, 'Default: what the ending of --out says; lp for a set or standard output'),
          out: {
            ...textFlag(
              "The file, - for standard output, or a set's folder; NL adds .row and .col, and AMPL writes .mod, .dat and .run",
            ),
            demandOption: true,
          },
          ...settingFlags,
        })
        .epilogue(switchesHelp())
        .example('$0 emit mine.csv --step level --iteration 3 --out level.lp', '')
        .example('$0 emit mine.csv --step select --variant 8 --format ampl --out select', '')
        .example('$0 emit mine.csv --iteration all --format mps --out models', ''),
    async (args) => {
      const { step, out } = args;
      const iteration = parseIterations(args.iteration ?? '1');
      const piped = STANDARD_OUTPUT.includes(out);
      if (typeof iteration !== 'number') {
        if (piped) throw new InputError('a set of models needs a folder, not standard output');
        const { name, community } = await communityOf(args);
        const format = args.format ?? 'lp';
        return writeSet(community, { ...settingsOf(args), name, step, iterations: iteration, format, out });
      }
      if (!step) throw new InputError('name a step with --step, or write a set of models with --iteration all');
      const named = FORMATS.find((name) => out.toLowerCase().endsWith(name === 'ampl' ? '.mod' : `.${name}`));
      const format = args.format ?? (piped ? 'lp' : named);
      if (!format) throw new InputError(`${out}: the ending names no format; give --format ${FORMATS.join('|')}`);
      if (piped && format === 'ampl') throw new InputError('the format ampl has three files, so --out must name them');
      const { name, community } = await communityOf(args);
      const options = { ...settingsOf(args), name, step, iteration, format, out };
      if (piped) await inTemporaryFolder((folder) => pipeOne(community, options, folder));
      else print((await writeOne(community, options, [args.community, args.users])).join('\n'));
    },
  );
}

function parseIterations(text: string): number | NonNullable<EmitSetOptions['iterations']> {
  if (text.toLowerCase() === 'all') return 'all';
  const [, first, last] = /^0*([1-9]\d{0,8})(?:-0*([1-9]\d{0,8}))?$/.exec(text) ?? [];
  if (!first || Number(last) < Number(first))
    throw new InputError(
      `--iteration: expected a whole number above 0, a range such as 3-7, or all, found ${quote(text)}`,
    );
  return last ? [Number(first), Number(last)] : Number(first);
}

async function writeOne(community: Community, options: EmitOptions, sources?: Paths): Promise<string[]> {
  const { emitModel } = await import('../emit/emit.js');
  return withLoopProgress((hooks) => emitModel(community, { ...options, ...hooks }, sources));
}

/** The writers cannot wait for a slow reader, so the model goes through a temporary file. */
async function pipeOne(community: Community, options: EmitOptions, folder: string): Promise<void> {
  try {
    const [file] = await writeOne(community, { ...options, out: join(folder, `model.${options.format}`) });
    if (options.format === 'nl') warn('An NL file holds no names; with a file for --out, they go to .row and .col.');
    await pipeline(createReadStream(file), process.stdout, { end: false, signal: interruption() });
  } catch (error) {
    if (errorCode(error) !== 'EPIPE') throw error;
  }
}

async function writeSet(community: Community, options: EmitSetOptions): Promise<void> {
  const { emitModelSet } = await import('../emit/set.js');
  const { manifest, solu, legend, models } = await withProgress((show) =>
    emitModelSet(community, {
      ...options,
      signal: interruption(),
      onWarning: warn,
      onPlan: ({ models: count, bytes }) =>
        tell(`Writing ${counted(count, 'model')}: about ${byteSize(bytes)} of disk.`),
      onProgress: show && ((done, count) => show(`${bar(done, count)} ${done} of ${counted(count, 'model')}`)),
    }),
  );
  print([`${counted(models.length, 'model')} in ${options.out}`, manifest, solu, legend].join('\n'));
}
