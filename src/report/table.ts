import { csvText } from '../support/csv-write.js';
import { printable } from '../support/words.js';
import { marksIn, present } from './marks.js';

export interface TableCell {
  /** May have several lines. */
  text: string;
  strong?: boolean;
  /** A heat map's colours and tooltip. */
  fill?: string;
  ink?: string;
  tip?: string;
}

export interface Table {
  title: string;
  note?: string;
  head: string[];
  rows: (string | TableCell)[][];
  /** The columns from this one on hold numbers. */
  numbersFrom?: number;
  /** How many leading columns name a row; 1 by default. They are repeated where a table is split. */
  keys?: number;
  /** The page shows it only when asked. */
  folded?: boolean;
  heatMap?: boolean;
}

export function cellOf(cell: string | TableCell): TableCell {
  return typeof cell === 'string' ? { text: cell } : cell;
}

/** Its note and the marks that it uses, since a table is also a file of its own. */
export function notesOf({ note, rows }: Table): string[] {
  const marks = marksIn(rows.flat().map((cell) => cellOf(cell).text));
  return present(note, marks.map((mark) => `${mark}.`).join(' '));
}

/** Drops the columns that are empty in every row. */
export function withoutEmptyColumns(table: Table): Table {
  const kept = [...table.head.keys()].filter((i) => table.rows.some((row) => cellOf(row[i]).text !== ''));
  return {
    ...table,
    head: kept.map((i) => table.head[i]),
    rows: table.rows.map((row) => kept.map((i) => row[i])),
    numbersFrom: kept.filter((i) => i < (table.numbersFrom ?? Infinity)).length,
    keys: kept.filter((i) => i < (table.keys ?? 1)).length,
  };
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
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |\n`;
  const body = rows.map((row) =>
    line(
      row.map(cellOf).map(({ text, strong }) => (strong && text ? `**${markdownText(text)}**` : markdownText(text))),
    ),
  );
  const rule = line(head.map((_, i) => (i >= numbersFrom ? '--:' : '---')));
  return line(head.map(markdownText)) + rule + body.join('');
}

export function markdownTable(table: Table): string {
  const notes = notesOf(table).map((note) => `${markdownText(note)}\n\n`);
  return `## ${markdownText(table.title)}\n\n${notes.join('')}${markdownGrid(table)}`;
}

export function csvTable({ head, rows }: Table): string {
  return csvText([head, ...rows].map((row) => row.map((cell) => cellOf(cell).text.replaceAll('\n', ' '))));
}
