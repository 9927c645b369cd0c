import { distinct, groupBy } from '../support/arrays.js';
import { type CsvCell, csvText } from '../support/csv-write.js';
import { printable } from '../support/words.js';
import { marksIn, present } from './marks.js';

export interface TableCell {
  /** May have several lines. */
  text: string;
  /** What the terminal shows, if the text is too long for it. */
  brief?: string;
  /** The numbers that the text stands for. */
  figure?: { value?: number; low?: number; high?: number };
  /** The words after those numbers. */
  remark?: string;
  /** The lowest of its column, which is underlined. */
  lowest?: boolean;
  /** It names a part of the row above. */
  indented?: boolean;
  /** As in `#ffeecc`. */
  fill?: string;
  tip?: string;
}

/** In a table of several columns, a row of one cell is a heading for the rows below it. */
export type Row = (string | TableCell)[];

export interface Table {
  title: string;
  note?: string;
  head: string[];
  rows: Row[];
  /** The columns from this one on hold numbers. */
  numbersFrom?: number;
  /** How many leading columns name a row; 1 by default. They are repeated where a table is split. */
  keys?: number;
  heatMap?: boolean;
}

export function cellOf(cell: string | TableCell): TableCell {
  return typeof cell === 'string' ? { text: cell } : cell;
}

export const isHeading = (row: Row): boolean => row.length === 1;

/** Where an item goes in a table. */
export interface Placed {
  heading?: string;
  row: string;
  column: string;
  cell: string | TableCell;
}

/** Lays items out in the order in which their headings, rows and columns first occur. */
export function pivot(
  corner: string,
  items: readonly Placed[],
  columns = distinct(items.map(({ column }) => column)),
): Omit<Table, 'title'> {
  const rows = [...groupBy(items, ({ heading }) => heading)].flatMap(([heading, own]): Row[] => [
    ...(heading ? [[heading]] : []),
    ...[...groupBy(own, ({ row }) => row)].map(([row, cells]) => [
      row,
      ...columns.map((column) => cells.find((each) => each.column === column)?.cell ?? ''),
    ]),
  ]);
  return { head: [corner, ...columns], rows, numbersFrom: 1 };
}

export function marksOf(tables: readonly Table[]): string[] {
  return marksIn(tables.flatMap(({ rows }) => rows.flat()).map((cell) => cellOf(cell).text));
}

/** Its note and the marks that it uses, since a table is also a file of its own. */
export function notesOf(table: Table): string[] {
  return present(
    table.note,
    marksOf([table])
      .map((mark) => `${mark}.`)
      .join(' '),
  );
}

/** A title as the name of a file or a label. */
export function fileNameOf(title: string): string {
  const words = title
    .toLowerCase()
    .replace(/'/g, '')
    .replace(/[^a-z0-9.+]+/g, '-');
  return words.slice(0, 90).replace(/^[-.]+|[-.]+$/g, '');
}

function markdownText(text: string): string {
  return text
    .split('\n')
    .map((line) =>
      printable(line)
        .replace(/[\\`*_[\]|~$#]/g, '\\$&')
        .replace(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`),
    )
    .join('<br>');
}

/** Without its title and notes. */
export function markdownGrid({ head, rows, numbersFrom = Infinity }: Table): string {
  const line = (cells: string[]): string => `| ${head.map((_, i) => cells[i] ?? '').join(' | ')} |\n`;
  const body = rows.map((row) =>
    line(
      row
        .map(cellOf)
        .map(
          ({ text, lowest, indented }) =>
            (indented ? '&emsp;' : '') + (lowest || isHeading(row) ? `**${markdownText(text)}**` : markdownText(text)),
        ),
    ),
  );
  const rule = line(head.map((_, i) => (i >= numbersFrom ? '--:' : '---')));
  return line(head.map(markdownText)) + rule + body.join('');
}

export function markdownTable(table: Table): string {
  const notes = notesOf(table).map((note) => `${markdownText(note)}\n\n`);
  return `## ${markdownText(table.title)}\n\n${notes.join('')}${markdownGrid(table)}`;
}

/** A column with figures becomes columns of plain numbers. Their marks, and any words in their place, go into a note. */
export function csvTable({ head, rows }: Table): string {
  const plain = (text: string): string => text.replaceAll('\n', ' ');
  let [heading, parent] = ['', ''];
  const body = rows.flatMap((row) => {
    const [first, ...rest] = row.map(cellOf);
    if (isHeading(row)) heading = first.text;
    if (!first.indented) parent = first.text;
    return isHeading(row)
      ? []
      : { heading, cells: [first.indented ? { text: `${parent}, ${first.text}` } : first, ...rest] };
  });
  const columns = head.map(plain).flatMap((name, j): CsvCell[][] => {
    const cells = body.map((row) => row.cells[j]);
    if (!cells.some(({ figure }) => figure)) return [[name, ...cells.map(({ text }) => plain(text))]];
    const numbers = (key: 'value' | 'low' | 'high'): CsvCell[] =>
      cells.map(({ figure }) => figure?.[key] && Number(figure[key].toPrecision(7)));
    const notes = cells.map(
      ({ text, figure, remark }) =>
        plain(figure ? present(text.match(/[≈≥≤†]/g)?.join(''), remark).join(' ') : text) || undefined,
    );
    return [
      [name, ...numbers('value')],
      [`${name} low`, ...numbers('low')],
      [`${name} high`, ...numbers('high')],
      [`${name} note`, ...notes],
    ].filter((column) => column.slice(1).some((cell) => cell !== undefined));
  });
  if (heading) columns.unshift(['group', ...body.map((row) => row.heading)]);
  return csvText(columns[0].map((_, i) => columns.map((column) => column[i])));
}
