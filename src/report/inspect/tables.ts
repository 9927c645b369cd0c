import { familyOf } from '../../formats/names.js';
import type { InspectedColumn, InspectedRow, ModelView } from '../../inspect/types.js';
import { groupBy } from '../../support/arrays.js';
import { figure } from './words.js';

export interface FamilyLines {
  name: string;
  comment: string;
  /** Each begins with the item's name. */
  lines: string[][];
  /** How many items were left out. */
  more: number;
}

export interface StepTable {
  title: string;
  head: string[];
  families: FamilyLines[];
}

const KINDS: [string, (row: InspectedRow) => boolean | undefined][] = [
  ['Broken rows', ({ slack = 0 }) => slack < 0],
  ['Tight rows', ({ tight, sense }) => tight && sense !== '='],
  ['Equations', ({ tight, sense }) => tight && sense === '='],
  ['Rows with slack', ({ tight, inactive, slack = 0 }) => !tight && !inactive && slack > 0],
  ['Inactive indicator rows', ({ inactive }) => inactive],
  ['Rows', ({ slack }) => slack === undefined],
];

/** A step's rows by how tight they are, and last its columns. Of each family, about `most` items are spelt out. */
export function stepTables(
  { rows, columns, comments }: Pick<ModelView, 'rows' | 'columns' | 'comments'>,
  most: number,
): StepTable[] {
  const numbers = (['activity', 'slack', 'dual'] as const).filter((key) => rows.some((row) => row[key] !== undefined));
  const rowTables = KINDS.map(([title, test]) => ({
    title,
    head: [...numbers, 'row'],
    families: familiesOf(rows.filter(test).map(withoutNoise), comments.rows, tightFirst, most, (row) => [
      ...numbers.map((key) => figure(row[key])),
      rowText(row),
    ]),
  }));
  const families = familiesOf(columns, comments.columns, mostTellingFirst, most, (column) => [valueText(column)]);
  // The step's own columns close a model, and are what a reader looks for.
  const columnTable = { title: 'Columns', head: ['value'], families: families.reverse() };
  return [...rowTables, columnTable].filter((table) => table.families.length > 0);
}

export function rowText({ terms, sense, rhs }: InspectedRow): string {
  return `${terms} ${sense} ${figure(rhs)}`;
}

/** The slack of a tight row is rounding, or step 6's easing of its right-hand side, and would only distract. */
function withoutNoise(row: InspectedRow): InspectedRow {
  return row.tight ? { ...row, activity: row.rhs, slack: 0 } : row;
}

function valueText({ value, unrounded, lower, upper }: InspectedColumn): string {
  const bound = value === undefined ? '' : value === upper ? 'upper' : value === lower ? 'lower' : '';
  const remarks = [
    unrounded !== undefined && `rounded from ${unrounded}`,
    bound && (lower === upper ? 'fixed by its bounds' : `at its ${bound} bound`),
  ].filter(Boolean);
  return figure(value) + (remarks.length > 0 ? ` (${remarks.join(', ')})` : '');
}

/** Numbered names without brackets, such as c1 and c2, are folded together. */
function groupOf(name: string): string {
  return name.includes('(') ? familyOf(name) : name.replace(/(?<=\D) ?\d+$/, '');
}

function familiesOf<Item extends { name: string }>(
  items: Item[],
  comments: Record<string, string>,
  order: (items: Item[]) => Item[],
  most: number,
  cells: (item: Item) => string[],
): FamilyLines[] {
  return [...groupBy(items, ({ name }) => groupOf(name))].map(([name, members]) => {
    const shown = order(members).slice(0, members.length > most + 1 ? most : Infinity);
    const lines = shown.map((item) => [item.name, ...cells(item)]);
    const comment = Object.hasOwn(comments, name) ? comments[name] : '';
    return { name, comment, lines, more: members.length - shown.length };
  });
}

/** By slack, and among the tight ones those with large duals first. */
function tightFirst(rows: InspectedRow[]): InspectedRow[] {
  const weight = ({ dual = 0 }: InspectedRow): number => Math.fround(Math.abs(dual));
  return rows.toSorted((a, b) => (a.slack ?? 0) - (b.slack ?? 0) || weight(b) - weight(a));
}

/** Zeros come last, except those of step 6's x, which mark the stuck sessions. */
function mostTellingFirst(columns: InspectedColumn[]): InspectedColumn[] {
  const zeros = columns.filter(({ value }) => value === 0);
  const others = columns.filter(({ value }) => value !== 0);
  return familyOf(columns[0].name) === 'x' ? zeros.concat(others) : others.concat(zeros);
}
