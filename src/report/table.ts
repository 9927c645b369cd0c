import { printable } from '../support/words.js';

export interface TableCell {
  /** May have several lines. */
  text: string;
  strong?: boolean;
}

export interface Table {
  title: string;
  note?: string;
  head: string[];
  rows: (string | TableCell)[][];
  /** The columns from this one on hold numbers. */
  numbersFrom?: number;
  /** The page shows it only when asked. */
  folded?: boolean;
}

export function cellOf(cell: string | TableCell): TableCell {
  return typeof cell === 'string' ? { text: cell } : cell;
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

export function markdownTable({ title, note, head, rows, numbersFrom = Infinity }: Table): string {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |\n`;
  const body = rows.map((row) =>
    line(
      row.map(cellOf).map(({ text, strong }) => (strong && text ? `**${markdownText(text)}**` : markdownText(text))),
    ),
  );
  const rule = line(head.map((_, i) => (i >= numbersFrom ? '--:' : '---')));
  return `## ${markdownText(title)}\n\n${note ? `${markdownText(note)}\n\n` : ''}${line(head.map(markdownText))}${rule}${body.join('')}`;
}

const LATEX: Partial<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '≈': '$\\approx$',
  '≥': '$\\geq$',
  '≤': '$\\leq$',
  '±': '$\\pm$',
  // After a line break, these would be read as its arguments.
  '[': '{[}',
  '*': '{*}',
};

function latexText(text: string): string {
  return printable(text.replaceAll('\n', '; ')).replace(
    /[\\~^<>|≈≥≤±[*&%$#_{}]/g,
    (mark) => LATEX[mark] ?? `\\${mark}`,
  );
}

/** Needs the package booktabs. */
export function latexTable({ title, note, head, rows, numbersFrom = Infinity }: Table): string {
  const line = (cells: (string | TableCell)[]): string =>
    `${cells
      .map(cellOf)
      .map(({ text, strong }) => (strong && text ? `\\textbf{${latexText(text)}}` : latexText(text)))
      .join(' & ')} \\\\\n`;
  const isProse = (i: number): boolean => rows.some((row) => cellOf(row[i]).text.length > 40);
  const prose = head.filter((_, i) => isProse(i)).length;
  const columns = head
    .map((_, i) => (isProse(i) ? `p{${(0.7 / prose).toFixed(2)}\\linewidth}` : i >= numbersFrom ? 'r' : 'l'))
    .join('');
  return (
    `\\begin{table}\n\\centering\\small\n\\caption{${latexText(note ? `${title}. ${note}` : title)}}\n` +
    `\\begin{tabular}{${columns}}\n\\toprule\n${line(head)}\\midrule\n${rows.map(line).join('')}\\bottomrule\n\\end{tabular}\n\\end{table}\n`
  );
}
