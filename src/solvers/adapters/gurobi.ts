import { hasIntegers } from '../../model/blocks.js';
import { WorkError } from '../../support/errors.js';
import { byName, readOutputText, writeStart } from './files.js';
import { lastOf, totalOf } from './log.js';
import type { Adapter, Answer, SolveStatus } from '../types.js';

// The ending chooses the layout.
const RESULT = 'solution.sol';
const STATUSES: [RegExp, SolveStatus][] = [
  [/^Optimal (solution found|objective)/, 'optimal'],
  [/^(Model is infeasible|Infeasible model)$/, 'infeasible'],
  [/^(Model is unbounded|Unbounded model)$/, 'unbounded'],
  [/^Time limit reached/, 'time-limit'],
  [/^Memory limit reached/, 'out-of-memory'],
  [
    /^(Model is infeasible or unb|Infeasible or unb|\w+ limit reached|Solve interrupted|Sub-optimal|Numeric error)/,
    'error',
  ],
];

/** gurobi_cl. Its solution file has no status, so that comes from the log. */
export const gurobi: Adapter = {
  version: { arguments: ['--version'], pattern: /Gurobi Optimizer version (\S+)/ },
  // Earlier manuals advise against the brackets and commas in our names.
  versions: { least: '9.5', newest: '13', bilinear: '9.0' },
  formats: ['lp', 'mps'],
  cannot: ['duals', 'basis'],
  refusal:
    /^.*(unknown parameter|no parameters matching|unable to set parameter|(invalid value|value) .*for parameter).*/im,
  // Error 10005 only says that there is no point to write.
  fatal: /^(Error (?!10005)\d+: .*|Failed to set up a license(\s+Error \d+: .*)?)/im,
  start: {
    used: /Loaded user MIP start with objective|User MIP start produced solution/,
    refused: /User MIP start (did not produce|violates)/,
    otherwise: 'unknown',
  },

  // A MIP's closing line covers its root LP, which may have printed one of its own.
  effort(_, log) {
    const nodes = totalOf(log, /^Explored (\d+) nodes/);
    if (nodes !== undefined) {
      const simplexIterations = totalOf(log, /^Explored .*\((\d+) simplex iterations\)/);
      return { seconds: totalOf(log, /^Explored .* in ([\d.]+) seconds/), simplexIterations, nodes };
    }
    return {
      seconds: lastOf(log, /^(?:Solved|Stopped) in \d+ iterations and ([\d.]+) seconds/),
      simplexIterations: lastOf(log, /^(?:Solved|Stopped) in (\d+) iterations/),
    };
  },

  prepare(job) {
    const options = {
      ...job.options,
      ...(job.seconds !== undefined && { TimeLimit: job.seconds }),
      ...(job.start && { InputFile: writeStart(job, 'start.mst') }),
      ResultFile: RESULT,
    };
    const words = Object.entries(options).map(
      ([key, value]) => `${key}=${typeof value === 'boolean' ? Number(value) : value}`,
    );
    return [...words, job.file];
  },

  read(job, log) {
    // The last word counts: a MIP that ran out of time may have said "Optimal objective" of its root LP.
    const lines = log.slice(log.lastIndexOf('\nExplored ') + 1).split(/\r?\n/);
    const statusOf = (line: string): SolveStatus | undefined => STATUSES.find(([pattern]) => pattern.test(line))?.[1];
    const said = lines.findLast(statusOf);
    if (!said) throw new WorkError('its log gives no status');
    const answer: Answer = { status: statusOf(said) ?? 'error', said };
    const incumbent = answer.status === 'time-limit' && hasIntegers(job.model) && /^Solution count [1-9]/m.test(log);
    if (answer.status !== 'optimal' && !incumbent) return answer;
    const listed = readOutputText(job, RESULT).match(/^[^#\s].*/gm) ?? [];
    return {
      ...answer,
      point: byName(
        RESULT,
        job.model.columns,
        listed.map((line) => line.split(/\s+/)),
      ),
    };
  },
};
