import type { Block } from '../model/types.js';
import type { Column, Item, RowSpec, Term } from './switch.js';

export interface FilledRow {
  item?: Item;
  terms: Term[];
  rhs: number;
}

const HOLDS = { '<=': (rhs: number) => 0 <= rhs, '>=': (rhs: number) => 0 >= rhs, '=': (rhs: number) => rhs === 0 };

/** Works out and checks the rows that a switch describes. A row without terms is left out, as some readers refuse it. */
export function evaluate<Each extends Item | void>(
  spec: RowSpec<Each>,
  columns: ReadonlyMap<string, Block>,
): FilledRow[] {
  const refuse = (cause: string): never => {
    throw new Error(`rows ${spec.name}: ${cause}`);
  };
  const finite = (what: string, value: number): number =>
    Number.isFinite(value)
      ? value
      : refuse(
          `${what} is ${String(value)}, not a finite number${Number.isNaN(value) ? ' (minRate needs usesMinRate)' : ''}`,
        );
  if (!Object.hasOwn(HOLDS, spec.sense)) refuse('sense must be <=, >= or =');
  if (typeof spec.terms !== 'function') refuse('terms must be a function');

  // Without `each`, the functions take no item.
  return (spec.each ?? [undefined as Each]).flatMap((item) => {
    const given = spec.terms(item);
    if (!isList(given) || !given.every((term) => isList(term) && term.length === 2 && isColumn(term[1], columns)))
      refuse('terms must return a list of [coefficient, column], as in [[1, f(session)]]');
    // Solvers disagree on a column that stands twice in a row, so its terms are added up.
    const merged = new Map<string, Term>();
    for (const [coefficient, column] of given) {
      const key = `${column.family} ${column.place}`;
      merged.set(key, [(merged.get(key)?.[0] ?? 0) + finite('a coefficient', coefficient), column]);
    }
    const terms = [...merged.values()].filter(([coefficient]) => coefficient !== 0);
    const rhs = finite('the right side', typeof spec.rhs === 'function' ? spec.rhs(item) : spec.rhs);
    if (terms.length > 0) return [{ item: item as Item | undefined, terms, rhs }];
    return HOLDS[spec.sense](rhs) ? [] : refuse(`a row has no terms, and 0 ${spec.sense} ${rhs} cannot hold`);
  });
}

/** Unlike Array.isArray, this keeps the type of the items. */
function isList(value: unknown): boolean {
  return Array.isArray(value);
}

function isColumn(column: Column | undefined, columns: ReadonlyMap<string, Block>): boolean {
  return column !== undefined && column?.place < (columns.get(column?.family)?.count ?? 0);
}
