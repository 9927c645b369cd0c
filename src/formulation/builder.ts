import { block, columnsAfter, countOf, isFamilyName, isInteger, lowerAt, numberAt } from '../model/blocks.js';
import type { Block, Columns, Rows } from '../model/types.js';
import { grouped, quote, unicodeEscape } from '../support/words.js';
import type { LoadedSwitch } from './catalogue.js';
import { DOMAIN_KEYS, withSpecifiedDomain } from './column-spec.js';
import { familiesOf, familyOf } from './family.js';
import { switchError } from './hooks.js';
import type { Problem } from './problem.js';
import { type AddedRows, evaluateRows, numberRows, ROW_KEYS } from './row-spec.js';
import { isList, type Refuse, requireKeys } from './spec-checks.js';
import type { Column, Editor, Item } from './switch.js';
import { subscriptsOf } from './view.js';

/** A step's columns and own rows while switches edit them. Columns get their numbers last, since binaries end the list. */
export interface StepBuilder {
  /** Without a switch, the editor of the step itself. */
  editorFor: (author?: LoadedSwitch) => Editor;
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
  const { network } = problem;
  const built = [...network.columns, ...ownColumns];
  const shared = [...network.conservationRows, network.uploadRows, network.downloadRows].map(({ name }) => name);
  const families = new Map(built.map((family) => [family.name, family]));
  const rows = new Map<string, Rows | AddedRows>(ownRows.map((family) => [family.name, family]));
  /** By the name of a family: the switch that added it. */
  const authors = new Map<string, LoadedSwitch | undefined>();
  let author: LoadedSwitch | undefined;

  function newBlock({ name, comment }: { name: string; comment?: string }, each?: readonly Item[]): Block {
    if (typeof name !== 'string' || !isFamilyName(name))
      throw new Error(
        `${quote(String(name))} cannot name a row or column: use up to 32 letters, digits and _, no keyword of the LP format, and begin with a letter but not with e, inf or nan`,
      );
    if (families.has(name) || rows.has(name) || shared.includes(name) || name === 'fixed')
      throw new Error(`the name ${name} is already in use in this model`);
    authors.set(name, author);
    const text = String(comment ?? `Switch ${author?.name}`).replace(/[^ -~]/g, unicodeEscape);
    return block(name, each ? subscriptsOf(problem, each) : [], text.slice(0, 200));
  }

  const editor: Editor = {
    columns: familiesOf(families),
    addColumns(spec) {
      const refuse = checkSpec('columns', spec, ['name', 'comment', 'each', ...DOMAIN_KEYS]);
      const plain = columnsAfter([], newBlock(spec, spec.each as readonly Item[] | undefined));
      const family = withSpecifiedDomain(plain, spec, { items: spec.each }, refuse);
      families.set(family.name, family);
      return familyOf(family);
    },
    changeColumns(spec) {
      const refuse = checkSpec('columns', spec, ['name', 'each', ...DOMAIN_KEYS]);
      if (typeof spec.name !== 'string') refuse('name must be the name of a family, such as "x"');
      const columnOf = editor.columns[spec.name];
      const places = spec.each?.map((item) => columnOf(...([item].flat() as Item[])).place);
      const family = families.get(spec.name) as Columns;
      families.set(spec.name, withSpecifiedDomain(family, spec, { items: spec.each, places }, refuse));
    },
    addRows(spec) {
      const refuse = checkSpec('rows', spec, ROW_KEYS);
      const evaluated = evaluateRows(spec, families, refuse);
      const kind = spec.indicator ? 'indicator' : evaluated.some(({ products }) => products) && 'bilinear';
      // Declaring it lets a solver be chosen, or refused, before anything runs.
      if (kind && author && !author.asks.includes(kind))
        refuse(`only some solvers take ${kind} rows, so the switch must declare asks: ['${kind}']`);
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
    const unused = author && unusedColumns(columns.slice(network.columns.length), numbered);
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

/** Checks what all specs have in common, and returns the function that refuses this one. */
function checkSpec(kind: string, spec: { name: string; each?: unknown }, keys: readonly string[]): Refuse {
  const refuse: Refuse = (cause) => {
    throw new Error(`${kind}${typeof spec?.name === 'string' ? ` ${spec.name}` : ''}: ${cause}`);
  };
  requireKeys(spec, keys, refuse);
  if (spec.each !== undefined && !isList(spec.each)) refuse('each must be a list');
  return refuse;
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
  const offset = columns[0].first;
  const used = new Uint8Array(countOf(columns));
  for (const { column, products, indicator } of rows)
    for (const numbers of [column, products?.left, products?.right, indicator?.column])
      for (const number of numbers ?? []) if (number >= offset) used[number - offset] = 1;
  return columns.find(
    ({ first, count, cost }) => !cost && used.subarray(first - offset, first - offset + count).includes(0),
  )?.name;
}
