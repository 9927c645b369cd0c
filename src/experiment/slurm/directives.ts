import { InputError } from '../../support/errors.js';
import { quote } from '../../support/words.js';

/** The words of a script's `#SBATCH` lines, split as sbatch splits them. */
export function directivesOf(script: string): string[] {
  const lines = script.split('\n');
  const end = lines.findIndex((line) => /^\s*[^\s#]/.test(line));
  return lines.slice(0, end < 0 ? undefined : end).flatMap((line) => {
    const rest = /^#SBATCH\s(.*)/.exec(line)?.[1] ?? '';
    const found = rest.match(/#.*|(?:\\.|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[^\s#])+/g) ?? [];
    const words = found.filter((word) => !word.startsWith('#')).map(unquoted);
    // On a command line, sbatch would take such a word for the script.
    const stray = words.find((word, i) => !word.startsWith('-') && !/^-[^=]+$/.test(words[i - 1] ?? ''));
    if (stray !== undefined)
      throw new InputError(`${quote(line)}: ${quote(stray)} is no flag of sbatch; put a value with spaces in quotes`);
    return words;
  });
}

function unquoted(word: string): string {
  return word.replace(
    /\\(.)|(["'])((?:\\.|(?!\2)[^\\])*)\2/g,
    (_, escaped?: string, __?: string, inner = '') => escaped ?? String(inner).replace(/\\(.)/g, '$1'),
  );
}

/** The value that a flag gets last, if any. */
export function valueOf(words: readonly string[], long: string, short?: string): string | undefined {
  return words
    .flatMap((word, i) => {
      if (word === `--${long}` || (short && word === `-${short}`)) return words.at(i + 1) ?? '';
      if (word.startsWith(`--${long}=`)) return word.slice(long.length + 3);
      return short && word.startsWith(`-${short}`) ? word.slice(2) : [];
    })
    .at(-1);
}

/** The clusters that some flags name. `--cluster` is another spelling of `--clusters`. */
export function clustersIn(words: readonly string[]): string | undefined {
  const spelled = words.map((word) => word.replace(/^--cluster(?==|$)/, '--clusters'));
  return valueOf(spelled, 'clusters', 'M');
}

/** A time in Slurm's notation, or undefined. */
export function secondsOf(time: string): number | undefined {
  const [, days, clock] = /^(?:(\d+)-)?(\d+(?::\d+){0,2})$/.exec(time) ?? [];
  if (!clock) return undefined;
  const parts = clock.split(':').map(Number);
  const [hours, minutes = 0, seconds = 0] = days || parts.length === 3 ? parts : [0, ...parts];
  return 3600 * (24 * Number(days ?? 0) + hours) + 60 * minutes + seconds;
}

/** A time limit. No limit, and what Slurm will refuse itself, give Infinity. */
export function minutesOf(time: string): number {
  return Math.ceil((secondsOf(time) ?? 0) / 60) || Infinity;
}

export function timeText(minutes: number): string {
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}:00`;
}

/** Memory in Slurm's notation. Its 0 stands for all that a node has. */
export function mebibytesOf(memory: string): number {
  const [, amount, unit] = /^(\d+)([KMGT]?)B?$/i.exec(memory) ?? [];
  return Number(amount) * 1024 ** ('KMGT'.indexOf(unit?.toUpperCase() || 'M') - 1) || Infinity;
}

export function memoryText(mebibytes: number): string {
  return mebibytes % 1024 === 0 ? `${mebibytes / 1024}G` : `${mebibytes}M`;
}
