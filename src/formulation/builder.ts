import { block, columnsAfter, rowsOf } from '../model/blocks.js';
import type { Block, Columns, Rows } from '../model/types.js';
import { quote, unicodeEscape } from '../support/words.js';
import type { LoadedSwitch } from './catalogue.js';
import { familiesOf, familyOf } from './family.js';
import { switchError } from './hooks.js';
import type { Problem } from './problem.js';
import { evaluate } from './row-spec.js';
import type { Column, ColumnSpec, Editor, Item, RowSpec, Term } from './switch.js';
import { subscriptsOf } from './view.js';

/** A step's own columns and rows while switches edit them. Columns get their numbers last, since binaries end the list. */
export interface StepBuilder {
  /** Without a switch, the editor of the step itself. */
  editorFor: (author?: LoadedSwitch) => Editor;
  /** A single row that also sums some products of two columns. */
  addBilinearRow: (row: RowSpec<void> & { rhs: number }, products: [Column, Column][]) => void;
  finish: () => BuiltStep;
}

export interface BuiltStep {
  columns: Columns[];
  rows: Rows[];
  /** By name, the flow columns too. */
  families: ReadonlyMap<string, Columns>;
}

interface AddedColumns extends Block, Pick<ColumnSpec, 'upper' | 'binary'> {
  author?: LoadedSwitch;
}

interface AddedRows extends Block, Pick<Rows, 'sense'> {
  terms: Term[][];
  rhs: Float64Array;
  products?: [Column, Column][];
}

// Some reader of LP files takes each of these for a number or a keyword. With two ids, a name stays under CBC's limit.
const NAME = /^(?!e|inf|nan)[a-z]\w{0,31}$/i;
const KEYWORD =
  /^(objective|st|subject|such|bounds?|bin|binary|binaries|gen|generals?|int|integers?|semis?|sos\d?|free|(min|max)(imi[sz]e|imum)?|marker|rhs|ranges?)$/i;

/** `columns` and `rows` are the step's own that are already built. */
export function stepBuilder(problem: Problem, columns: Columns[] = [], rows: Rows[] = []): StepBuilder {
  const { network } = problem;
  const built = [...network.columns, ...columns];
  const shared = [...network.conservationRows, network.uploadRows, network.downloadRows].map(({ name }) => name);
  const blocks = new Map<string, Block>(built.map((family) => [family.name, family]));
  const added: AddedColumns[] = [];
  const own = new Map<string, Rows | AddedRows>(rows.map((family) => [family.name, family]));
  let lastAuthor: LoadedSwitch | undefined;

  const named = ({ name, comment }: Pick<ColumnSpec, 'name' | 'comment'>, each?: readonly Item[]): Block => {
    if (typeof name !== 'string' || !NAME.test(name) || KEYWORD.test(name))
      throw new Error(
        `${quote(String(name))} cannot name a row or column: use up to 32 letters, digits and _, no keyword of the LP format, and begin with a letter but not with e, inf or nan`,
      );
    if (blocks.has(name) || own.has(name) || shared.includes(name) || name === 'fixed')
      throw new Error(`the name ${name} is already in use in this model`);
    const text = String(comment ?? `Switch ${lastAuthor?.name}`).replace(/[^ -~]/g, unicodeEscape);
    return block(name, each ? subscriptsOf(problem, each) : [], text.slice(0, 200));
  };

  const editor: Editor = {
    columns: familiesOf(blocks),
    addColumns({ upper, binary, ...spec }) {
      if (upper !== undefined && (binary || !(typeof upper === 'number' && upper >= 0)))
        throw new Error(`columns ${spec.name}: upper must be a number of at least 0, and a binary takes none`);
      const family = { ...named(spec, spec.each), upper, binary, author: lastAuthor };
      added.push(family);
      blocks.set(family.name, family);
      return familyOf(family);
    },
    addRows(spec) {
      const filled = evaluate(spec, blocks);
      const items = filled.flatMap(({ item }) => item ?? []);
      const family = named(spec, spec.each || filled.length === 0 ? items : undefined);
      const [terms, rhs] = [filled.map((row) => row.terms), Float64Array.from(filled, (row) => row.rhs)];
      own.set(family.name, { ...family, sense: spec.sense, terms, rhs });
    },
    removeRows(name) {
      if (!own.delete(name))
        throw new Error(`no rows ${quote(String(name))} to remove; the step's own are ${[...own.keys()].join(', ')}`);
    },
  };

  function finish(): BuiltStep {
    const all = [...built];
    for (const { upper, binary, name, subscripts, comment } of added.toSorted((a, b) => +!!a.binary - +!!b.binary))
      all.push(columnsAfter(all, block(name, subscripts, comment), { upper, binary }));
    const families = new Map(all.map((family) => [family.name, family]));
    const numbered = [...own.values()].map((family) => ('terms' in family ? numberRows(family, families) : family));
    const mine = all.slice(network.columns.length);
    const idle = lastAuthor && idleColumns(mine, numbered);
    if (lastAuthor && idle) {
      const author = added.find(({ name }) => name === idle)?.author ?? lastAuthor;
      throw switchError(author, `a column ${idle} stands in no row, which some solvers refuse`);
    }
    return { columns: mine, rows: numbered, families };
  }

  return {
    editorFor(author) {
      lastAuthor = author;
      return editor;
    },
    addBilinearRow({ terms, sense, rhs, ...row }, products) {
      own.set(row.name, { ...named(row), sense, terms: [[...terms()]], rhs: Float64Array.of(rhs), products });
    },
    finish,
  };
}

export function numberOf(families: ReadonlyMap<string, Columns>, column: Column): number {
  const family = families.get(column?.family);
  if (!family || !(column.place < family.count)) throw new Error('expected a column of this step, such as f(session)');
  return family.first + column.place;
}

function numberRows({ terms, products, sense, rhs, ...family }: AddedRows, families: BuiltStep['families']): Rows {
  const rows = rowsOf(
    family,
    (r, term) => terms[r].forEach(([coefficient, column]) => term(numberOf(families, column), coefficient)),
    sense,
    rhs,
  );
  if (!products) return rows;
  const [left, right] = [0, 1].map((side) => Int32Array.from(products, (pair) => numberOf(families, pair[side])));
  return { ...rows, products: { left, right, value: new Float64Array(products.length).fill(1) } };
}

function idleColumns(columns: Columns[], rows: Rows[]): string | undefined {
  const offset = columns[0].first;
  const used = new Uint8Array(columns.reduce((total, { count }) => total + count, 0));
  for (const { column } of rows) for (const c of column) if (c >= offset) used[c - offset] = 1;
  return columns.find(({ first, count }) => used.subarray(first - offset, first - offset + count).includes(0))?.name;
}
