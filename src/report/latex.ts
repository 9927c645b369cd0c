// Tables that fit the text of an A4 article, with no package. One that is too wide or too long is split.
import { largest, sum } from '../support/arrays.js';
import { printable } from '../support/words.js';
import { cellOf, fileNameOf, isHeading, notesOf, type Table, type TableCell } from './table.js';

/** In points: the text width of `\documentclass[a4paper]{article}`, the gap between columns, and a column of prose. */
const [LINE, GAP, PROSE] = [345, 6, 84];
/** The lines of 8-point text that a page holds beside a caption and notes. */
const PAGE_LINES = 42;
/** Rather than be split, a table is set at 7 points and reaches into both margins; a heat map may reach further. */
const WIDE = { scale: 7 / 8, line: 470, heatMap: 560 };
/** A longer word gets places where it may break. */
const LONGEST_WORD = 14;

export const LATEX_PREAMBLE = ['toprule', 'midrule', 'bottomrule']
  .map((rule) => `\\providecommand{\\${rule}}{\\hline}`)
  .join('')
  .concat(' % booktabs is used if it is loaded\n')
  .concat('\\providecommand{\\cellcolor}[2][]{} % for colours, load \\usepackage[table]{xcolor}\n');

const COMMANDS: Partial<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '≈': '$\\approx$',
  '≥': '$\\geq$',
  '≤': '$\\leq$',
  '†': '\\dag{}',
  '–': '--',
  '…': '\\dots{}',
  // After a line break, these would be read as its arguments.
  '[': '{[}',
  '*': '{*}',
};

/** pdflatex stops at a character that its fonts lack, so such a one is written as its code point. */
const UNKNOWN = /[^ -~≈≥≤†–…À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿŐőŰűČčŠšŽž]/gu;

/** The words of a line, each as the pieces between which it may break. */
function wordsOf(line: string): string[][] {
  const known = printable(line).replace(
    UNKNOWN,
    (mark) => `(U+${(mark.codePointAt(0) ?? 0).toString(16).toUpperCase()})`,
  );
  return known
    .split(' ')
    .map((word) => (word.length > LONGEST_WORD ? (word.match(/[^-+/_=]{1,12}[-+/_=]?|./g) ?? []) : [word]));
}

function latexText(text: string): string {
  const escaped = (piece: string): string =>
    piece.replace(/[\\~^<>|≈≥≤†–…[*&%$#_{}]/g, (mark) => COMMANDS[mark] ?? `\\${mark}`);
  return wordsOf(text.replaceAll('\n', ' '))
    .map((pieces) => pieces.map(escaped).join('\\allowbreak{}'))
    .join(' ');
}

/** In points. Any other character counts as 7.2. */
const WIDTHS = new Map(
  Object.entries({ " .,:;()'ijlft-": 3.4, '0123456789abcdeghknopqrsuvxyz/†': 4.75, 'MW…': 10 }).flatMap(
    ([marks, width]) => Array.from(marks, (mark) => [mark, width] as const),
  ),
);

/** An upper bound on a text's width in Computer Modern at 8 points. */
function widthOf(text: string): number {
  return sum([...text].map((mark) => WIDTHS.get(mark) ?? 7.2));
}

function measure({ text, indented }: TableCell): { least: number; whole: number } {
  const words = wordsOf(text.replaceAll('\n', ' '));
  return {
    least: largest(words.flat().map(widthOf)),
    whole: widthOf(words.map((pieces) => pieces.join('')).join(' ')) + (indented ? 9 : 0),
  };
}

function latexCell({ text, lowest, indented, fill }: TableCell): string {
  const colour = fill ? `\\cellcolor[HTML]{${fill.slice(1).toUpperCase()}}` : '';
  return `${colour}${indented ? '\\quad ' : ''}${lowest ? `\\underline{${latexText(text)}}` : latexText(text)}`;
}

/** Cuts a list into runs whose sizes fit into the room. An item that is too large stands alone. */
function pack(items: readonly number[], sizeOf: (item: number) => number, room: number): number[][] {
  const runs: number[][] = [[]];
  let used = 0;
  for (const item of items) {
    if (used > 0 && used + sizeOf(item) > room) {
      runs.push([]);
      used = 0;
    }
    runs[runs.length - 1].push(item);
    used += sizeOf(item);
  }
  return runs;
}

/** `label` is that of the table, or of its first part. */
export function latexTable(table: Table, label = fileNameOf(table.title)): string {
  const { title, numbersFrom = Infinity, keys = 1, heatMap } = table;
  const cells = [table.head, ...table.rows].map((row) =>
    row.map(cellOf).map((cell) => (cell.figure && cell.brief ? { ...cell, text: cell.brief } : cell)),
  );
  const sizes = cells.map((row) => table.head.map((_, j) => measure(isHeading(row) ? { text: '' } : row[j])));
  const columns = [...table.head.keys()];
  const whole = columns.map((j) => largest(sizes.slice(1).map((row) => row[j].whole)));
  const least = columns.map((j) => Math.max(1, largest(sizes.map((row) => row[j].least)), Math.min(PROSE, whole[j])));
  const wanted = columns.map((j) => Math.max(least[j], whole[j], sizes[0][j].whole / 2));
  const spanOf = (some: number[]): number => sum(some.map((j) => least[j] + GAP));
  const isWide = spanOf(columns) > LINE && (heatMap || spanOf(columns) <= WIDE.line);
  const [scale, room] = isWide ? [WIDE.scale, WIDE.heatMap] : [1, LINE];
  const canRepeat = spanOf(columns.slice(0, keys)) + largest(least.slice(keys)) <= room - GAP;
  const repeated = columns.slice(0, canRepeat ? keys : 1);

  const parts = pack(columns.slice(repeated.length), (j) => least[j] + GAP, room - spanOf(repeated)).flatMap((rest) => {
    const shown = [...repeated, ...rest];
    const share = Math.min(
      1,
      Math.max(0, LINE / scale - spanOf(shown)) / Math.max(1, sum(shown.map((j) => wanted[j] - least[j]))),
    );
    const widths = columns.map((j) => least[j] + share * (wanted[j] - least[j]));
    const linesOf = (i: number): number => Math.max(1, ...shown.map((j) => Math.ceil(sizes[i][j].whole / widths[j])));
    const line = (i: number): string => {
      if (isHeading(cells[i])) {
        const width = (scale * (sum(shown.map((j) => widths[j] + GAP)) - GAP)).toFixed(1);
        return `\\multicolumn{${shown.length}}{@{}p{${width}pt}@{}}{\\raggedright\\itshape ${latexText(cells[i][0].text)}} \\tabularnewline\n`;
      }
      const texts = shown.map(
        (j) => `${j >= numbersFrom ? '\\raggedleft' : '\\raggedright'} ${latexCell(cells[i][j])}`,
      );
      return `${texts.join(' & ')} \\tabularnewline\n`;
    };
    const format = shown.map((j) => `p{${(scale * widths[j]).toFixed(1)}pt}`).join('');
    return pack([...cells.keys()].slice(1), linesOf, PAGE_LINES / scale - linesOf(0)).map(
      (rows) =>
        `\\begin{tabular}{@{}${format}@{}}\n\\toprule\n${line(0)}\\midrule\n${rows.map(line).join('')}\\bottomrule\n\\end{tabular}\n`,
    );
  });
  const notes = latexText(notesOf(table).join(' '));
  return parts
    .map((tabular, i) =>
      [
        '\\begin{table}[htbp]\n',
        `\\caption{${latexText(title)}${parts.length > 1 ? ` (${i + 1} of ${parts.length})` : ''}}\n`,
        `\\label{tab:${label}${i > 0 ? `:${i + 1}` : ''}}\n`,
        `\\centering\\fontsize{${8 * scale}}{${9.5 * scale}}\\selectfont\\setlength{\\tabcolsep}{${(scale * GAP) / 2}pt}\n`,
        isWide ? `\\makebox[\\linewidth]{%\n${tabular}}\n` : tabular,
        notes && `\\par\\smallskip\\raggedright ${notes}\n`,
        // LaTeX holds only so many floats that have no page yet.
        `\\end{table}\n${i % 10 === 9 ? '\\clearpage\n' : ''}`,
      ].join(''),
    )
    .join('');
}

/** All tables, for `\input`. No two have one label. */
export function latexFile(comment: string, tables: readonly Table[]): string {
  const names = tables.map(({ title }) => fileNameOf(title));
  const texts = tables.map((table, i) =>
    latexTable(table, names.indexOf(names[i]) < i ? `${names[i]}-${i + 1}` : names[i]),
  );
  return `% ${comment}\n${LATEX_PREAMBLE}\n${texts.join('\\clearpage\n\n')}`;
}
