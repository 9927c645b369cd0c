import { finder } from '../../formats/names.js';
import { countOf, hasIndicators, hasIntegers } from '../../model/blocks.js';
import { objectiveAt } from '../../model/point.js';
import { quote } from '../../support/words.js';
import { damaged, numberIn, readOutputText, SOLUTION, writeInput, writeStart } from './files.js';
import { lastOf } from './log.js';
import type { Adapter, Answer, Job, SolverOptions, SolveStatus } from '../types.js';

const STATUSES = new Map<string, SolveStatus>([
  ['optimal solution found', 'optimal'],
  ['gap limit reached', 'optimal'],
  ['infeasible', 'infeasible'],
  ['unbounded', 'unbounded'],
  ['time limit reached', 'time-limit'],
  ['memory limit reached', 'out-of-memory'],
]);

const SHOW_DUALS = 'display dualsolution';

/** The lines of a settings file. */
export function settingsOf(options: SolverOptions): string[] {
  return Object.entries(options).map(
    ([key, value]) => `${key} = ${typeof value === 'boolean' ? String(value).toUpperCase() : value}`,
  );
}

export const scip: Adapter = {
  version: { arguments: ['--version'], pattern: /SCIP version (\S+)/ },
  versions: { least: '7.0.3', newest: '11' },
  formats: ['lp', 'mps'],
  refusal: /^.*(unknown parameter|[Ii]nvalid (parameter )?value|after parameter value|error in file <options).*/m,
  fatal: /^.*error reading (parameter )?file.*/m,
  bound: /^Dual Bound +: (\S+)/,
  nodeLimit: { option: 'limits/nodes', reached: /^SCIP Status .*\[node limit reached\]/m },
  start: {
    // With indicator rows, the completed start is handed on by the heuristic trysol, before presolving.
    used: /feasible solutions? (given by solution candidate storage|found by (completesol heuristic|trysol heuristic.*\n(feasible .*\n)*presolving:))/,
    // A partial start that cannot be completed is dropped without a word.
    refused: /given by solution candidate storage (is|are) infeasible|partial primal solution .* accepted as candidate/,
    otherwise: 'ignored',
  },

  effort(_, log) {
    const nodes = lastOf(log, /^Solving Nodes +: (?:\d+ \(total of )?(\d+)/);
    // The table's last line is printed at the end. From ten million on it abbreviates, which is no count.
    const cell = [...log.matchAll(/^.{1,7}[smh]\| *\w+ *\| *\w+ *\| *(\w+) *\|/gm)].at(-1)?.[1];
    const simplexIterations = /^\d+$/.test(cell ?? '') ? Number(cell) : nodes === 0 ? 0 : undefined;
    return { seconds: lastOf(log, /^Solving Time \(sec\) *: *([\d.]+)/), simplexIterations, nodes };
  },

  prepare(job) {
    const options = { ...job.options, ...(job.seconds === undefined ? {} : { 'limits/time': job.seconds }) };
    const commands = [`read ${job.file}`];
    if (job.start) {
      // In a .sol file a missing value is 0; in a .mst file it is left for SCIP to find, as is the slack column
      // that it adds to each indicator row.
      const partial = job.start.some(Number.isNaN) || hasIndicators(job.model);
      commands.push(`read ${writeStart(job, partial ? 'start.mst' : 'start.sol')}`);
    }
    return [
      '-s',
      writeInput(job, 'options.set', settingsOf(options)),
      '-c',
      [...commands, 'optimize', `write solution ${SOLUTION}`, ...(job.wants.duals ? [SHOW_DUALS] : []), 'quit'].join(
        ' ',
      ),
    ];
  },

  read(job, log) {
    const [first, second, ...lines] = readOutputText(job, SOLUTION).split('\n').slice(0, -1);
    const said = /^solution status: (.+)/.exec(first)?.[1];
    if (!said || !second) throw damaged(SOLUTION, 'it gives no status');
    const answer: Answer = { status: STATUSES.get(said) ?? 'error', said };
    const incumbent = answer.status === 'time-limit' && hasIntegers(job.model) && second !== 'no solution available';
    if (answer.status !== 'optimal' && !incumbent) return answer;
    const find = finder(job.model.columns);
    const point = new Float64Array(countOf(job.model.columns));
    for (const line of lines) {
      const [name, value] = line.split(/\s+/, 2);
      const column = find(name);
      // SCIP also lists the variables that it made for itself.
      if (column !== undefined) point[column] = Number(value);
      else if (!/^(quad|auxvar|nlobj|indslack_)/.test(name)) throw damaged(SOLUTION, `the model has no ${quote(name)}`);
    }
    // Zeros are left out and nothing marks the end, so only the stated objective can show that lines are missing.
    const stated = -Number(second.replace('objective value:', ''));
    if (!(Math.abs(objectiveAt(job.model, point) - stated) <= 1e-6 * Math.max(1, Math.abs(stated)))) {
      throw damaged(SOLUTION, 'its values do not add up to its objective');
    }
    return { ...answer, point, ...(job.wants.duals && answer.status === 'optimal' && dualsIn(log, job)) };
  },
};

/** The log lists the rows whose dual is not 0, with a star for a row of one column. After a presolve it has none. */
function dualsIn(log: string, { model }: Job): Pick<Answer, 'duals' | 'lacking'> {
  const refusal = /^.*No dual information available.*/m.exec(log)?.[0];
  if (refusal) return { lacking: `it gave no duals: ${refusal.trim()}` };
  const find = finder(model.rows);
  const duals = new Float64Array(countOf(model.rows));
  for (const [, name, value] of log.slice(log.lastIndexOf('written solution')).matchAll(/^(\S+) +(\S+?)\*?$/gm)) {
    const row = find(name);
    if (row === undefined) continue;
    // It stops an LP whose bound reaches a point that a heuristic has found.
    if (value === '+infinity') return { lacking: 'it gave no duals: its LP ended early' };
    duals[row] = numberIn('solver.log', value);
  }
  return { duals };
}
