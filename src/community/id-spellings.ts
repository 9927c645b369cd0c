import { distinct, groupBy } from '../support/arrays.js';
import { SHOWN_PROBLEMS } from '../support/errors.js';
import { hexNumber } from '../support/numbers.js';
import { quote, suggestion } from '../support/words.js';

// Ids are text, and `007` and `7` may be two users. This file knows how programs respell and round them.

/** The known id that is another spelling of `id`, or its rounded or unrounded form. It reads all of `known`. */
export function otherSpelling(id: string, known: readonly string[]): string | undefined {
  const [forms, rounded] = [normalForms(id), roundedForms(id)];
  const shares = (own: string[], wanted: string[]): boolean => own.some((form) => wanted.includes(form));
  return (
    known.find((other) => shares(normalForms(other), forms)) ??
    known.find((other) => shares(roundedForms(other), forms) || shares(normalForms(other), rounded))
  );
}

/** ` (did you mean "7"?)` for an unknown id: another spelling of it, or else the closest one. */
export function idSuggestion(id: string, known: Iterable<string>, earlier: readonly string[] = []): string {
  // A search through all ids for problems that are never shown would make a badly damaged file slow to refuse.
  if (earlier.length >= SHOWN_PROBLEMS) return '';
  const ids = [...known];
  const spelled = otherSpelling(id, ids);
  return spelled === undefined ? suggestion(id, ids) : ` (did you mean ${quote(spelled)}?)`;
}

/** An id without its case and spaces, and a number as plain digits. `1,000` has two forms, as it may be 1 or 1000. */
export function normalForms(id: string): string[] {
  if (/^([a-z][a-z\d_-]*|[1-9]\d*)$/.test(id)) return [id];
  const text = id
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s\p{Cf}]|\.$/gu, '');
  // Spreadsheets keep a number as text by '007 or ="007".
  const bare = text.replace(/^'|^="(.*)"$/, '$1').replace('\u2212', '-');
  const numbers = bare.length > 100 ? [] : NOTATIONS.flatMap((notation) => plainNumber(bare, notation) ?? []);
  const hex = /^0x[\da-f]+$/.test(bare) ? BigInt(bare) : hexNumber(bare);
  if (hex !== undefined) return [String(hex)];
  return numbers.length > 0 ? distinct(numbers) : [text];
}

/** With a decimal point and with a decimal comma: the sign, the whole part, the fraction and the exponent. */
const NOTATIONS = [
  /^([+-]?)(\d*|[1-9]\d{0,2}(?:[,'’_]\d{2,3})*[,'’_]\d{3})(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/,
  /^([+-]?)(\d*|[1-9]\d{0,2}(?:[.'’_]\d{3})+)(?:,(\d*))?(?:e([+-]?\d{1,3}))?$/,
];

/** Works on the digits, since a double cannot tell long ids apart. */
function plainNumber(text: string, notation: RegExp): string | undefined {
  const [, sign = '', grouped = '', fraction = '', exponent = '0'] = notation.exec(text) ?? [];
  const all = grouped.replace(/\D/g, '') + fraction;
  if (all === '') return undefined;
  const digits = all.replace(/0+$/, '');
  const zeros = all.length - digits.length - fraction.length + Number(exponent);
  if (digits === '') return '0';
  const significant = (sign === '-' ? '-' : '') + digits.replace(/^0+/, '');
  return zeros >= 0 ? significant + '0'.repeat(zeros) : `${significant}e${zeros}`;
}

const SPREADSHEET_DIGITS = 15;

/** What a long whole number becomes in a spreadsheet's cell, on its screen, and in a double. */
function roundedForms(id: string): string[] {
  if (!/^[1-9]\d{11,99}$/.test(id)) return [];
  const value = Number(id);
  const printed = [String(value), value.toPrecision(6), value.toPrecision(SPREADSHEET_DIGITS), String(BigInt(value))];
  const forms = [id.slice(0, SPREADSHEET_DIGITS).padEnd(id.length, '0'), ...printed.flatMap(normalForms)];
  return distinct(forms).filter((form) => form !== id);
}

/** The ids that have likely lost digits, each with the id that it may have been, if that is there too. */
export function roundedIds(ids: readonly string[]): { id: string; original?: string }[] {
  const long = ids.filter((id) => id.length > SPREADSHEET_DIGITS && /^[1-9]\d*$/.test(id));
  // One id in ten ends in a zero by chance, so it takes several such zeros, and no long id without them.
  const tails = long.map((id) => id.slice(SPREADSHEET_DIGITS)).join('');
  const allCut = /^0{3,}$/.test(tails);
  // Likewise, it takes ten bits of evidence that all the ids beyond a double's digits have been through one.
  const huge = long.filter((id) => id.length < 100 && Number(id) > Number.MAX_SAFE_INTEGER);
  const allDoubles =
    huge.every((id) => id === String(Number(id)) || id === String(BigInt(Number(id)))) &&
    huge.reduce((bits, id) => bits + Math.log2(Number(id)) - 53, 0) >= 10;
  const originals = groupBy(
    ids.flatMap((id) => roundedForms(id).map((form) => ({ form, id }))),
    ({ form }) => form,
  );
  return ids.flatMap((id) => {
    if (id.length < 5 || !/^\d/.test(id)) return [];
    const isPlain = /^\d+$/.test(id);
    const found = originals.get(normalForms(id)[0]) ?? [];
    const original = found.at(0)?.id;
    // Among ids that count upwards, a round one has many neighbours that would round to it.
    const isRounded = isPlain
      ? id.length > SPREADSHEET_DIGITS && (allCut || allDoubles || found.length === 1)
      : showsRounding(id) || original !== undefined;
    return isRounded ? [{ id, original }] : [];
  });
}

/** A spreadsheet's `4.20017E+15`, or a double too large to be exact, as R and pandas print it. */
function showsRounding(id: string): boolean {
  const [, fraction = '', letter, exponent] = /^\d(?:[.,](\d+))?(e)\+(\d+)$/i.exec(id) ?? [];
  if (letter === 'E' && fraction.length < Number(exponent)) return true;
  if (letter) return Number(exponent) >= SPREADSHEET_DIGITS;
  return /^\d+[.,]0+$/.test(id) && parseInt(id) > Number.MAX_SAFE_INTEGER;
}
