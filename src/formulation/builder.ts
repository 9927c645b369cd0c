import { block, columnsAfter, countOf, isInteger, lowerAt, numberAt } from '../model/blocks.js';
import type { Block, Columns, Rows } from '../model/types.js';
import { grouped, quote } from '../support/words.js';
import type { Author as Part } from './catalogue.js';
import { DOMAIN_KEYS, withSpecifiedDomain } from './column-spec.js';
import { familiesOf, familyOf } from './family.js';
import { switchError } from './hooks.js';
import type { Problem } from './problem.js';
import { type AddedRows, evaluateRows, numberRows, ROW_KEYS } from './row-spec.js';
import { commentOf, refuserOf, requireFamilyName } from './spec-checks.js';
import type { Column, Editor, Item } from './switch.js';
import { subscriptsOf } from './view.js';

type Author = Part & { asks?: readonly string[] };

/** A step's columns and own rows while switches edit them. Columns get their numbers last, since binaries end the list. */
export interface StepBuilder {
  /** Without a switch, the editor of the step itself. */
  editorFor: (author?: Author) => Editor;
  finish: () => BuiltStep;
}

export interface BuiltStep {
  /** All of them, the flow columns first. */
  columns: Columns[];
  /** The step's own. */
  rows: Rows[];
  families: ReadonlyMap<string, Columns>;
}

/** Writing a model cannot be broken off, and each family adds a fixed cost to it. */
const MOST_FAMILIES = 20_000;

/** `ownColumns` and `ownRows` are those of the step that are already built. */
export function stepBuilder(problem: Problem, ownColumns: Columns[] = [], ownRows: Rows[] = []): StepBuilder {
  const flows = problem.flowBlocks();
  const built = [...flows.columns, ...ownColumns];
  const shared = [...flows.rows.map(({ name }) => name), 'upload', 'download', 'fixed'];
  const families = new Map(built.map((family) => [family.name, family]));
  const rows = new Map<string, Rows | AddedRows>(ownRows.map((family) => [family.name, family]));
  /** By the name of a family: the switch that added it. */
  const authors = new Map<string, Author | undefined>();
  let author: Author | undefined;

  function newBlock(spec: { name: string; comment?: string }, each?: readonly Item[]): Block {
    requireFamilyName(spec.name, (name) => families.has(name) || rows.has(name) || shared.includes(name));
    authors.set(spec.name, author);
    const comment = commentOf(spec, `${author?.kind ? 'Method' : 'Switch'} ${author?.name}`);
    return block(spec.name, each ? subscriptsOf(problem, each) : [], comment);
  }

  const editor: Editor = {
    columns: familiesOf(families),
    addColumns(spec) {
      const refuse = refuserOf('columns', spec, ['name', 'comment', 'each', ...DOMAIN_KEYS]);
      const plain = columnsAfter([], newBlock(spec, spec.each as readonly Item[] | undefined));
      const family = withSpecifiedDomain(plain, spec, { items: spec.each }, refuse);
      families.set(family.name, family);
      return familyOf(family);
    },
    changeColumns(spec) {
      const refuse = refuserOf('columns', spec, ['name', 'each', ...DOMAIN_KEYS]);
      if (typeof spec.name !== 'string') refuse('name must be the name of a family, such as "x"');
      const columnOf = editor.columns[spec.name];
      const places = spec.each?.map((item) => columnOf(...([item].flat() as Item[])).place);
      const family = families.get(spec.name) as Columns;
      families.set(spec.name, withSpecifiedDomain(family, spec, { items: spec.each, places }, refuse));
    },
    addRows(spec) {
      const refuse = refuserOf('rows', spec, ROW_KEYS);
      const evaluated = evaluateRows(spec, families, refuse);
      const kind = spec.indicator ? 'indicator' : evaluated.some(({ products }) => products) && 'bilinear';
      // Declaring it lets a solver be chosen, or refused, before anything runs.
      if (kind && author && !author.asks?.includes(kind))
        refuse(`only some solvers take ${kind} rows, so a switch must declare asks: ['${kind}']`);
      const items = evaluated.flatMap(({ item }) => item ?? []);
      const family = newBlock(spec, spec.each || evaluated.length === 0 ? items : undefined);
      rows.set(family.name, { ...family, sense: spec.sense, rows: evaluated, indicatorValue: spec.indicator?.value });
    },
    removeRows(name) {
      if (!rows.delete(name))
        throw new Error(`no rows ${quote(String(name))} to remove; the step's own are ${[...rows.keys()].join(', ')}`);
    },
  };

  function finish(): BuiltStep {
    const blame = (name: string, cause: string): never => {
      const culprit = authors.get(name) ?? author;
      throw culprit ? switchError(culprit, cause) : new Error(cause);
    };
    if (authors.size > MOST_FAMILIES)
      blame('', `a step can have ${grouped(MOST_FAMILIES)} families of rows and columns; make larger ones with each`);

    const all = [...families.values()];
    const columns = all.slice(0, built.length);
    let next = countOf(columns);
    for (const family of all.slice(built.length).sort((a, b) => Number(a.binary) - Number(b.binary))) {
      columns.push({ ...family, first: next });
      next += family.count;
    }
    const byName = new Map(columns.map((family) => [family.name, family]));
    const numbered = [...rows.values()].map((family) => {
      if (!('rows' in family)) return family;
      const loose = family.rows.find(({ indicator }) => indicator && !isBinary(byName, indicator))?.indicator;
      if (loose) blame(family.name, `rows ${family.name}: the indicator ${loose.family} is not binary`);
      return numberRows(family, (column) => numberOf(byName, column));
    });
    const unused = author && unusedColumns(columns.slice(flows.columns.length), numbered);
    if (unused) blame(unused, `a column ${unused} stands in no row, which some solvers refuse`);
    return { columns, rows: numbered, families: byName };
  }

  return {
    editorFor(next) {
      author = next;
      return editor;
    },
    finish,
  };
}

export function numberOf(families: BuiltStep['families'], column: Column): number {
  const family = families.get(column?.family);
  if (!family || !(column.place < family.count)) throw new Error('expected a column of this step, such as f(session)');
  return family.first + column.place;
}

function isBinary(families: BuiltStep['families'], { family, place }: Column): boolean {
  const columns = families.get(family) as Columns;
  return isInteger(columns, place) && lowerAt(columns, place) >= 0 && numberAt(columns.upper, place) <= 1;
}

/** The first family with a column that stands in no row, unless it has a cost. */
function unusedColumns(columns: Columns[], rows: Rows[]): string | undefined {
  const offset = columns.at(0)?.first ?? Infinity;
  const used = new Uint8Array(countOf(columns));
  for (const { column, products, indicator } of rows)
    for (const numbers of [column, products?.left, products?.right, indicator?.column])
      for (const number of numbers ?? []) if (number >= offset) used[number - offset] = 1;
  return columns.find(
    ({ first, count, cost }) => !cost && used.subarray(first - offset, first - offset + count).includes(0),
  )?.name;
}
