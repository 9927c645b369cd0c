// The CPLEX LP format. What solvers read in different ways is refused, or read with a warning.
import { quote } from '../../support/words.js';
import { familyOf } from '../names.js';
import { adviceAfterTerm, type LpInput, readColumn, readLimit, readSum } from './lp-terms.js';
import { sectionOf, SENSES, type Tokens, tokensOf } from './lp-tokens.js';
import {
  emptyModel,
  emptyRow,
  type ParsedModel,
  type ParsedRow,
  quotedColumn,
  setBounds,
  UNSUPPORTED,
} from './parsed.js';
import { noteOf, type Source } from './source.js';

const MISPLACED_ROW = 'rows belong under Subject To, before Bounds, Generals and Binaries';

export function readLp(source: Source): ParsedModel {
  const parsed = emptyModel();
  let comment = '';
  let inHeader = true;
  const tokens = tokensOf(source, (text) => {
    if (inHeader) parsed.notes.push(...noteOf(text));
    else comment = text;
  });
  const input = { parsed, tokens, source };
  const sectionNext = (): string | undefined =>
    tokens.peek().kind === 'heading' ? sectionOf(tokens.peek().text) : undefined;
  const whileInSection = (read: () => void): void => {
    while (tokens.peek().kind !== 'heading' && tokens.peek().kind !== 'eof') read();
  };

  const sense = sectionNext();
  if (sense !== 'minimise' && sense !== 'maximise')
    tokens.fail(tokens.peek(), 'Minimize or Maximize, as an LP file begins');
  parsed.maximises = sense === 'maximise';
  inHeader = false;
  tokens.take();
  readObjective(input);

  if (sectionNext() === 'rows') {
    tokens.take();
    whileInSection(() => {
      const before = comment;
      comment = '';
      parsed.rows.push(readRow(input, before));
    });
  }

  const binaries = new Map<number, number>();
  for (let section = sectionNext(); section !== 'end'; section = sectionNext()) {
    const heading = tokens.take();
    if (section === 'bounds') whileInSection(() => readBound(input));
    else if (section === 'binaries' || section === 'generals') {
      whileInSection(() => {
        const { line } = tokens.peek();
        const column = readColumn(input, `${heading.text} only lists names; ${MISPLACED_ROW}`);
        parsed.integer.add(column);
        if (section === 'binaries') binaries.set(column, line);
      });
    } else if (section !== 'unsupported')
      tokens.fail(heading, 'Bounds, Generals, Binaries or End', section === 'rows' ? MISPLACED_ROW : undefined);
  }
  tokens.take();
  if (tokens.peek().kind !== 'eof') tokens.fail(tokens.peek(), 'nothing after End', MISPLACED_ROW);

  for (const [column, line] of binaries) boundBinary(input, column, line);
  const families = new Set<string>();
  for (const name of parsed.columns.keys()) families.add(familyOf(name));
  for (const [label, text] of parsed.notes) if (families.has(label)) parsed.families.set(label, text);
  return parsed;
}

function readObjective(input: LpInput): void {
  const { parsed, tokens, source } = input;
  const row = emptyRow('objective', tokens.peek().line);
  if (tokens.peek().kind === 'label') tokens.take();
  readSum(input, row, (value) => (parsed.constant += value));
  if (row.products) source.fail(UNSUPPORTED.quadratic, row.line);
  const next = tokens.peek();
  if (next.kind !== 'heading') tokens.fail(next, 'a term of the objective, or Subject To', adviceAfterTerm(next));
  row.column.forEach((column, k) => {
    if (parsed.costs.has(column))
      source.fail(
        `${quotedColumn(parsed, column)} stands twice in the objective, which solvers read in different ways; write it once`,
        row.line,
      );
    parsed.costs.set(column, row.value[k]);
  });
}

function readRow(input: LpInput, comment: string): ParsedRow {
  const { parsed, tokens, source } = input;
  const { kind, text, line } = tokens.peek();
  // No name in a file has a space, so this one is free.
  const row = emptyRow(kind === 'label' ? tokens.take().text : `line ${line}`, line, comment);
  if (text.startsWith('#'))
    parsed.warnings.push(`line ${line}: # is part of the name ${quote(text)}; a comment begins with \\`);
  if (beginsIndicator(tokens)) {
    const column = readColumn(input);
    const [, value] = [tokens.take(), tokens.take(), tokens.take()];
    if (value.text !== '0' && value.text !== '1') tokens.fail(value, '0 or 1 before ->');
    row.indicator = { column, value: value.text === '1' ? 1 : 0 };
  }
  readSum(input, row, (_, token) =>
    source.fail(
      `the constant ${token.text} stands on the left; a row has its variables on the left and one number on the right, so a range takes two rows`,
      token.line,
    ),
  );
  const sense = tokens.take();
  if (sense.kind !== 'sense') {
    const advice =
      adviceAfterTerm(sense) ?? (sense.kind === 'label' ? "a row's name has no space or hyphen" : undefined);
    tokens.fail(sense, `<=, >= or = in the row that begins on line ${line}`, advice);
  }
  row.sense = SENSES[sense.text];
  const rhsLine = tokens.peek().line;
  const advice = 'the right side is one number, and variables stand on the left';
  row.rhs = readLimit(input, advice);
  // Solvers would take the y of `x >= 2 y` for the beginning of the next row.
  const next = tokens.peek();
  if (next.line === rhsLine && !['label', 'heading', 'eof'].includes(next.kind))
    tokens.fail(next, 'the end of the row', advice);
  return row;
}

/** As in `b = 1 -> x <= 5`. */
function beginsIndicator({ peek }: Tokens): boolean {
  return peek().kind === 'name' && peek(1).text === '=' && peek(2).line === peek(3).line && peek(3).text === '->';
}

/** `x <= 4`, `1 <= x`, `1 <= x <= 4`, the same with `>=`, `x = 3` or `x free`. */
function readBound(input: LpInput): void {
  const { parsed, tokens } = input;
  const advice = `a bound has one variable and no name or coefficient; ${MISPLACED_ROW}`;
  const { kind, line } = tokens.peek();
  const readSense = (): string => {
    const token = tokens.take();
    return token.kind === 'sense' ? SENSES[token.text] : tokens.fail(token, '<=, >= or =', advice);
  };
  const left = kind === 'name' ? undefined : { value: readLimit(input, advice), sense: readSense() };
  const column = readColumn(input, advice);
  const set = (sense: string, value: number, lowerSense: string): void => {
    if (sense === '=' || sense === lowerSense) setBounds(parsed, column, { lower: value, line });
    if (sense !== lowerSense) setBounds(parsed, column, { upper: value, line });
  };

  const next = tokens.peek();
  if (left) {
    set(left.sense, left.value, '<=');
    if (next.kind !== 'sense') return;
    if (left.sense === '=' || SENSES[next.text] !== left.sense)
      tokens.fail(next, 'two bounds that point the same way, as in 1 <= x <= 4');
  } else if (next.text.toLowerCase() === 'free') {
    tokens.take();
    return setBounds(parsed, column, { lower: -Infinity, upper: Infinity, line });
  }
  set(readSense(), readLimit(input, advice), '>=');
}

/** A binary keeps tighter bounds, as in HiGHS and SCIP. */
function boundBinary({ parsed, source }: LpInput, column: number, listedAt: number): void {
  const { lower = 0, upper = 1, line = listedAt } = parsed.bounds.get(column) ?? {};
  parsed.bounds.set(column, { lower, upper, line });
  if (lower === 0 && upper === 1) return;
  const name = quotedColumn(parsed, column);
  if (lower < 0 || upper > 1)
    source.fail(`${name} is listed as binary, but has a bound outside 0 to 1; list it under Generals`, line);
  parsed.warnings.push(
    `line ${line}: the binary ${name} keeps this bound, though GLPK would drop it if it read the file itself`,
  );
}
