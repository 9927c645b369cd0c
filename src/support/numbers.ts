import { quote } from './words.js';

export const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** No limit, as people, R, Python and Java write it. */
export const UNLIMITED = /^\+?(inf|infinity|unlimited|∞)$/i;

/** No value, as R, Python, databases and spreadsheets write it. */
export const ABSENT = /^(|na|#?n\/a|nan|none|null|\\n)$/i;

/** A flag's two values. pandas writes 1.0 and 0.0 once a column has a gap. */
export const YES = /^(1([.,]0+)?(e[+-]?0+)?|y|yes|t|true)$/i;
export const NO = /^(0([.,]0+)?(e[+-]?\d+)?|n|no|f|false)$/i;

/** The value of a hexadecimal float such as `0x1.c2p+9`, which C and graph-tool write. */
export function hexNumber(text: string): number | undefined {
  const match = /^([+-]?)0x([\da-f]{1,30})(?:\.([\da-f]{0,30}))?p([+-]?\d+)$/i.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent] = match;
  const size = (Number(`0x${whole}${fraction}`) / 16 ** fraction.length) * 2 ** Number(exponent);
  return sign === '-' ? 0 - size : size;
}

export type DecimalMark = 'point' | 'comma';

const SPELLING: Record<DecimalMark, RegExp> = {
  point: /^[+-]?(\d+|[1-9]\d{0,2}([, \u00a0\u202f'’]\d{3})+|(?=\.\d))(\.\d*)?(e[+-]?\d+)?$/i,
  comma: /^[+-]?(\d+|[1-9]\d{0,2}([. \u00a0\u202f'’]\d{3})+|(?=,\d))(,\d*)?(e[+-]?\d+)?$/i,
};

function readWith(mark: DecimalMark, cell: string): number | undefined {
  if (!SPELLING[mark].test(cell)) return undefined;
  const plain = mark === 'point' ? cell.replace(/[^\d.e+-]/gi, '') : cell.replace(/[^\d,e+-]/gi, '').replace(',', '.');
  // Adding 0 turns -0 into 0.
  return Number(plain) + 0;
}

/**
 * A reader for the numbers of one table, which returns a number or the reason why there is none. `1,024` may mean
 * 1024 or 1.024, so the table's other cells decide; where they cannot, nothing is guessed.
 */
export function numberReader(
  cells: readonly string[],
  delimiter: string,
  given?: DecimalMark,
): (cell: string) => number | string {
  const certainMarks = new Set<DecimalMark>();
  for (const cell of cells) {
    const point = SPELLING.point.test(cell);
    if (point !== SPELLING.comma.test(cell)) certainMarks.add(point ? 'point' : 'comma');
  }
  const mark = given ?? (certainMarks.size === 1 ? [...certainMarks][0] : undefined);
  return (cell) => {
    if (/^\d{1,15}$/.test(cell)) return Number(cell);
    const values = { point: readWith('point', cell), comma: readWith('comma', cell) };
    const value = mark ? values[mark] : (values.point ?? values.comma);
    if (value === undefined || !Number.isFinite(value)) return `expected a finite number, found ${quote(cell)}`;
    // Only the countries that separate cells by semicolons group digits by points.
    const conventional = certainMarks.size === 0 && delimiter !== ';' && !cell.includes(',');
    if (mark || conventional || values.comma === undefined || values.comma === value) return value;
    return `${quote(cell)} may mean ${value} or ${values.comma}; say which with --decimal point or --decimal comma`;
  };
}
