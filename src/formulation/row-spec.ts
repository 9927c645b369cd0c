import { rowsOf } from '../model/blocks.js';
import type { Block, Products, Rows } from '../model/types.js';
import { isList, LARGEST, type Refuse, requireKeys, requireNumber, requireSense } from './spec-checks.js';
import type { Column, Item, ProductTerm, RowSpec, Term } from './switch.js';

export const ROW_KEYS = ['name', 'comment', 'each', 'terms', 'sense', 'rhs', 'indicator'];

/** One row with its numbers worked out. Its columns have no numbers yet. */
export interface EvaluatedRow {
  item?: Item;
  terms: Term[];
  products?: ProductTerm[];
  rhs: number;
  indicator?: Column;
}

export interface AddedRows extends Block, Pick<Rows, 'sense'> {
  rows: EvaluatedRow[];
  indicatorValue?: 0 | 1;
}

const HOLDS = { '<=': (rhs: number) => 0 <= rhs, '>=': (rhs: number) => 0 >= rhs, '=': (rhs: number) => rhs === 0 };

/** Works out and checks the rows that a switch describes. A row without terms is left out, as some readers refuse it. */
export function evaluateRows<Each extends Item | void>(
  spec: RowSpec<Each>,
  families: ReadonlyMap<string, Block>,
  refuse: Refuse,
): EvaluatedRow[] {
  const { indicator, sense } = spec;
  requireSense(sense, refuse);
  if (typeof spec.terms !== 'function') refuse('terms must be a function');
  if (indicator !== undefined) {
    requireKeys(indicator, ['column', 'value'], (cause) => refuse(`indicator: ${cause}`));
    if (typeof indicator.column !== 'function' || ![0, 1].includes(indicator.value))
      refuse('indicator must be a function column and a value of 0 or 1, as in { column: x, value: 1 }');
  }
  const isColumn = (column?: Column): boolean =>
    column !== undefined && column?.place < (families.get(column?.family)?.count ?? 0);
  const isTerm = (term: Term | ProductTerm): boolean =>
    isList(term) && isColumn(term[1]) && (term.length === 2 || (term.length === 3 && isColumn(term[2])));

  const rows: EvaluatedRow[] = [];
  // Without `each`, the functions take no item.
  for (const item of spec.each ?? [undefined as Each]) {
    const given = spec.terms(item);
    if (!isList(given) || !given.every(isTerm))
      refuse(
        'terms must return a list of [coefficient, column] or [coefficient, column, column], as in [[1, f(session)]]',
      );
    const rightSide = typeof spec.rhs === 'function' ? spec.rhs(item) : spec.rhs;
    const rhs = requireNumber('the right side', rightSide, LARGEST.bound, refuse);
    const row: EvaluatedRow = { item: item as Item | undefined, terms: [], rhs };
    for (const term of mergeTerms(given, refuse)) {
      if (term[0] === 0) continue;
      if (term.length === 2) row.terms.push(term);
      else (row.products ??= []).push(term);
    }
    if (indicator) {
      if (row.products) refuse('an indicator row cannot have products');
      // A family would take an undefined item for a subscript.
      row.indicator = spec.each ? indicator.column(item) : (indicator.column as () => Column)();
      if (!isColumn(row.indicator)) refuse('indicator.column must return a column, as x(session) does');
    }
    if (row.terms.length > 0 || row.products) rows.push(row);
    else if (!HOLDS[sense](rhs)) refuse(`a row has no terms, and 0 ${sense} ${rhs} cannot hold`);
  }
  return rows;
}

/** Solvers disagree on a column that stands twice in a row, so its terms are added up. */
function mergeTerms(terms: readonly (Term | ProductTerm)[], refuse: Refuse): Iterable<Term | ProductTerm> {
  const merged = new Map<string, Term | ProductTerm>();
  for (const term of terms) {
    const key = term.length === 2 ? keyOf(term[1]) : pairKey(keyOf(term[1]), keyOf(term[2]));
    const coefficient = requireNumber('a coefficient', term[0], LARGEST.coefficient, refuse);
    const total = requireNumber(
      'a coefficient',
      coefficient + (merged.get(key)?.[0] ?? 0),
      LARGEST.coefficient,
      refuse,
    );
    merged.set(key, term.length === 2 ? [total, term[1]] : [total, term[1], term[2]]);
  }
  return merged.values();
}

function keyOf({ family, place }: Column): string {
  return `${family} ${place}`;
}

function pairKey(a: string, b: string): string {
  return a < b ? `${a} ${b}` : `${b} ${a}`;
}

/** The model's block for these rows, once the columns have their numbers. */
export function numberRows(added: AddedRows, numberOf: (column: Column) => number): Rows {
  const { rows, sense, indicatorValue, ...family } = added;
  const numbered = rowsOf(
    family,
    (r, term) => rows[r].terms.forEach(([coefficient, column]) => term(numberOf(column), coefficient)),
    sense,
    Float64Array.from(rows, ({ rhs }) => rhs),
  );
  if (rows.some(({ products }) => products)) return { ...numbered, products: numberProducts(rows, numberOf) };
  if (indicatorValue === undefined) return numbered;
  const column = Int32Array.from(rows.flatMap(({ indicator }) => (indicator ? numberOf(indicator) : [])));
  return { ...numbered, indicator: { column, value: indicatorValue } };
}

function numberProducts(rows: readonly EvaluatedRow[], numberOf: (column: Column) => number): Products {
  const start = new Int32Array(rows.length + 1);
  rows.forEach(({ products = [] }, r) => (start[r + 1] = start[r] + products.length));
  const all = rows.flatMap(({ products = [] }) => products);
  return {
    start,
    value: Float64Array.from(all, (term) => term[0]),
    left: Int32Array.from(all, (term) => numberOf(term[1])),
    right: Int32Array.from(all, (term) => numberOf(term[2])),
  };
}
