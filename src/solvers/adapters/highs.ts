import { join } from 'node:path';
import { readingOrder } from '../../formats/lp.js';
import { locator } from '../../formats/names.js';
import { streamTo } from '../../formats/output.js';
import { countOf } from '../../model/blocks.js';
import type { Basis, Block } from '../../model/types.js';
import {
  BASIS,
  damaged,
  readOutputText,
  SOLUTION,
  START_BASIS,
  toModelOrder,
  writeInput,
  writeStart,
} from './files.js';
import { withoutOptions } from '../options.js';
import { totalOf } from './log.js';
import { isBefore } from './version.js';
import type { Adapter, Answer, Job, SolveStatus } from '../types.js';

const STATUS_LINES = [' 0\n', ' 1\n', ' 2\n', ' 3\n', ' 4\n'];
const STATUSES = new Map<string, SolveStatus>([
  ['Optimal', 'optimal'],
  ['Infeasible', 'infeasible'],
  ['Unbounded', 'unbounded'],
  ['Time limit reached', 'time-limit'],
  ['Memory limit reached', 'out-of-memory'],
]);

export const highs: Adapter = {
  version: { arguments: ['--version'], pattern: /HiGHS version (\S+)/ },
  // Up to 1.8.0 a start in our layout is read as zeros, without a word.
  versions: { least: '1.5.3', newest: '1.15', start: '1.8.1', basis: '1.10.0' },
  formats: ['mps', 'lp'],
  cannot: ['bilinear', 'indicator'],
  refusal: /^ERROR: .*option.*/im,
  fatal: /^ERROR: +(Error reading|readBasis).*/m,
  bound: /^ +Dual bound +(\S+)/,
  nodeLimit: { option: 'mip_max_nodes', reached: /^ +Status +Solution limit reached/m },
  fit(solver) {
    const isTooNew = (name: string): boolean => name === 'optimality_tolerance' && isBefore(solver.version, '1.11');
    return { ...solver, when: withoutOptions(solver.when ?? {}, isTooNew) };
  },
  start: {
    used: /MIP start solution is feasible/,
    refused:
      /MIP start solution is infeasible|^Model +status +: Infeasible|User-supplied values of discrete .* cannot/m,
    otherwise: 'ignored',
  },

  // An incomplete start is first completed by an LP, which has a clock and a count of its own.
  effort(_, log) {
    const seconds = totalOf(log, /^(?:HiGHS run time +:| +Timing) +([\d.]+)/);
    const iterations = totalOf(log, /^(?:Simplex +iterations:| +LP iterations) +(\d+)/);
    // No count is printed when presolve leaves nothing to do.
    const simplexIterations = seconds === undefined ? undefined : (iterations ?? 0);
    const ipmIterations = totalOf(log, /^IPM +iterations: +(\d+)/);
    return { seconds, simplexIterations, ipmIterations, nodes: totalOf(log, /^ +Nodes +(\d+)$/) };
  },

  prepare(job) {
    const limit = job.seconds === undefined ? {} : { time_limit: job.seconds };
    // Style 4 lists the non-zero values only, and no duals.
    const options = {
      ...job.options,
      ...limit,
      write_solution_style: job.wants.duals ? 0 : 4,
      log_file: '/dev/null',
    };
    const optionsFile = writeInput(
      job,
      'options.txt',
      Object.entries(options).map(([key, value]) => `${key}=${value}`),
    );
    const args = [job.file, '--options_file', optionsFile, '--solution_file', SOLUTION];
    if (job.start) args.push('--read_solution_file', writeStart(job, 'start.txt', { header: '=obj= 0\n' }));
    if (job.basis) args.push('--read_basis_file', writeBasis(job, job.basis));
    if (job.wants.basis) args.push('--write_basis_file', BASIS);
    return args;
  },

  read(job) {
    const text = readOutputText(job, SOLUTION);
    const [, said, primal] = /^Model status\n(.+)\n\n# Primal solution values\n(.+)\n/.exec(text) ?? [];
    if (!said) throw damaged(SOLUTION, 'it gives no status');
    const answer: Answer = { status: STATUSES.get(said) ?? 'error', said };
    if (answer.status !== 'optimal' && !(answer.status === 'time-limit' && primal === 'Feasible')) return answer;
    const [columns, rows] = [countOf(job.model.columns), countOf(job.model.rows)];
    answer.point = toModelOrder(job, readList(SOLUTION, text, 0, 'Columns', columns));
    if (answer.status !== 'optimal') return answer;
    if (job.wants.duals) answer.duals = readList(SOLUTION, text, text.indexOf('# Dual solution values'), 'Rows', rows);
    if (job.wants.basis) {
      const statuses = readOutputText(job, BASIS);
      const list = (heading: string, count: number): Uint8Array =>
        statuses.startsWith('HiGHS v1')
          ? readDigits(statuses, heading, count)
          : new Uint8Array(readList(BASIS, statuses, 0, heading, count));
      answer.basis = { columns: toModelOrder(job, list('Columns', columns)), rows: list('Rows', rows) };
    }
    return answer;
  },
};

/** Reads `# Heading N` and N lines `name value`, or `# Heading -N` and N lines `name value index`. */
function readList(file: string, text: string, from: number, heading: string, size: number): Float64Array {
  const header = new RegExp(`# ${heading} (-?)(\\d+)\n`, 'g');
  header.lastIndex = from;
  const found = from < 0 ? null : header.exec(text);
  if (!found) throw damaged(file, `it has no list of ${heading}`);
  const count = Number(found[2]);
  const sparse = found[1] === '-' || count === 0;
  if (sparse ? count > size : count !== size) throw damaged(file, `it lists ${count} ${heading}, not ${size}`);
  const values = new Float64Array(size);
  for (let i = 0, at = header.lastIndex; i < count; i++) {
    const space = text.indexOf(' ', at);
    const end = text.indexOf('\n', at);
    if (space < 0 || end < space) throw damaged(file, `its list of ${heading} is cut off`);
    at = end + 1;
    if (!sparse) {
      values[i] =
        end === space + 2 && text[space + 1] <= '9'
          ? text.charCodeAt(space + 1) - 48
          : Number(text.slice(space + 1, end));
      continue;
    }
    const last = text.lastIndexOf(' ', end);
    const index = Number(text.slice(last + 1, end));
    if (!(index in values) || last === space) throw damaged(file, `line ${i + 1} of its ${heading} has no index`);
    values[index] = Number(text.slice(space + 1, last));
  }
  return values;
}

/** A basis file of version 1 has no names, and all statuses of a list on one line. */
function readDigits(text: string, heading: string, size: number): Uint8Array {
  const digits = new RegExp(`^# ${heading} ${size}\n(.*)`, 'm').exec(text)?.[1].match(/\d/g) ?? [];
  if (digits.length !== size) throw damaged(BASIS, `it does not list ${size} ${heading}`);
  return Uint8Array.from(digits, Number);
}

function writeBasis(job: Job, basis: Basis): string {
  const order = readingOrder(job.model, job.format);
  if (job.version && !isBefore(job.version, '1.10') && isBefore(job.version, '1.12')) {
    const list = (heading: string, statuses: Uint8Array): string =>
      `# ${heading} ${statuses.length}\n${statuses.join(' ')}`;
    const columns = Uint8Array.from(order, (column) => basis.columns[column]);
    return writeInput(job, START_BASIS, ['HiGHS v1', 'Valid', list('Columns', columns), list('Rows', basis.rows)]);
  }
  streamTo(join(job.folder, START_BASIS), (out) => {
    const list = (heading: string, blocks: Block[], statuses: Uint8Array, itemAt: (place: number) => number): void => {
      const name = locator(blocks, (names, index) => out.name(names, index));
      out.text(`# ${heading} ${statuses.length}\n`);
      for (let place = 0; place < statuses.length; place++) {
        name(itemAt(place));
        out.text(STATUS_LINES[statuses[itemAt(place)]]);
      }
    };
    out.text('HiGHS_basis_file v2\nValid\n');
    list('Columns', job.model.columns, basis.columns, (place) => order[place]);
    list('Rows', job.model.rows, basis.rows, (place) => place);
  });
  return START_BASIS;
}
