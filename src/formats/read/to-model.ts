import type { Block, Columns, Model, Numbers, Products, Rows } from '../../model/types.js';
import { groupBy, range } from '../../support/arrays.js';
import { familyOf, type LabelledAxis, numberedBlock, UNFITTING } from '../names.js';
import type { ParsedModel, ParsedRow, Product } from './parsed.js';

/** A name as the writers make it. */
const SUBSCRIPTS = /^[a-z]\w*(\(([\w.]+(,[\w.]+)*)?\))?$/i;

/**
 * Puts rows and columns into families, and turns the objective into one to maximise. In a file that the writers made,
 * the order is then one in which they would write the same file. Names beyond `mostFamilies` families are numbered.
 */
export function toModel(parsed: ParsedModel, name: string, mostFamilies: number): Model {
  const names = [...parsed.columns.keys()];
  const ranks = new Map([...parsed.families.keys()].map((family, rank) => [family, rank]));
  const rankOf = ([column]: number[]): number => ranks.get(familyOf(names[column])) ?? ranks.size;
  const columnFamily = familyChooser(UNFITTING.columns, mostFamilies);
  const groups = [...groupBy(range(names.length), (column) => columnFamily(names[column]))];
  groups.sort(([, a], [, b]) => rankOf(a) - rankOf(b));

  const place = new Int32Array(names.length);
  const objective: number[] = [];
  let count = 0;
  const columns = groups.map(([family, members]): Columns => {
    const first = count;
    const cost = Float64Array.from(members, (column) => {
      place[column] = count++;
      const gain = (parsed.costs.get(column) ?? 0) * (parsed.maximises ? 1 : -1) + 0;
      if (gain !== 1) return gain;
      objective.push(place[column]);
      return 0;
    });
    const own = members.map((column) => names[column]);
    const block = blockOf(family, own, parsed.families.get(family) ?? '');
    return { ...block, first, ...domainOf(parsed, members), cost: uniform(cost) };
  });

  const rowFamily = familyChooser(UNFITTING.rows, mostFamilies);
  const kindOf = ({ name, sense, products, indicator }: ParsedRow): string =>
    `${rowFamily(name)} ${sense} ${products ? 'products' : (indicator?.value ?? '')}`;
  const pack = rowPacker(place);
  let renamed = 0;
  const rows = [...groupBy(parsed.rows, kindOf).values()].map((members) => {
    const family = rowFamily(members[0].name);
    const own = members.map((row) => row.name);
    return pack(
      blockOf(family === UNFITTING.rows ? `${family}${++renamed}` : family, own, members[0].comment),
      members,
    );
  });
  return { name, notes: parsed.notes, objective: Int32Array.from(objective), columns, rows };
}

/** A name's own family, or `otherwise` if the name has another form or does not fit its family. */
function familyChooser(otherwise: string, most: number): (name: string) => string {
  const arities = new Map<string, number>();
  return (name) => {
    if (!SUBSCRIPTS.test(name)) return otherwise;
    const family = familyOf(name);
    let arity = family === name ? 0 : 1;
    for (let at = name.indexOf(','); at >= 0; at = name.indexOf(',', at + 1)) arity++;
    if (!arities.has(family) && arities.size < most) arities.set(family, arity);
    return arities.get(family) === arity ? family : otherwise;
  };
}

function blockOf(name: string, names: string[], comment: string): Block {
  const count = names.length;
  if (name.startsWith('_')) return numberedBlock(name, names);
  const labelsIn = (text: string): string[] => (text === name ? [] : text.slice(name.length + 1, -1).split(','));
  const parts = labelsIn(names[0]).map(() => ({ seen: new Map<string, number>(), at: new Int32Array(count) }));
  names.forEach((text, i) => {
    const labels = labelsIn(text);
    parts.forEach(({ seen, at }, p) => (at[i] = seen.get(labels[p]) ?? seen.set(labels[p], seen.size).size - 1));
  });
  const subscripts = parts.map(({ seen, at }) => {
    const labels = [...seen.keys()];
    const axis: LabelledAxis = { name: 'label', ids: labels, labels };
    return { axis, at };
  });
  return { name, comment, count, subscripts, verbatim: true };
}

function domainOf(parsed: ParsedModel, members: number[]): Pick<Columns, 'lower' | 'upper' | 'binary' | 'integer'> {
  const lower = uniform(Float64Array.from(members, (column) => parsed.bounds.get(column)?.lower ?? 0));
  const upper = uniform(Float64Array.from(members, (column) => parsed.bounds.get(column)?.upper ?? Infinity));
  const integer = Uint8Array.from(members, (column) => Number(parsed.integer.has(column)));
  const binary = lower === 0 && upper === 1 && !integer.includes(0);
  return binary ? { upper, binary } : { lower, upper, binary, integer };
}

function uniform(values: Float64Array): Numbers {
  return values.every((value) => value === values[0]) ? values[0] : values;
}

/** Packs rows of one kind into a block. The terms of one column are added up, and zeros are left out. */
function rowPacker(place: Int32Array): (block: Block, rows: ParsedRow[]) => Rows {
  const sums = new Float64Array(place.length);
  return (block, rows) => {
    const start = new Int32Array(rows.length + 1);
    const most = rows.reduce((total, row) => total + row.column.length, 0);
    const [column, value] = [new Int32Array(most), new Float64Array(most)];
    let size = 0;
    rows.forEach((row, r) => {
      row.column.forEach((met, k) => (sums[met] += row.value[k]));
      for (const met of row.column) {
        if (sums[met] === 0) continue;
        column[size] = place[met];
        value[size++] = sums[met];
        sums[met] = 0;
      }
      start[r + 1] = size;
    });
    const [{ sense, products, indicator }] = rows;
    return {
      ...block,
      sense,
      rhs: Float64Array.from(rows, ({ rhs }) => rhs),
      start,
      column: column.subarray(0, size),
      value: value.subarray(0, size),
      products: products && packProducts(rows, place),
      indicator: indicator && {
        column: Int32Array.from(rows, (row) => place[(row.indicator ?? indicator).column]),
        value: indicator.value,
      },
    };
  };
}

function packProducts(rows: ParsedRow[], place: Int32Array): Products | undefined {
  const start = new Int32Array(rows.length + 1);
  const all = rows.flatMap(({ products = [] }, r) => {
    const pairs = groupBy(products, ({ left, right }) => Math.min(left, right) * place.length + Math.max(left, right));
    const merged = [...pairs.values()]
      .map((same): Product => ({ ...same[0], value: same.reduce((total, { value }) => total + value, 0) }))
      .filter(({ value }) => value !== 0);
    start[r + 1] = start[r] + merged.length;
    return merged;
  });
  if (all.length === 0) return undefined;
  return {
    start,
    left: Int32Array.from(all, ({ left }) => place[left]),
    right: Int32Array.from(all, ({ right }) => place[right]),
    value: Float64Array.from(all, ({ value }) => value),
  };
}
