import type { Sense } from '../../model/types.js';
import { quote } from '../../support/words.js';
import {
  addToObjective,
  checkedName,
  type ParsedModel,
  type ParsedRow,
  emptyModel,
  emptyRow,
  familyOf,
  knownColumn,
  meetColumn,
} from './parsed.js';
import { noteOf, openSource, wordsOf } from './source.js';

const SENSES: Partial<Record<string, Sense>> = { L: '<=', G: '>=', E: '=' };
const HEADING = /^(?:(ROWS|COLUMNS|RHS|BOUNDS|ENDATA)|(NAME|QCMATRIX)\b.*)$/;

export function readMps(file: string): ParsedModel {
  const source = openSource(file);
  const parsed = emptyModel();
  const rows = new Map<string, ParsedRow>();
  const rowOf = (name: string): ParsedRow => rows.get(name) ?? source.fail(`there is no row ${quote(name)}`);
  let section = '';
  let comment = '';
  let objective = '';
  let binary = false;
  let products: NonNullable<ParsedRow['products']> = [];
  let mirrored = false;

  const readRow = ([kind, name = '']: string[]): void => {
    if (kind === 'N') objective = name;
    else {
      const sense = SENSES[kind] ?? source.fail(`expected N, L, G or E, found ${quote(kind)}`);
      rows.set(name, emptyRow(checkedName(name, source), comment, sense));
    }
  };
  const readColumn = (words: string[]): void => {
    if (words[1] === "'MARKER'") return void (binary = words[2] === "'INTORG'");
    const column = meetColumn(parsed, words[0], source);
    const family = familyOf(words[0]);
    if (!parsed.families.has(family))
      parsed.families.set(family, comment.startsWith(`${family}: `) ? comment.slice(family.length + 2) : '');
    if (binary) parsed.binary.add(column);
    for (let k = 1; k < words.length; k += 2) {
      const value = source.number(words[k + 1]);
      if (words[k] === objective) addToObjective(parsed, column, value, source);
      else {
        const row = rowOf(words[k]);
        row.column.push(column);
        row.value.push(value);
      }
    }
  };

  for (let line = source.next(); section !== 'ENDATA'; line = source.next()) {
    if (line === undefined) return source.fail('the file is cut off');
    if (line === '') continue;
    if (line[0] === '*') {
      comment = line.slice(1).trim();
      if (section === '') parsed.notes.push(...noteOf(comment));
      continue;
    }
    const words = wordsOf(line);
    if (HEADING.test(line)) {
      [section] = words;
      if (section === 'QCMATRIX') products = rowOf(words[1] ?? '').products = [];
    } else if (section === 'ROWS') readRow(words);
    else if (section === 'COLUMNS') readColumn(words);
    else if (section === 'RHS' && words.length === 3) rowOf(words[1]).rhs = source.number(words[2]);
    else if (section === 'BOUNDS' && words[0] === 'UP' && words.length === 4)
      parsed.upper.set(knownColumn(parsed, words[2], source), source.number(words[3]));
    else if (section === 'QCMATRIX' && words.length === 3) {
      // Each product stands twice, as two halves.
      if (!mirrored)
        products.push([
          knownColumn(parsed, words[0], source),
          knownColumn(parsed, words[1], source),
          2 * source.number(words[2]),
        ]);
      mirrored = !mirrored;
    } else source.fail(`unexpected ${quote(line)}`);
  }
  parsed.rows = [...rows.values()];
  return parsed;
}
