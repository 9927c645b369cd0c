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
import { noteOf, openSource, type Source, wordsOf } from './source.js';

// A user's template may spell the headings in any way that solvers take.
const HEADINGS = {
  objective: /^min(imi[sz]e|imum)?$/i,
  rows: /^(subject to|such that|s\.?t\.?)$/i,
  bounds: /^bounds?$/i,
  binaries: /^bin(ary|aries)?$/i,
  end: /^end$/i,
};
const SECTIONS = Object.entries(HEADINGS);
const SENSES: readonly string[] = ['<=', '>=', '='] satisfies Sense[];

export function readLp(file: string): ParsedModel {
  const source = openSource(file);
  const parsed = emptyModel();
  const objective = emptyRow('objective', '');
  const header: string[] = [];
  let section = 'header';
  let comment = '';
  let add = termReader(parsed, objective, source);
  for (let line = source.next(); section !== 'end'; line = source.next()) {
    if (line === undefined) return source.fail('the file is cut off');
    const mark = line.indexOf('\\');
    if (mark === 0) comment = line.slice(1).trim();
    if (mark === 0 && section === 'header') header.push(comment);
    const text = mark < 0 ? line : line.slice(0, mark).trim();
    if (text === '') continue;
    const heading = text.length < 12 && SECTIONS.find(([, pattern]) => pattern.test(text));
    const words = wordsOf(text);
    if (heading) [section] = heading;
    else if (section === 'objective') words.forEach((word) => word.endsWith(':') || add(word));
    else if (section === 'rows') {
      for (const word of words) {
        if (word.endsWith(':')) {
          const row = emptyRow(checkedName(word.slice(0, -1), source), comment);
          parsed.rows.push(row);
          add = termReader(parsed, row, source);
        } else add(word);
      }
    } else if (section === 'bounds' && words[1] === '<=') {
      parsed.upper.set(knownColumn(parsed, words[0], source), source.number(words[2]));
    } else if (section === 'binaries') words.forEach((name) => parsed.binary.add(knownColumn(parsed, name, source)));
    else source.fail(`unexpected ${quote(text)}`);
  }
  objective.column.forEach((column, k) => addToObjective(parsed, column, objective.value[k], source));

  const families = new Set<string>();
  for (const name of parsed.columns.keys()) families.add(familyOf(name));
  for (const [label, text] of header.flatMap(noteOf)) {
    if (families.has(label)) parsed.families.set(label, text);
    else parsed.notes.push([label, text]);
  }
  return parsed;
}

/** Takes a row word by word, since it may be wrapped anywhere. */
function termReader(parsed: ParsedModel, row: ParsedRow, source: Source): (word: string) => void {
  let place: 'terms' | 'products' | 'right side' | 'end' = 'terms';
  let coefficient = 1;
  let left: number | undefined;
  return (word) => {
    if (place === 'end') source.fail(`unexpected ${quote(word)} after the right side`);
    else if (place === 'right side') [row.rhs, place] = [source.number(word), 'end'];
    else if (SENSES.includes(word)) [row.sense, place] = [word as Sense, 'right side'];
    else if (word === '[' || word === ']') place = word === '[' ? 'products' : 'terms';
    else if (word === '+' || word === '*') return;
    else if (word === '-') coefficient = -coefficient;
    else if (word[0] <= '9') coefficient *= source.number(word);
    else if (place === 'terms') {
      row.column.push(meetColumn(parsed, word, source));
      row.value.push(coefficient);
      coefficient = 1;
    } else if (left === undefined) left = meetColumn(parsed, word, source);
    else {
      (row.products ??= []).push([left, meetColumn(parsed, word, source), coefficient]);
      [left, coefficient] = [undefined, 1];
    }
  };
}
