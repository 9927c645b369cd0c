import { programCommand } from '../../support/package.js';
import type { Render } from '../../support/templates.js';
import { shellWord, slug } from '../../support/words.js';
import type { SlurmSettings } from '../file.js';
import { directivesOf, memoryText, minutesOf, timeText, valueOf } from './directives.js';
import { inSubmission, type JobArray } from './submission.js';

/** The warning comes one to two minutes before the end, which would be most of a shorter task. */
const LEAST_MINUTES_TO_WARN = 5;

/** `folder` is the submission's, as an absolute path: the script runs from a copy elsewhere. */
export function slurmScript(
  render: Render,
  name: string,
  folder: string,
  array: JobArray,
  settings: SlurmSettings,
): string {
  const { partition, account, setup = [], options = [] } = settings;
  const time = array.minutes ? timeText(array.minutes) : settings.time;
  const mem = array.mebibytes ? memoryText(array.mebibytes) : settings.memory;
  const given = Object.entries({ partition, account, time, mem }).flatMap(([flag, value]) =>
    value ? [`--${flag}=${quoted(value)}`] : [],
  );
  const scriptWith = (warn: boolean): string =>
    render('slurm.sh', {
      name: `fairswarm-${slug(name)}`,
      array: `0-${array.tasks - 1}${array.throttle ? `%${array.throttle}` : ''}`,
      output: quoted(inSubmission.log(folder.replaceAll('%', '%%'), '%A_%a')),
      warn,
      options: [...given, ...options],
      setup,
      command: [...programCommand('fairswarm'), 'task', folder].map(shellWord).join(' '),
      offset: array.offset,
    });
  const script = scriptWith(true);
  const minutes = minutesOf(valueOf(directivesOf(script), 'time', 't') ?? '');
  return minutes < LEAST_MINUTES_TO_WARN ? scriptWith(false) : script;
}

/** sbatch splits its lines at spaces and stops at #, except inside double quotes. */
function quoted(value: string): string {
  return /^[\w@%+=:,./-]+$/.test(value) ? value : `"${value.replace(/["\\]/g, '\\$&')}"`;
}
