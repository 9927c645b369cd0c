import { loadTemplates } from '../support/templates.js';
import { renderSvg } from './charts/svg.js';
import { cellOf, type Table } from './table.js';

export interface Figure {
  /** Of its file. */
  name: string;
  svg: string;
}

export interface Section {
  title: string;
  text?: string;
  figures?: Figure[];
  tables?: Table[];
  /** Tables that the page shows as figures, and that only the Markdown and LaTeX files list. */
  drawn?: Table[];
}

/** The report by one clock. */
export interface View {
  id: string;
  label?: string;
  points: { label: string; sentences: string[] }[];
  sections: Section[];
}

export async function figureOf(name: string, chart: object): Promise<Figure> {
  return { name, svg: await renderSvg(chart) };
}

/** An interval or a range stays on one line. */
function unbroken(text: string): string {
  return text.replace(/\d%? (\(\S+ to \S+\)|to \S+ edges)/g, (interval) => interval.replaceAll(' ', '\u00a0'));
}

/** One file that needs no network and no script. With several views, radio buttons choose, starting at `chosen`. */
export function renderPage(title: string, views: View[], chosen: string): string {
  const shown = ({ title, note = '', head, rows, numbersFrom = Infinity, folded = false }: Table): object => ({
    title,
    folded,
    note,
    head: head.map((text, i) => ({ text, number: i >= numbersFrom })),
    rows: rows.map((row) =>
      row.map(cellOf).map(({ text, strong = false }, i) => ({
        text: unbroken(text),
        strong,
        number: i >= numbersFrom,
        word: !text.includes(' ') && text.length < 20,
      })),
    ),
  });
  return loadTemplates()('report.html', {
    title,
    choice: views.length > 1,
    views: views.map(({ id, label = '', points, sections }) => ({
      ...{ id, label, points, chosen: id === chosen },
      sections: sections.map(({ title, text = '', figures = [], tables = [] }, i) => ({
        anchor: `${id}-${i + 1}`,
        title,
        text,
        figures,
        tables: tables.map((table) => shown(table.title === title && !table.folded ? { ...table, title: '' } : table)),
      })),
    })),
  });
}
