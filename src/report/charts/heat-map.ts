import Handlebars from 'handlebars';
import { largest, sum } from '../../support/arrays.js';
import { printable } from '../../support/words.js';
import { cellOf, notesOf, type Table } from '../table.js';

const [ROW, CHARACTER] = [18, 6.3];

/** A table of coloured cells as a picture. Vega needs a hundred times the memory for the same rectangles. */
export function heatMapSvg(table: Table): string {
  const rows = [table.head, ...table.rows].map((row) => row.map(cellOf));
  const widths = table.head.map((_, j) => 12 + Math.ceil(CHARACTER * largest(rows.map((row) => row[j].text.length))));
  const lefts = widths.map((_, j) => sum(widths.slice(0, j)));
  const label = (x: number, line: number, text: string, more: string): string =>
    `<text x="${x}" y="${line * ROW + 13}" ${more}>${Handlebars.escapeExpression(printable(text.replaceAll('\n', ' ')))}</text>`;
  const cells = rows.flatMap((row, i) =>
    row.map(({ text, strong, fill, ink = '#111' }, j) => {
      const box =
        fill &&
        `<rect x="${lefts[j]}" y="${(i + 1) * ROW}" width="${widths[j] - 1}" height="${ROW - 1}" fill="${fill}"/>`;
      return (
        (box ?? '') +
        label(lefts[j] + widths[j] - 6, i + 1, text, `fill="${ink}"${strong ? ' font-weight="bold"' : ''}`)
      );
    }),
  );
  const notes = notesOf(table).flatMap((note) => note.split(/(?<=\.) /));
  const width = Math.max(sum(widths), CHARACTER * largest([table.title, ...notes].map(({ length }) => length)));
  const size = `width="${Math.ceil(width)}" height="${(rows.length + 1 + notes.length) * ROW}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="Helvetica, Arial, sans-serif" font-size="11">`,
    '<rect width="100%" height="100%" fill="white"/>',
    label(4, 0, table.title, 'font-weight="bold"'),
    `<g text-anchor="end">${cells.join('')}</g>`,
    ...notes.map((note, i) => label(4, rows.length + 1 + i, note, 'fill="#555"')),
    '</svg>',
  ].join('');
}
