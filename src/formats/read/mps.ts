// Free MPS, which includes fixed MPS whose names have no spaces. What solvers read in different ways is refused, or
// read with a warning.
import { DECIMAL } from '../../support/numbers.js';
import { listed, quote } from '../../support/words.js';
import { type MpsInput, openProducts, readSense, SECTIONS, setSense } from './mps-sections.js';
import { emptyModel, type ParsedModel, splitRange, UNSUPPORTED } from './parsed.js';
import { noteOf, type Source, wordsOf } from './source.js';

const ALONE = /^(NAME|OBJSENSE|ROWS|COLUMNS|RHS|RANGES|BOUNDS|INDICATORS|ENDATA)$/i;
const WITH_ARGUMENT = /^(OBJSENSE|QCMATRIX|QSECTION)\s/i;

export function readMps(source: Source): ParsedModel {
  const parsed = emptyModel();
  const input: MpsInput = {
    parsed,
    source,
    rows: new Map(),
    free: new Set(),
    numbers: { RHS: new Map(), RANGES: new Map() },
    sets: new Map(),
    comment: '',
    integer: false,
    marked: new Map(),
  };
  const isName = (word: string): boolean => input.rows.has(word) || parsed.columns.has(word);
  for (let section = ''; section !== 'ENDATA';) {
    const line = source.next() ?? source.fail('the file is cut off: expected ENDATA');
    if (line[0] === '*') readComment(input, line.slice(1).trim(), section === '');
    const words = withoutComment(wordsOf(line), isName);
    if (line[0] === '*' || words[0] === '') continue;
    // Xpress calls its sets *RHS* and the like.
    if (words[0][0] === '*' && !/^\*\w+\*$/.test(words[0]))
      source.fail('solvers take * for a comment only at the very beginning of a line');
    const heading = headingOf(source, line, words, input.rows.size > 0);
    if (heading) {
      section = heading;
      if (section === 'OBJSENSE' && words.length > 1) readSense(input, words.slice(1));
      if (section === 'QCMATRIX' || section === 'QSECTION') openProducts(input, section, words[1]);
      continue;
    }
    if (words.length === 1 && section !== 'OBJSENSE')
      source.fail(`${quote(words[0])} is not a supported section of an MPS file`);
    const read =
      SECTIONS[section] ?? source.fail(`expected NAME or ROWS, as an MPS file begins, found ${quote(line.trim())}`);
    // In fixed MPS, a blank first field repeats the column's name.
    const repeats = section === 'COLUMNS' && words.length % 2 === 0 && /^ {12}/.test(line);
    read(input, repeats && input.column ? [input.column, ...words] : words);
  }
  readRest(input);
  return finish(input);
}

function readComment(input: MpsInput, text: string, inHeader: boolean): void {
  input.comment = text;
  if (!inHeader) return;
  input.parsed.notes.push(...noteOf(text));
  // PuLP gives the sense only here.
  if (/^SENSE:Maximize$/.test(text)) setSense(input, true, 'a solver');
}

/** The section that a line opens. A name may be any word, so its place decides. `begun` is true after the first row. */
function headingOf(source: Source, line: string, words: string[], begun: boolean): string | undefined {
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
function withoutComment(words: string[], isName: (word: string) => boolean): string[] {
  const at = words.findIndex((word, i) => i >= 2 && (word[0] === '$' || word[0] === '*') && !isName(word));
  const misspelt = at >= 0 && words[at].length > 1 && words.length === at + 2 && DECIMAL.test(words[at + 1]);
  return at < 0 || misspelt ? words : words.slice(0, at);
}

/** Solvers stop at ENDATA. Some files have notes after it, and others the quadratic part of their objective. */
function readRest({ source, parsed }: MpsInput): void {
  let warning: string | undefined;
  for (let line = source.next(); line !== undefined; line = source.next()) {
    refuseUnsupported(source, /^QSECTION\s/i.test(line) ? 'QUADOBJ' : line);
    if (/^\s*[^\s*]/.test(line))
      warning ??= `line ${source.line()}: ${quote(line.trim())} and all else after ENDATA is ignored`;
  }
  if (warning) parsed.warnings.push(warning);
}

function finish({ parsed, source, rows, free, numbers, marked, senseWarning }: MpsInput): ParsedModel {
  const objective = [...free].at(0) ?? source.fail('the file has no objective: a row of type N');
  objective.column.forEach((column, k) => parsed.costs.set(column, objective.value[k]));
  parsed.constant = 0 - (numbers.RHS.get(objective) ?? 0);
  if (senseWarning) parsed.warnings.push(senseWarning);
  if (parsed.constant !== 0)
    parsed.warnings.push(
      `the objective's right side is subtracted from it, though GLPK would add it if it read the file itself`,
    );
  for (const column of parsed.integer) if (!parsed.bounds.has(column)) parsed.bounds.set(column, { upper: 1, line: 0 });
  const open = [...marked].flatMap(([name, column]) => (parsed.bounds.get(column)?.upper === undefined ? name : []));
  if (open.length > 0)
    parsed.warnings.push(
      `no upper bound is set for the integer ${listed(open)}, though GLPK would set 1 if it read the file itself`,
    );
  parsed.rows = [...rows.values()].flatMap((row) => {
    if (free.has(row)) return [];
    row.rhs = numbers.RHS.get(row) ?? 0;
    const range = numbers.RANGES.get(row);
    if (range === undefined) return row;
    const below = row.sense === '<=' || (row.sense === '=' && range < 0);
    return below
      ? splitRange(row, row.rhs - Math.abs(range), row.rhs)
      : splitRange(row, row.rhs, row.rhs + Math.abs(range));
  });
  return parsed;
}
