import { join } from 'node:path';
import { programCommand } from '../../support/package.js';
import type { Render } from '../../support/templates.js';
import { shellWord, slug } from '../../support/words.js';
import type { SlurmSettings } from '../file.js';

/** One job array. Its task i makes the runs of task `offset + i` of the submission. */
export interface JobArray {
  offset: number;
  tasks: number;
  throttle?: number;
}

/** Slurm limits an array's highest index, so a large submission is several arrays that each count from 0. */
export function splitArrays(tasks: number, maxArraySize: number, throttle?: number): JobArray[] {
  return Array.from({ length: Math.ceil(tasks / maxArraySize) }, (_, i) => ({
    offset: i * maxArraySize,
    tasks: Math.min(maxArraySize, tasks - i * maxArraySize),
    throttle,
  }));
}

/** `folder` is the submission's, as an absolute path: the script runs from a copy elsewhere. */
export function slurmScript(
  render: Render,
  name: string,
  folder: string,
  array: JobArray,
  settings: SlurmSettings,
): string {
  const { partition, account, time, memory, setup = [], options = [] } = settings;
  // sbatch splits its lines at spaces and stops at #, except inside double quotes.
  const quoted = (value: string): string =>
    /^[\w@%+=:,./-]+$/.test(value) ? value : `"${value.replace(/["\\]/g, '\\$&')}"`;
  const given = Object.entries({ partition, account, time, mem: memory }).flatMap(([flag, value]) =>
    value ? [`--${flag}=${quoted(value)}`] : [],
  );
  return render('slurm.sh', {
    name: `fairswarm-${slug(name)}`,
    array: `0-${array.tasks - 1}${array.throttle ? `%${array.throttle}` : ''}`,
    output: quoted(join(folder.replaceAll('%', '%%'), 'logs', '%A_%a.log')),
    options: [...given, ...options],
    setup,
    command: [...programCommand('fairswarm'), 'task', folder].map(shellWord).join(' '),
    offset: array.offset,
  });
}
