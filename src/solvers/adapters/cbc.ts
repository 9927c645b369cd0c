import { finder, namer } from '../../formats/names.js';
import { countOf, hasIntegers, withOffsets } from '../../model/blocks.js';
import { AT_LOWER, AT_UPPER, BASIC, type Basis } from '../../model/types.js';
import {
  BASIS,
  damaged,
  readOutput,
  readOutputText,
  SOLUTION,
  START_BASIS,
  toModelOrder,
  writeInput,
  writeStart,
} from './files.js';
import { lastOf } from './log.js';
import type { Adapter, Answer, Job, SolveStatus } from '../types.js';

// The text file has the status but only 8 digits; the binary one has full doubles but no status.
const BINARY = 'solution.bin';
const STATUSES: [RegExp, SolveStatus][] = [
  [/^Optimal/, 'optimal'],
  [/^(Integer i|I)nfeasible/, 'infeasible'],
  [/^Unbounded/, 'unbounded'],
  // An LP that runs out of time is reported as stopped on iterations.
  [/^Stopped on (time|iterations)/, 'time-limit'],
];

export const cbc: Adapter = {
  // Up to 2.10 the banner has a line for the version; later it begins with it.
  version: { arguments: ['-quit'], pattern: /(?:Version: |^CBC v(?=\d)|^CBC (?=devel))([\w.+-]+)/m },
  versions: { least: '2.10', newest: '2.10' },
  formats: ['mps', 'lp'],
  // It reads the products of an LP file as names, and reports a wrong optimum.
  cannot: ['bilinear', 'indicator'],
  refusal: /^.*((No|Short) match for|Multiple matches for|valid range is|is illegal for|Possible options for).*/m,
  fatal: /^.*(### CoinLpIO.*nvalid|errors on input).*/m,
  bound: /^Cbc0005I Partial search .*\(best possible (\S+)\)/,
  nodeLimit: { option: 'maxNodes', reached: /^Result - Stopped on node limit/m },
  start: {
    used: /MIPStart provided solution with cost/,
    refused: /mipstart values could not be used/,
    otherwise: 'ignored',
  },

  effort({ options }, log) {
    // An LP's own line has CPU time, so only the closing line has wall time for both kinds of model.
    const seconds = lastOf(log, /\((?:B&C, )?Wallclock seconds\): +([\d.]+)/);
    const nodes = lastOf(log, /^Enumerated nodes: +(\d+)/);
    // A MIP's "Total iterations" leaves out the root LP, the start and the heuristics: in step 6, nearly all the work.
    // Only -slog 2 shows those, and that much printing slows a search.
    if (nodes !== undefined) return { seconds, nodes };
    const iterations = lastOf(log, /^[A-Za-z ]+ objective \S+ - (\d+) iterations/);
    const isBarrier = /^barr/i.test(String(options.method));
    return isBarrier ? { seconds, ipmIterations: iterations } : { seconds, simplexIterations: iterations };
  },

  prepare(job) {
    const args = [job.file];
    // CBC has no option for its LP method, but a command for each, such as -primalSimplex.
    const { method, ...options } = job.options;
    for (const [key, value] of Object.entries(options))
      args.push(`-${key}`, typeof value === 'boolean' ? (value ? 'on' : 'off') : String(value));
    if (job.seconds !== undefined) args.push('-timeMode', 'elapsed', '-seconds', String(job.seconds));
    if (job.start) args.push('-mipstart', writeStart(job, 'start.txt', { numbered: true }));
    if (job.basis) args.push('-basisIn', writeBasis(job, job.basis));
    if (method) args.push(`-${method}`);
    // A MIP's search goes on from the LP that the method has solved.
    if (!method || hasIntegers(job.model)) args.push('-solve');
    args.push('-solution', SOLUTION, '-saveSolution', BINARY);
    return job.wants.basis ? [...args, '-basisOut', BASIS] : args;
  },

  read(job) {
    const said = readOutputText(job, SOLUTION).split('\n', 1)[0];
    const answer: Answer = { status: STATUSES.find(([pattern]) => pattern.test(said))?.[1] ?? 'error', said };
    const incumbent = answer.status === 'time-limit' && hasIntegers(job.model) && !said.includes('no integer solution');
    if (answer.status !== 'optimal' && !incumbent) return answer;
    const [columns, rows] = [countOf(job.model.columns), countOf(job.model.rows)];
    const bytes = readOutput(job, BINARY);
    if (bytes.length !== 16 * (1 + rows + columns) || bytes.readInt32LE(0) !== rows) {
      throw damaged(BINARY, `it does not hold ${rows} rows and ${columns} columns`);
    }
    // After the counts and the objective: row activities, row duals, column values, reduced costs.
    const doubles = (first: number, count: number): Float64Array => {
      const from = bytes.byteOffset + 16 + 8 * first;
      return new Float64Array(bytes.buffer.slice(from, from + 8 * count));
    };
    answer.point = toModelOrder(job, doubles(2 * rows, columns));
    if (job.wants.duals) answer.duals = doubles(rows, rows);
    if (job.wants.basis) answer.basis = readBasis(job, columns, rows);
    return answer;
  },
};

/** The MPS basis format pairs each basic column with a row that is not basic, and lists those at an upper bound. */
function writeBasis(job: Job, basis: Basis): string {
  const [columnName, rowName] = [namer(job.model.columns), namer(job.model.rows)];
  const lines = ['NAME start FREE'];
  let column = -1;
  for (const [{ count, sense }, first] of withOffsets(job.model.rows)) {
    for (let row = first; row < first + count; row++) {
      if (basis.rows[row] === BASIC) continue;
      column = basis.columns.indexOf(BASIC, column + 1);
      if (column < 0) column = basis.columns.length;
      else lines.push(` ${sense === '<=' ? 'XU' : 'XL'} ${columnName(column)} ${rowName(row)}`);
    }
  }
  for (let at = basis.columns.indexOf(AT_UPPER); at >= 0; at = basis.columns.indexOf(AT_UPPER, at + 1))
    lines.push(` UL ${columnName(at)} _dummy_`);
  return writeInput(job, START_BASIS, [...lines, 'ENDATA']);
}

function readBasis(job: Job, columns: number, rows: number): Basis {
  const [findColumn, findRow] = [finder(job.model.columns), finder(job.model.rows)];
  const basis = { columns: new Uint8Array(columns), rows: new Uint8Array(rows).fill(BASIC) };
  const text = readOutputText(job, BASIS);
  for (const [, name] of text.matchAll(/^ UL +(\S+)/gm)) {
    const column = findColumn(name);
    if (column === undefined) throw damaged(BASIS, `the model has no ${name}`);
    basis.columns[column] = AT_UPPER;
  }
  for (const [, kind, columnName, rowName] of text.matchAll(/^ X([UL]) +(\S+) +(\S+)/gm)) {
    const [column, row] = [findColumn(columnName), findRow(rowName)];
    if (column === undefined || row === undefined)
      throw damaged(BASIS, `the model has no ${columnName} or no ${rowName}`);
    basis.columns[column] = BASIC;
    basis.rows[row] = kind === 'U' ? AT_UPPER : AT_LOWER;
  }
  return basis;
}
