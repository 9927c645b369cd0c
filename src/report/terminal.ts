// A report on one screen.
import type { Findings } from '../analysis/findings.js';
import { largest, sum } from '../support/arrays.js';
import { printable } from '../support/words.js';
import { whichFormulation, whichSetting, whichSolver } from './answers.js';
import { pointsOf } from './headline.js';
import { marksIn, present } from './marks.js';
import { effectsTable } from './sections/effects.js';
import { cellOf, isHeading, type Table } from './table.js';
import { cautions, estimates, whatIsMissing, whatWentWrong } from './trust.js';

/** The command adds a line, which names the page. */
const [COLUMNS, LINES] = [100, 39];
const GAP = '  ';

/** Breaks at spaces, and inside a word only if that is longer than a line. */
function wrap(text: string, width = COLUMNS): string[] {
  const pattern = new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S{${width}}`, 'gu');
  return text.split('\n').flatMap((line) => printable(line).match(pattern) ?? []);
}

/** The lines of a table's title and head, and then of each row. While it is too wide, its longest cells are wrapped. */
function layOut({ title, head, rows, numbersFrom = Infinity }: Table): string[][] {
  const texts = [head.map((name) => (name === 'communities' ? 'n' : name)), ...rows].map((row) =>
    row
      .map(cellOf)
      .map(({ text, brief = text, indented }) => ({ text: printable(brief), indent: indented ? GAP : '' })),
  );
  const grid = texts.filter((_, i) => i === 0 || !isHeading(rows[i - 1]));
  const widths = head.map((_, j) =>
    largest(
      grid.map((row) => row[j].indent.length + row[j].text.length),
      1,
    ),
  );
  while (sum(widths) + GAP.length * (head.length - 1) > COLUMNS && largest(widths) > 4) {
    // Names give way before numbers do.
    const slack = widths.map((width, j) => (j < numbersFrom ? 1.5 * width : width));
    widths[slack.indexOf(largest(slack))]--;
  }
  const [top, ...body] = texts.map((row) => {
    if (row.length === 1) return wrap(`${row[0].text}:`);
    const cells = row.map(({ text, indent }, j) =>
      wrap(text, Math.max(1, widths[j] - indent.length)).map((line) => indent + line),
    );
    return Array.from({ length: largest(cells.map(({ length }) => length)) }, (_, i) =>
      cells
        .map((lines, j) => (lines[i] ?? '').padEnd(widths[j]))
        .join(GAP)
        .trimEnd(),
    );
  });
  return [['', ...wrap(title), ...top], ...body];
}

/** As many rows as fit. A table of which only a part fits says so. */
function fitted(table: Table, room: number): string[] {
  const parts = layOut(table);
  if (parts.flat().length <= room) return parts.flat();
  const isOver = (): boolean => parts.flat().length >= room || isHeading(table.rows[parts.length - 2]);
  while (parts.length > 1 && isOver()) parts.pop();
  return parts.length > 1 ? [...parts.flat(), '… The page has the rest.'] : [];
}

function clipped(lines: readonly string[], most: number): string[] {
  return lines.length > most ? [...lines.slice(0, most - 1), `${lines[most - 1].slice(0, COLUMNS - 2)} …`] : [...lines];
}

export function terminalText(findings: Findings): string {
  const [solvers, leaders, settings] = [whichSolver, whichFormulation, whichSetting].map(
    (answer) => answer(findings).tables ?? [],
  );
  const [fastest] = pointsOf(findings);
  const top = clipped(wrap(`${fastest.label}: ${fastest.sentences.join(' ')}`), 5);
  const doubts = [whatIsMissing, whatWentWrong, cautions, estimates].flatMap((say) => say(findings));
  const bottom = clipped(wrap(doubts.join(' ')), solvers.length > 1 ? 4 : 8);
  const tables = [
    ...solvers,
    ...(solvers.length > 0 ? [leaders, settings] : [settings, leaders]).flat(),
    effectsTable(findings),
  ];
  const keyOf = (lines: readonly string[]): string[] =>
    lines.length > 0
      ? wrap(
          present(
            'n communities',
            '(95% interval)',
            lines.some((line) => line.includes(' ? ')) && '? undecided',
            ...marksIn(lines, 'brief'),
          ).join('; '),
        )
      : [];
  const shown: string[] = [];
  const room = LINES - top.length - bottom.length - 1 - keyOf(tables.flatMap(layOut).flat()).length;
  for (const table of tables) if (table.rows.length > 0) shown.push(...fitted(table, room - shown.length));
  return [...top, ...shown, ...keyOf(shown), '', ...bottom].join('\n');
}
