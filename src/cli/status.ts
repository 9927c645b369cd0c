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
        { places, readPlan, storedKeys },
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
      const bounds = all.filter(({ state, result }) => state === 'estimated' && result?.sample?.lowerBound).length;
      // A sampled run is missing until its last call, so only the calls show how far a batch has come.
      const planned = new Set(all.flatMap(({ run }) => (run.design ? keysOf(run) : [])));
      const done = [...storedKeys(folder, 'calls')].filter((key) => planned.has(key)).length;
      const calls = planned.size > 0 ? { done, total: planned.size } : undefined;
      if (json) return printJson({ counts, queued, troubles, calls });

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
          line(
            'done',
            ['solved', 'estimated', 'unsupported'],
            bounds > 0 ? `${grouped(bounds)} only a lower bound` : '',
          ),
          line('running', ['running']),
          line('failed', ['wrong', 'timeout', 'out-of-memory', 'failed']),
          line('missing', ['missing', 'damaged'], queued > 0 ? `${grouped(queued)} queued on Slurm` : ''),
          line('total', ['total'], calls && `${grouped(done)} of ${counted(calls.total, 'sampled call')} done`),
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
