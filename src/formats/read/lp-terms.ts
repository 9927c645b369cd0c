import type { Token, Tokens } from './lp-tokens.js';
import { addTerm, meetColumn, type ParsedModel, type ParsedRow } from './parsed.js';
import type { Source } from './source.js';

export interface LpInput {
  parsed: ParsedModel;
  tokens: Tokens;
  source: Source;
}

/** The product of the signs that come next, or 0 if none does. */
function readSigns(tokens: Tokens): number {
  for (let sign = 0; ;) {
    if (tokens.skip('+')) sign ||= 1;
    else if (tokens.skip('-')) sign = -sign || -1;
    else return sign;
  }
}

/** A bound or a right side. */
export function readLimit({ tokens, source }: LpInput, advice?: string): number {
  const sign = readSigns(tokens) || 1;
  const token = tokens.take();
  if (token.kind !== 'number') tokens.fail(token, 'a number', advice);
  return sign * source.limit(token.text, token.line) + 0;
}

export function readColumn({ parsed, tokens }: LpInput, advice?: string): number {
  const token = tokens.take();
  return token.kind === 'name' ? meetColumn(parsed, token.text) : tokens.fail(token, 'a variable', advice);
}

/** Adds a sum of terms to `row`. It ends at the first token after a term that is no sign. */
export function readSum(input: LpInput, row: ParsedRow, onConstant: (value: number, token: Token) => void): void {
  const { tokens, source } = input;
  for (let first = true; ; first = false) {
    const sign = readSigns(tokens);
    const token = tokens.peek();
    const begins = token.kind === 'name' || token.kind === 'number' || token.text === '[';
    if (sign === 0 && !(first && begins)) return;
    if (tokens.skip('[')) {
      readProducts(input, row, sign || 1);
      continue;
    }
    const value = (sign || 1) * readCoefficient(input);
    if (token.kind === 'number' && tokens.peek().kind !== 'name') {
      if (tokens.skip('*')) source.fail('a coefficient stands before its variable without *, as in 2 x', token.line);
      if (tokens.skip('/')) source.fail('the format has no fractions; write the quotient as a decimal', token.line);
      onConstant(value, token);
      continue;
    }
    addTerm(row, readColumn(input), value);
  }
}

function readCoefficient({ tokens, source }: LpInput): number {
  if (tokens.peek().kind !== 'number') return 1;
  const { text, line } = tokens.take();
  return source.number(text, line);
}

/** What follows an opening square bracket. */
function readProducts(input: LpInput, row: ParsedRow, outerSign: number): void {
  const { tokens } = input;
  for (let first = true; !tokens.skip(']'); first = false) {
    const sign = readSigns(tokens) || (first ? 1 : tokens.fail(tokens.peek(), '+, - or ]'));
    const value = outerSign * sign * readCoefficient(input);
    const left = readColumn(input);
    let right = left;
    if (tokens.skip('*')) right = readColumn(input);
    else if (!tokens.skip('^')) tokens.fail(tokens.peek(), '* or ^', 'square brackets hold only products');
    else if (tokens.peek().text === '2') tokens.take();
    else tokens.fail(tokens.peek(), 'the exponent 2');
    (row.products ??= []).push({ left, right, value });
  }
}

/** What a user may have meant by a token that cannot follow a term. */
export function adviceAfterTerm({ kind, text }: Token): string | undefined {
  if (kind === 'name' || kind === 'number') return 'every term after the first needs its sign';
  if (text === '*' || text === '^')
    return 'a coefficient comes first, as in 2 x, and products stand in square brackets, as in [ x * y ]';
  if (text === '[') return 'a name cannot hold square brackets';
  if (text === '/') return 'the format has no division, and a comment begins with \\';
  return undefined;
}
