// A report on one screen.
import { compare } from '../analysis/compare.js';
import type { Findings } from '../analysis/findings.js';
import { nameOnTrack } from '../analysis/series.js';
import { distinct, largest, sum } from '../support/arrays.js';
import { printable } from '../support/words.js';
import { leadsOf, whichFormulation, whichSetting, whichSolver } from './answers.js';
import { pointsOf } from './headline.js';
import { factor, marked, marksIn, present } from './marks.js';
import { effectsTable } from './sections/effects.js';
import { cellOf, isHeading, pivot, type Table } from './table.js';
import { cautions, estimates, whatIsMissing, whatWentWrong } from './trust.js';

/** The command adds a line, which names the page. */
const [COLUMNS, LINES] = [100, 39];
/** The lines of a solver table with two rows in three sizes. */
const SHARE = 12;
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

/** Beside two tracks' solver tables there is room for only the leaders' names and ratios. */
function briefLeaders(findings: Findings): Table {
  const leads = leadsOf(findings);
  const items = leads.map(({ among, baseline, leader }) => {
    const { time } = compare([[leader, baseline]]);
    const cell = present(leader.formulation.name, leader !== baseline && time && marked(factor(time.value), time)).join(
      ' ',
    );
    return { row: `${baseline.series.factors.tuning}, of ${among}`, column: nameOnTrack(baseline.series), cell };
  });
  const bases = distinct(leads.map(({ baseline }) => baseline.formulation.name));
  return { title: `The leading variants, and their time over that of ${bases.join(' or ')}`, ...pivot('track', items) };
}

function keyOf(lines: readonly string[]): string[] {
  const marks = [...present(lines.some((line) => line.includes(' ? ')) && '? undecided'), ...marksIn(lines, 'brief')];
  return lines.length > 0 ? wrap(['n communities', '(95% interval)', ...marks].join('; ')) : [];
}

export function terminalText(findings: Findings): string {
  const [solvers, leaders, settings] = [whichSolver, whichFormulation, whichSetting].map(
    (answer) => answer(findings).tables ?? [],
  );
  const isTight = solvers.length > 1;
  const [fastest] = pointsOf(findings);
  const top = clipped(wrap(`${fastest.label}: ${fastest.sentences.join(' ')}`), 5);
  const doubts = [whatWentWrong, whatIsMissing, cautions, estimates].map((say) => say(findings));
  // Each kind of doubt gets its first sentence in before any gets its second.
  const ordered = isTight
    ? [...doubts.flatMap((own) => own.slice(0, 1)), ...doubts.flatMap((own) => own.slice(1))]
    : doubts.flat();
  const bottom = clipped(wrap(ordered.join(' ')), isTight ? 3 : 7);
  const answers =
    solvers.length > 0
      ? [...solvers, ...(isTight ? [briefLeaders(findings)] : leaders), ...settings]
      : [...settings, ...leaders];
  const tables = [...answers, effectsTable(findings)].filter(({ rows }) => rows.length > 0);
  const whole = tables.map((table) => layOut(table).flat());
  let room = LINES - top.length - bottom.length - 1 - keyOf(whole.flat()).length;
  const shown: string[][] = tables.map(() => []);
  const grow = (i: number, most: number): void => {
    room += shown[i].length;
    shown[i] = fitted(tables[i], Math.min(room, most));
    room -= shown[i].length;
  };
  // A long table must not crowd out the next answer, so each of the first gets a share before any gets more.
  tables.slice(0, solvers.length + 1).forEach((_, i) => grow(i, SHARE));
  tables.forEach((_, i) => grow(i, Infinity));
  return [...top, ...shown.flat(), ...keyOf(shown.flat()), '', ...bottom].join('\n');
}
