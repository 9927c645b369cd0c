import { join } from 'node:path';
import type { Argv } from 'yargs';
import { describeError } from '../support/errors.js';
import { aligned, counted, grouped, printable } from '../support/words.js';
import { jsonFlag, withFile } from './flags.js';
import { print, printJson, warn } from './terminal.js';

const SHOWN = 20;

export function status(parser: Argv): void {
  parser.command(
    'status <folder>',
    "Show which of a batch's runs are done, running, failed and missing",
    (command) => withFile(command, 'folder', "A batch's folder").options(jsonFlag).example('$0 status runs/smoke', ''),
    async ({ folder, json }) => {
      const [
        { countStates, isFailure, surveyPlan },
        { places, readPlan },
        { describeRun, infoOf },
        { activeTasks },
        { keysOf },
      ] = await Promise.all([
        import('../experiment/survey.js'),
        import('../experiment/store.js'),
        import('../experiment/order.js'),
        import('../experiment/slurm/queue.js'),
        import('../experiment/work.js'),
      ]);
      const all = surveyPlan(folder, readPlan(folder));
      const counts = countStates(all.map(({ state }) => state));
      const tasks = await activeTasks(folder).catch(
        (error: unknown) => void warn(`Slurm's queue is unknown: ${describeError(error)}`),
      );
      const inQueue = new Set(tasks?.flatMap(({ keys }) => keys));
      const queued = all.filter(
        ({ run, state }) => state === 'missing' && keysOf(run).some((key) => inQueue.has(key)),
      ).length;
      const troubles = all
        .filter(({ state }) => isFailure(state) || state === 'damaged')
        .map(({ run, state, result }) => ({
          ...infoOf(run),
          state,
          message: result?.message,
          files: result?.folder ? join(folder, result.folder) : places.result(folder, run.key),
        }));
      if (json) return printJson({ counts, queued, troubles });

      const line = (name: string, parts: (keyof typeof counts)[], note = ''): string[] => {
        const detail = parts
          .filter((part) => counts[part] > 0 && part !== name)
          .map((part) => `${grouped(counts[part])} ${part}`);
        return [
          name,
          grouped(parts.reduce((total, part) => total + counts[part], 0)),
          [...detail, note].filter(Boolean).join(', '),
        ];
      };
      print(
        aligned([
          line('done', ['solved', 'estimated', 'unsupported']),
          line('running', ['running']),
          line('failed', ['wrong', 'timeout', 'out-of-memory', 'failed']),
          line('missing', ['missing', 'damaged'], queued > 0 ? `${grouped(queued)} queued on Slurm` : ''),
          line('total', ['total']),
        ]),
      );
      for (const trouble of troubles.slice(0, SHOWN)) {
        print(
          `\n${trouble.state}: ${printable(describeRun(trouble))}\n  ${printable(trouble.message?.split('\n', 1)[0] ?? 'the next batch makes it again')}\n  ${trouble.files}`,
        );
      }
      if (troubles.length > SHOWN) print(`\nand ${counted(troubles.length - SHOWN, 'other')}; --json lists all`);
    },
  );
}
