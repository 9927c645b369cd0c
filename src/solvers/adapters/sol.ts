import { WorkError } from '../../support/errors.js';
import { quote } from '../../support/words.js';
import { damaged, numberIn } from './files.js';

export const SOL = 'model.sol';

/** An answer in AMPL's protocol. Its vectors are in the order of the NL file, and either may be empty. */
export interface Sol {
  message: string;
  rows: number;
  columns: number;
  duals: Float64Array;
  values: Float64Array;
  code: number;
  /** Under keys such as `column.sstatus` and `problem.time_solver`. */
  suffixes: Map<string, Float64Array>;
}

const OWNERS = ['column', 'row', 'objective', 'problem'];

export function parseSol(text: string): Sol {
  if (text.startsWith('binary', 4)) throw new WorkError(`${SOL} is binary, though the model was text`);
  const lines = text.split(/\r?\n/);
  // A whole file may lack its last line break, but then it ends in a suffix, where no digit of the answer can be lost.
  const unfinished = lines.at(-1) !== '';
  if (!unfinished) lines.pop();
  let at = lines.indexOf('Options');
  if (at < 0) throw damaged(SOL, `it has no line "Options", after ${quote(text.trim())}`);
  const message = lines.slice(0, at++).join('\n').replaceAll('\b', '').trim();

  const line = (): string => {
    if (at >= lines.length) throw damaged(SOL, 'it is cut off');
    return lines[at++];
  };
  const count = (word = line()): number => {
    if (!/^\d{1,8}$/.test(word.trim())) throw damaged(SOL, `line ${at} has no count`);
    return Number(word);
  };
  const numbers = (length: number): Float64Array => {
    if (at + length > lines.length) throw damaged(SOL, 'it is cut off');
    return new Float64Array(length).map(() => numberIn(SOL, line()));
  };

  const options = count();
  // When the second option is 3, the last two are not there, and a tolerance follows the sizes instead.
  const hasTolerance = options > 4 && lines[at + 1]?.trim() === '3';
  at += hasTolerance ? options - 2 : options;
  const [rows, dualCount, columns, valueCount] = [count(), count(), count(), count()];
  if (![0, rows].includes(dualCount) || ![0, columns].includes(valueCount))
    throw damaged(SOL, 'it lists only some of its values');
  at += Number(hasTolerance);
  const [duals, values] = [numbers(dualCount), numbers(valueCount)];
  const code = /^objno -?\d+ (-?\d+)\s*$/.exec(lines[at++] ?? '')?.[1];
  if (!code) throw new WorkError(`${SOL} has no result code (no line "objno"), after ${quote(message)}`);
  if (unfinished && at === lines.length) throw damaged(SOL, 'it is cut off');

  const suffixes = new Map<string, Float64Array>();
  while (lines[at]?.startsWith('suffix ')) {
    const [kind, entries, , , tableLines = 0] = line()
      .trim()
      .split(/ +/)
      .slice(1)
      .map((word) => count(word));
    const name = line();
    at += tableLines;
    const suffix = new Float64Array([columns, rows, 1, 1][kind & 3]);
    for (let i = 0; i < entries; i++) {
      const [index, value] = line().trim().split(/ +/);
      suffix[count(index)] = Number(value);
    }
    suffixes.set(`${OWNERS[kind & 3]}.${name}`, suffix);
  }
  return { message, rows, columns, duals, values, code: Number(code), suffixes };
}
