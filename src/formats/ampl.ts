import { basename } from 'node:path';
import { numberAt } from '../model/blocks.js';
import type { Algebra, Table } from '../model/types.js';
import type { Render } from '../support/templates.js';
import { printable } from '../support/words.js';
import { noteLines, writeLayout } from './layout.js';
import { labelsOf } from './names.js';
import type { Output, SectionCache } from './output.js';

const cache: SectionCache = new WeakMap();

/** Writes the equations to `stem.mod`, the data to `stem.dat`, and the commands that only AMPL knows to `stem.run`. */
export function writeAmpl({ notes, choices, tables, parts }: Algebra, stem: string, render: Render): string[] {
  // Each part is the partial `ampl/NAME`, so that a folder of templates can replace it.
  const partials = Object.fromEntries(parts.map(({ name, mod }) => [`ampl/${name}`, `\n${mod.trim()}\n`]));
  const withParts: Render = (name, view) => render(name, view, partials);
  return ['mod', 'dat', 'run'].map((ending) => {
    writeLayout(`${stem}.${ending}`, withParts, `model.${ending}`, (bulk) => ({
      ...choices,
      parts: Object.keys(partials),
      commands: parts.flatMap(({ run }) => run ?? []),
      replaced: Object.fromEntries(parts.flatMap(({ replaces = [] }) => replaces.map((row) => [row, true]))),
      domains: Object.fromEntries(parts.flatMap(({ domains = {} }) => Object.entries(domains))),
      notes: noteLines(notes),
      stem: printable(basename(stem)).replaceAll("'", "''"),
      tables: tables.map((table) => ({
        name: table.name,
        kind: table.values === undefined ? 'set' : 'param',
        scalar: table.subscripts.length === 0 && String(table.values),
        lines: bulk((out) => out.section(cache, table, [], () => writeTable(out, table))),
      })),
    }));
    return `${stem}.${ending}`;
  });
}

/** Labels are quoted, or 007 and 7 would be the same number. */
function writeTable(out: Output, { count, subscripts, values }: Table): void {
  const labels = subscripts.map(({ axis }) => labelsOf(axis));
  for (let i = 0; i < count; i++) {
    out.text(' ');
    subscripts.forEach(({ at }, s) => out.text(` '${labels[s][at[i]]}'`));
    out.text(values === undefined ? '\n' : ` ${numberAt(values, i)}\n`);
  }
}
