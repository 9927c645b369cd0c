import { distance } from 'fastest-levenshtein';

/** A user's text inside a message: quoted, on one line, short, and harmless to a terminal. */
export function quote(text: string): string {
  return printable(JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text));
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, unicodeEscape);
}

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** ` (did you mean "x"?)` when one of `known` is close to `word`, otherwise nothing. */
export function suggestion(word: string, known: Iterable<string>): string {
  let best: string | undefined;
  let least = Math.min(3, Math.max(1, Math.ceil(word.length / 3))) + 1;
  for (const candidate of known) {
    const apart = distance(word.slice(0, 100).toLowerCase(), candidate.toLowerCase());
    if (apart < least) [best, least] = [candidate, apart];
  }
  return best === undefined ? '' : ` (did you mean ${quote(best)}?)`;
}

/** A whole number with thousands separators. Avoids Intl, whose first use takes longer than a small command. */
export function grouped(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

export function rounded(value: number, digits = 7): string {
  return String(Number(value.toPrecision(digits)));
}

export function duration(seconds: number): string {
  if (seconds < 120) return `${rounded(seconds, seconds < 1 ? 2 : 3)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** For a forecast, in which parts of a second mean nothing, nor parts of an hour among hundreds. */
export const roughDuration = (seconds: number): string =>
  seconds < 100 * 3600 ? duration(Math.ceil(seconds)) : `${grouped(seconds / 3600)} h`;

export function byteSize(bytes: number): string {
  if (bytes < 2 ** 20) return `${Math.ceil(bytes / 2 ** 10)} KiB`;
  return bytes < 2 ** 30 ? `${Math.ceil(bytes / 2 ** 20)} MiB` : `${(bytes / 2 ** 30).toFixed(1)} GiB`;
}

/** One word of a POSIX shell command, whatever it holds. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Text that is safe as part of a file name. */
export function slug(text: string): string {
  return text
    .replace(/[^\w+.-]+/g, '_')
    .replace(/^[.-]/, '_')
    .slice(0, 60);
}

/** Rows of cells as lines with aligned columns. */
export function aligned(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  const shown = rows.map((row) => row.map(printable));
  for (const row of shown) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  return shown
    .map((row) =>
      row
        .map((cell, i) => cell.padEnd(widths[i]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** The end of a log, indented. */
export function lastLines(log: string, count = 12): string {
  const lines = log
    .slice(-20_000)
    .split('\n')
    .filter((line) => line.trim() !== '');
  return (
    lines
      .slice(-count)
      .map((line) => `  ${printable(line.replaceAll('\t', ' ').trimEnd().slice(0, 200))}`)
      .join('\n') || '  (empty)'
  );
}

/** The first few of some ids, quoted. */
export function listed(ids: readonly string[], most = 5): string {
  return (
    ids.slice(0, most).map(quote).join(', ') + (ids.length > most ? ` and ${grouped(ids.length - most)} more` : '')
  );
}
