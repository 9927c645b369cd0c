// What a line of an MPS file is: a heading, or fields. A name may be any word, so its place decides, not its spelling.
import { DECIMAL } from '../../support/numbers.js';
import { quote } from '../../support/words.js';
import { UNSUPPORTED } from './parsed.js';
import type { Source } from './source.js';

const ALONE = /^(NAME|OBJSENSE|ROWS|COLUMNS|RHS|RANGES|BOUNDS|INDICATORS|ENDATA)$/i;
const WITH_ARGUMENT = /^(OBJSENSE|QCMATRIX|QSECTION)\s/i;

/** The section that a line opens, if it does. `begun` tells that the file has had its first row. */
export function headingOf(source: Source, line: string, words: string[], begun: boolean): string | undefined {
  refuseUnsupported(source, line);
  const opens =
    words.length === 1
      ? ALONE.test(words[0])
      : (words.length === 2 && WITH_ARGUMENT.test(line)) || (!begun && /^NAME\s/i.test(line));
  return opens ? words[0].toUpperCase() : undefined;
}

function refuseUnsupported(source: Source, line: string): void {
  if (line[0] === ' ') return;
  if (/^(QUADOBJ|QMATRIX)\s*$/i.test(line)) source.fail(UNSUPPORTED.quadratic);
  if (/^(SOS|SETS)\s*$/i.test(line)) source.fail(UNSUPPORTED.sos);
  if (/^CSECTION\s+\S+\s+\S+\s+\S+\s*$/i.test(line)) source.fail('cones are not supported');
}

/** From the third field on, $ or * begins a comment, unless the word is a name or has a number after it like one. */
export function withoutComment(words: string[], isName: (word: string) => boolean): string[] {
  const at = words.findIndex((word, i) => i >= 2 && (word[0] === '$' || word[0] === '*') && !isName(word));
  const misspelt = at >= 0 && words[at].length > 1 && words.length === at + 2 && DECIMAL.test(words[at + 1]);
  return at < 0 || misspelt ? words : words.slice(0, at);
}

/** Solvers stop at ENDATA. Some files have notes after it, and others the quadratic part of their objective. */
export function warningOfRest(source: Source): string[] {
  let warning: string | undefined;
  for (let line = source.next(); line !== undefined; line = source.next()) {
    refuseUnsupported(source, /^QSECTION\s/i.test(line) ? 'QUADOBJ' : line);
    if (/^\s*[^\s*]/.test(line))
      warning ??= `line ${source.line()}: ${quote(line.trim())} and all else after ENDATA is ignored`;
  }
  return warning ? [warning] : [];
}
