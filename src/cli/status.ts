import type { Argv } from 'yargs';
import { sum } from '../support/arrays.js';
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
      const { statusOf } = await import('../experiment/status.js');
      const { bounds, ...found } = await statusOf(folder, warn);
      const { counts, queued, reasons, troubles, calls } = found;
      if (json) return printJson(found);

      const line = (name: string, parts: (keyof typeof counts)[], note = ''): string[] => {
        const detail = parts
          .filter((part) => counts[part] > 0 && part !== name)
          .map((part) => `${grouped(counts[part])} ${part}`);
        return [name, grouped(sum(parts.map((part) => counts[part]))), [...detail, note].filter(Boolean).join(', ')];
      };
      const ofBounds = bounds > 0 ? `${grouped(bounds)} only a lower bound` : '';
      print(
        aligned([
          line('done', ['solved', 'estimated', 'unsupported'], ofBounds),
          line('running', ['running']),
          line('failed', ['wrong', 'timeout', 'out-of-memory', 'failed']),
          line('missing', ['missing', 'damaged'], queued > 0 ? `${grouped(queued)} queued on Slurm` : ''),
          line('total', ['total'], calls && `${grouped(calls.done)} of ${counted(calls.total, 'sampled call')} done`),
        ]),
      );
      if (reasons.length > 0) print(`\n${reasons.join('\n')}`);
      for (const { state, name, cause, files } of troubles.slice(0, SHOWN))
        print(`\n${state}: ${printable(name)}\n  ${printable(cause)}\n  ${files}`);
      if (troubles.length > SHOWN) print(`\nand ${counted(troubles.length - SHOWN, 'other')}; --json lists all`);
    },
  );
}
