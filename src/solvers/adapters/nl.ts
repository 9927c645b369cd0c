import { basename } from 'node:path';
import { locator } from '../../formats/names.js';
import { SSTATUS } from '../../formats/nl.js';
import { nlOrder } from '../../formats/nl-order.js';
import { countOf, hasIntegers } from '../../model/blocks.js';
import { AT_LOWER, AT_UPPER, BASIC, type Basis } from '../../model/types.js';
import { quote } from '../../support/words.js';
import { cbc } from './cbc.js';
import { cplex } from './cplex.js';
import { damaged, readOutput, toModelOrder, writeInput } from './files.js';
import { gurobi } from './gurobi.js';
import { highs } from './highs.js';
import { lastOf } from './log.js';
import { scip, settingsOf } from './scip.js';
import { parseSol, SOL, type Sol } from './sol.js';
import { without } from './version.js';
import type { Adapter, Answer, Effort, Job, Solver, SolveStatus } from '../types.js';

const REFUSAL =
  /^.*(Unknown (keyword|option)|[Bb]ad (value|character)|Invalid value|[Rr]ejecting |Expected .* value for).*/m;
/** A driver passes on its solver's log. These lines are COPT's and MOSEK's. */
const STARTS = /Initial MIP solution #.* was accepted|(Initial feasible|Construct) solution objective *: *-?\d/;

/** Until then COPT's driver took a basis wrongly. */
const COPT_BASIS_DATE = 20260610;

function inAnyLog(kind: 'used' | 'refused', ...more: RegExp[]): RegExp {
  const patterns = [...[gurobi, cplex, highs, cbc, scip].flatMap(({ start }) => start?.[kind] ?? []), ...more];
  return new RegExp(patterns.map(({ source }) => source).join('|'), 'm');
}

/** Any program that speaks AMPL's protocol. The start and the basis are inside the model's file. */
export const nl: Adapter = {
  version: { arguments: ['-v'], pattern: /(\d+(?:\.\d+)+|(?:ASL|MP)\(\d+\))/, otherwise: 'unknown' },
  formats: ['nl'],
  cannot: ['indicator'],
  refusal: new RegExp(`${REFUSAL.source}|${scip.refusal.source}`, 'm'),
  start: { used: inAnyLog('used', STARTS), refused: inAnyLog('refused'), otherwise: 'unknown' },

  fit(solver, banner) {
    const { banner: expected, oldest } = solver.driver ?? {};
    const isMp = /\bMP\(\d/.test(banner);
    if (expected && !new RegExp(expected).test(banner)) return `is not AMPL's driver: it said ${quote(banner.trim())}`;
    if (oldest && !isMp)
      return `is not AMPL's driver, or is an old one without the library MP: it said ${quote(banner.trim())}`;
    // Options in these variables would act without being recorded.
    const names = ['mp', basename(solver.command[0]), /^(?:AMPL\/)?(\w+)/.exec(banner)?.[1].toLowerCase() ?? ''];
    const cleared = names.filter((name) => /^[a-z]\w*$/i.test(name)).map((name) => [`${name}_options`, ''] as const);
    const fitted = { ...solver, env: { ...Object.fromEntries(cleared), ...solver.env } };
    if (isMp) return fitMpDriver(fitted, banner);
    if (!scip.version.pattern.test(banner)) return fitted;
    return { ...fitted, driver: { timeOption: 'limits/time', ...solver.driver, dialect: 'SCIP' } };
  },

  prepare(job) {
    const { seconds, driver } = job;
    const options = {
      ...job.options,
      ...(seconds !== undefined && driver?.timeOption && { [driver.timeOption]: seconds }),
    };
    // SCIP's own AMPL mode ignores its arguments, and reads this file instead.
    if (driver?.dialect === 'SCIP') {
      writeInput(job, 'scip.set', settingsOf(options));
      return ['model', '-AMPL'];
    }
    const words = Object.entries(options).map(([key, value]) => {
      const text = String(typeof value === 'boolean' ? Number(value) : value);
      // ASL splits its arguments again. MP takes all after the equals sign as the value, quote marks included.
      const quoted = /\s/.test(text) && driver?.dialect !== 'MP';
      return quoted ? `${key}="${text.replaceAll('"', '""')}"` : `${key}=${text}`;
    });
    return ['model', '-AMPL', ...words];
  },

  read(job, log) {
    const sol = parseSol(readOutput(job, SOL).toString('latin1'));
    const { message, code, values, duals } = sol;
    const effort = effortOf(job, sol, log);
    const said = `${message.replace(/\s*\n\s*/g, '; ')} (result code ${code})`;
    const answer: Answer = { status: statusOf(sol), said, effort };
    const incumbent = answer.status === 'time-limit' && code < 450 && hasIntegers(job.model) && values.length > 0;
    if (answer.status !== 'optimal' && !incumbent) return answer;
    const [columns, rows] = [countOf(job.model.columns), countOf(job.model.rows)];
    if (values.length !== columns || sol.rows !== rows)
      throw damaged(SOL, `it has ${values.length} values and ${sol.rows} rows, not ${columns} and ${rows}`);
    answer.point = toModelOrder(job, values);
    if (job.wants.duals && duals.length === 0) answer.lacking = 'it gave no duals';
    // Some drivers lose the duals in their presolve, and return zeros.
    else if (job.wants.duals && duals.every((dual) => dual === 0)) answer.lacking = 'its duals are all zero';
    else if (job.wants.duals) answer.duals = rowsInModelOrder(job, duals);
    return job.wants.basis ? { ...answer, ...basisOf(job, sol) } : answer;
  },
};

/** AMPL's current drivers are built on its library MP, and share some options. */
function fitMpDriver(solver: Solver, banner: string): Solver | string {
  const date = Number((/\bdriver\((\d+)/.exec(banner) ?? /\bMP\((\d+)/.exec(banner))?.[1]);
  const { oldest = 0 } = solver.driver ?? {};
  if (date < oldest) return `is AMPL's driver of ${date}, and this entry's options need that of ${oldest} or later`;
  const fitted: Solver = {
    ...solver,
    build: [`driver ${date}`, solver.build].filter(Boolean).join(' '),
    options: { outlev: 1, timing: 1, ...solver.options },
    driver: { timeOption: 'timelim', ...solver.driver, dialect: 'MP' },
  };
  if (/highs|cbc/i.test(banner)) return without(fitted, 'bilinear', 'this driver would linearise the product');
  if (/copt/i.test(banner) && date < COPT_BASIS_DATE)
    return without(fitted, 'basis', `that needs the driver of ${COPT_BASIS_DATE}, and this is of ${date}`);
  return fitted;
}

function effortOf(job: Job, { message, suffixes }: Sol, log: string): Effort | undefined {
  if (job.driver?.dialect === 'SCIP') return scip.effort?.(job, log);
  return {
    // Drivers before 20240429 give the time only in the log.
    seconds: suffixes.get('problem.time_solver')?.[0] ?? lastOf(log, /^Solution time = ([\d.]+)s/),
    simplexIterations: lastOf(message, /(\d+) (?:\w+ )?simplex iterations?/),
    nodes: lastOf(message, /(\d+) (?:branching|branch-and-\w+) nodes?/),
  };
}

/** From 100 to 199 the solver doubts its own answer, and from 450 to 469 it cannot tell infeasible from unbounded. */
function statusOf({ code, message }: Sol): SolveStatus {
  if (code >= 0 && code < 100) return 'optimal';
  if (code >= 200 && code < 400) return code < 300 ? 'infeasible' : 'unbounded';
  if (code < 400 || code >= 500 || (code >= 450 && code < 470)) return 'error';
  // Drivers number their limits differently.
  if (/memory/i.test(message)) return 'out-of-memory';
  return /(iteration|node|solution|work) limit|number of iterations/i.test(message) ? 'error' : 'time-limit';
}

function rowsInModelOrder(job: Job, read: Float64Array): Float64Array {
  const vector = new Float64Array(read.length);
  nlOrder(job.model).rows.forEach((row, at) => (vector[row] = read[at]));
  return vector;
}

function basisOf(job: Job, { suffixes }: Sol): { basis: Basis } | { lacking: string } {
  const [byColumn, byRow] = [suffixes.get('column.sstatus'), suffixes.get('row.sstatus')];
  if (!byColumn || !byRow) return { lacking: 'it gave no basis' };
  const columns = Uint8Array.from(toModelOrder(job, byColumn), (status) =>
    status === SSTATUS.basic ? BASIC : status === SSTATUS.upper ? AT_UPPER : AT_LOWER,
  );
  // Some drivers give the side of a tight row, and some that of its slack. Its sense leaves no choice.
  const side = locator(job.model.rows, (_, __, { sense }) => (sense === '<=' ? AT_UPPER : AT_LOWER));
  const rows = Uint8Array.from(rowsInModelOrder(job, byRow), (status, row) =>
    status === SSTATUS.basic ? BASIC : side(row),
  );
  const basic = [columns, rows].reduce((total, list) => total + list.filter((status) => status === BASIC).length, 0);
  // An old CBC numbers the statuses in its own way.
  return basic === rows.length
    ? { basis: { columns, rows } }
    : { lacking: `its basis has ${basic} basic entries for ${rows.length} rows` };
}
