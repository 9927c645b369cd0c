import { readingOrder } from '../../formats/lp.js';
import { countOf } from '../../model/blocks.js';
import { AT_LOWER, AT_UPPER, BASIC, type Basis } from '../../model/types.js';
import { damaged, readOutputText, SOLUTION, START_BASIS, toModelOrder, writeInput } from './files.js';
import { lastOf } from './log.js';
import type { Adapter, Answer, Job, SolveStatus } from '../types.js';

// The solution file calls all of these "undefined".
const STOPS: [RegExp, SolveStatus][] = [
  [/TIME LIMIT EXCEEDED/, 'time-limit'],
  [/\w+ HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION/, 'infeasible'],
  [/\w+ HAS (UNBOUNDED (PRIMAL )?|NO DUAL FEASIBLE )SOLUTION/, 'unbounded'],
];

export const glpk: Adapter = {
  version: { arguments: ['--version'], pattern: /Solver,? v?(\d\S*)/ },
  versions: { least: '4.65', newest: '5.0' },
  formats: ['lp', 'mps'],
  cannot: ['bilinear', 'indicator'],
  refusal: /^(Invalid .*|No .* specified|Only one .* allowed)$/m,
  bound: /^\+.* >= +(\S+)/,

  effort(_, log) {
    const seconds = lastOf(log, /^Time used: +([\d.]+)/);
    if (seconds === undefined) return {};
    // Lines of progress begin with the count of iterations so far; a MIP's end in its open and its finished nodes.
    const simplexIterations = lastOf(log, /^[ *+#] *(\d+): /) ?? 0;
    return { seconds, simplexIterations, nodes: lastOf(log, /^\+.*\(\d+; (\d+)\)$/) ?? 0 };
  },

  prepare(job) {
    const args = [job.format === 'lp' ? '--lp' : '--freemps', job.file];
    for (const [key, value] of Object.entries(job.options)) {
      if (value !== false) args.push(`--${key}`, ...(value === true ? [] : [String(value)]));
    }
    if (job.seconds !== undefined) args.push('--tmlim', String(Math.min(2e6, Math.ceil(job.seconds))));
    if (job.basis) args.push('--ini', writeBasis(job, job.basis));
    return [...args, '-w', SOLUTION];
  },

  read(job, log) {
    const text = readOutputText(job, SOLUTION);
    const [, kind, rows, columns, state] = /^s (bas|mip) (\d+) (\d+) (\w(?: [a-z])?) /m.exec(text) ?? [];
    if (!kind || !text.endsWith('e o f\n')) throw damaged(SOLUTION, 'it is cut off');
    if (Number(rows) !== countOf(job.model.rows) || Number(columns) !== countOf(job.model.columns)) {
      throw damaged(SOLUTION, "its size is not the model's");
    }
    const [stop, stopped] = STOPS.find(([pattern]) => pattern.test(log)) ?? [];
    const withinGap = state === 'f' ? /RELATIVE MIP GAP TOLERANCE REACHED/.exec(log)?.[0] : undefined;
    const optimal = state === 'o' || state === 'f f' || withinGap;
    const answer: Answer = optimal
      ? { status: 'optimal', said: withinGap ?? 'OPTIMAL' }
      : { status: stopped ?? 'error', said: (stop ?? /^Error: .*/m).exec(log)?.[0] ?? 'UNDEFINED' };
    if (!optimal && !(stopped === 'time-limit' && state === 'f')) return answer;

    const read = (
      letter: 'i' | 'j',
      count: number,
    ): { status: Uint8Array; value: Float64Array; dual: Float64Array } => {
      const [status, value, dual] = [new Uint8Array(count), new Float64Array(count).fill(NaN), new Float64Array(count)];
      for (const [, number, first, second, third] of text.matchAll(
        new RegExp(`^${letter} (\\d+) (\\S+)(?: (\\S+) (\\S+))?$`, 'gm'),
      )) {
        const i = Number(number) - 1;
        value[i] = Number(kind === 'mip' ? first : second);
        dual[i] = Number(third);
        status[i] = first === 'b' ? BASIC : first === 'u' ? AT_UPPER : AT_LOWER;
      }
      return { status, value, dual };
    };
    const [byRow, byColumn] = [read('i', Number(rows)), read('j', Number(columns))];
    answer.point = toModelOrder(job, byColumn.value);
    if (job.wants.duals) answer.duals = byRow.dual;
    if (job.wants.basis) answer.basis = { columns: toModelOrder(job, byColumn.status), rows: byRow.status };
    return answer;
  },
};

/** GLPK takes a basis in the form of a solution, and ignores its values. */
function writeBasis(job: Job, { columns, rows }: Basis): string {
  const lines = (letter: string, statuses: Uint8Array): string[] =>
    Array.from(statuses, (status, i) => `${letter} ${i + 1} ${'lbu'[status]} 0 0`);
  const head = `s bas ${rows.length} ${columns.length} u u 0`;
  return writeInput(job, START_BASIS, [
    head,
    ...lines('i', rows),
    ...lines(
      'j',
      Uint8Array.from(readingOrder(job.model, job.format), (column) => columns[column]),
    ),
    'e o f',
  ]);
}
