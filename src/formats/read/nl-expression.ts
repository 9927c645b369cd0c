import { quote } from '../../support/words.js';
import type { Source } from './source.js';

/** A coefficient times at most two columns. */
export interface Monomial {
  value: number;
  factors: number[];
}

/** Reads an expression of an NL file as a sum of monomials. `next` gives the first word of the next line. */
export function readExpression(source: Source, next: () => string, columnOf: (word: string) => number): Monomial[] {
  const times = (a: Monomial[], b: Monomial[]): Monomial[] =>
    a.flatMap((left) =>
      b.map((right) => {
        const factors = [...left.factors, ...right.factors];
        if (factors.length > 2) source.fail('products of more than two variables are not supported');
        return { value: source.number(String(left.value * right.value)), factors };
      }),
    );
  const negated = (terms: Monomial[]): Monomial[] => times([{ value: -1, factors: [] }], terms);
  const read = (depth: number): Monomial[] => {
    if (depth > 1000) source.fail('the expression is nested too deeply');
    const operand = (): Monomial[] => read(depth + 1);
    const word = next();
    if (word.startsWith('n')) return [{ value: source.number(word.slice(1)), factors: [] }];
    if (word.startsWith('v')) return [{ value: 1, factors: [columnOf(word.slice(1))] }];
    if (word === 'o0') return operand().concat(operand());
    if (word === 'o1') return operand().concat(negated(operand()));
    if (word === 'o2') return times(operand(), operand());
    if (word === 'o16') return negated(operand());
    if (word === 'o5') {
      const base = operand();
      return next() === 'n2' ? times(base, base) : source.fail('only the exponent 2 is supported');
    }
    if (word !== 'o54') return source.fail(`expected a sum of products, found ${quote(word)}`);
    const parts: Monomial[][] = [];
    for (let left = source.number(next()); left > 0; left--) parts.push(operand());
    return parts.flat();
  };
  return read(0);
}
