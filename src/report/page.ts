import { loadTemplates } from '../support/templates.js';
import { renderSvg } from './charts/svg.js';
import { LATEX_PREAMBLE, latexTable } from './latex.js';
import { cellOf, csvTable, fileNameOf, isHeading, notesOf, type Table } from './table.js';

export interface Figure {
  /** Says what it shows, and names its file. */
  name: string;
  svg: string;
}

export interface Section {
  title: string;
  text?: string;
  figures?: Figure[];
  tables?: Table[];
}

/** The report by one clock. */
export interface View {
  id: string;
  label?: string;
  /** The summary. A page with `answers` shows those in its place, and folds its sections. */
  points: { label: string; sentences: string[] }[];
  answers?: Section[];
  sections: Section[];
}

export async function figureOf(name: string, chart: object): Promise<Figure> {
  return { name, svg: await renderSvg(chart) };
}

/** An interval stays on one line; in prose, with its value and the word before that. */
function unbroken(text: string, isProse: boolean): string {
  const pattern = isProse ? /(\S+ )?\S+ \(\S+ to \S+\)/g : /\(\S+ to \S+\)/g;
  return text.replace(pattern, (interval) => interval.replaceAll(' ', '\u00a0'));
}

const FORMATS = { SVG: ['svg', 'image/svg+xml'], CSV: ['csv', 'text/csv'], LaTeX: ['tex', 'application/x-tex'] };

function download(name: string, format: keyof typeof FORMATS, content: string): object {
  const [extension, type] = FORMATS[format];
  const href = `data:${type};charset=utf-8;base64,${Buffer.from(content).toString('base64')}`;
  return { format, href, file: `${fileNameOf(name)}.${extension}` };
}

/** `suffix` tells the files of one clock from the other's. */
function tableView(table: Table, suffix: string): object {
  const { title, head, rows, numbersFrom = Infinity, heatMap = false } = table;
  const name = title + suffix;
  return {
    title,
    heatMap,
    notes: notesOf(table).join(' '),
    head: head.map((text, i) => ({ text, number: i >= numbersFrom })),
    rows: rows.map((row) => ({
      heading: isHeading(row) && cellOf(row[0]).text,
      span: head.length,
      cells: row.map(cellOf).map(({ text, figure, lowest, indented, fill = '', tip = '' }, i) => {
        const isWord = !text.includes(' ') && text.length < 26;
        const classes = { number: i >= numbersFrom, word: !heatMap && (isWord || figure), lowest, indented };
        return {
          text: unbroken(text, i < numbersFrom),
          tip,
          fill,
          classes: Object.entries(classes)
            .flatMap(([key, on]) => (on ? key : []))
            .join(' '),
        };
      }),
    })),
    downloads: [
      ...(numbersFrom < head.length ? [download(name, 'CSV', csvTable(table))] : []),
      download(name, 'LaTeX', LATEX_PREAMBLE + latexTable(table)),
    ],
  };
}

/** A section has one anchor and holds its content for every clock, so a link to it survives the choice. */
function sectionViews(views: readonly View[], chosen: View, part: 'answers' | 'sections'): object[] {
  return (chosen[part] ?? []).map((section) => {
    const all = views.map((view) => view[part]?.find(({ title }) => title === section.title) ?? section);
    const varies = new Set(all.map((own) => JSON.stringify(own))).size > 1;
    const contents = (varies ? all : [section]).map(({ text = '', figures = [], tables = [] }, i) => {
      const suffix = varies ? ` ${views[i].id} clock` : '';
      return {
        clock: varies ? views[i].id : 'any',
        paragraphs: text.split('\n').filter(Boolean),
        figures: figures.map(({ name, svg }) => ({ name, svg, downloads: [download(name + suffix, 'SVG', svg)] })),
        tables: tables.map((table) => tableView(table, suffix)),
      };
    });
    return { title: section.title, anchor: fileNameOf(section.title), contents };
  });
}

/** One file that needs no network and no script. With several views, radio buttons choose, starting at `chosen`. */
export function renderPage(title: string, views: View[], chosen: string): string {
  const view = views.find(({ id }) => id === chosen) ?? views[0];
  return loadTemplates()('report.html', {
    title,
    clocks: views.length > 1 ? views.map(({ id, label = '' }) => ({ id, label, chosen: id === chosen })) : [],
    points: view.points,
    answers: sectionViews(views, view, 'answers'),
    sections: sectionViews(views, view, 'sections'),
  });
}
