import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as FastXml from 'fast-xml-parser';
import { readingOrder } from '../../formats/lp.js';
import { namer } from '../../formats/names.js';
import { hasIntegers } from '../../model/blocks.js';
import { describeError, WorkError } from '../../support/errors.js';
import { byName, damaged, readOutput, writeInput } from './files.js';
import { totalOf } from './log.js';
import type { Adapter, Answer, Job, SolveStatus } from '../types.js';

// The ending chooses the layout.
const RESULT = 'solution.sol';
const CODES: [number[], SolveStatus][] = [
  [[1, 101, 102], 'optimal'],
  [[3, 103], 'infeasible'],
  [[2, 118], 'unbounded'],
  [[11, 107, 108], 'time-limit'],
  [[111, 112], 'out-of-memory'],
];
/** Without a point it writes no file, and only the log tells why. */
const STOPS: [RegExp, SolveStatus][] = [
  [/infeasible or unbounded|unbounded or infeasible/i, 'error'],
  [/time limit/i, 'time-limit'],
  [/memory/i, 'out-of-memory'],
  [/infeasible/i, 'infeasible'],
  [/unbounded/i, 'unbounded'],
];

/** CPLEX's interactive optimizer. The option `mip.tolerances.mipgap` is its command `set mip tolerances mipgap`. */
export const cplex: Adapter = {
  version: { arguments: ['-c', 'quit'], pattern: /Interactive Optimizer (?:Community Edition )?(\d\S*)/ },
  versions: { least: '12.8', newest: '22' },
  formats: ['lp', 'mps'],
  cannot: ['basis'],
  refusal:
    /^.*(CPLEX Error +101[3-5]|(Command|Parameter|Option) .*(does not exist|is ambiguous)|(Bad|Illegal|Invalid) value).*/im,
  // Error 1217 only says that there is no point to write.
  fatal: /CPLEX Error +(?!1217)\d+.*/,
  start: {
    used: /MIP start '\w+' defined (initial )?solution with objective/,
    refused: /No solution found from \d+ MIP starts/,
    otherwise: 'unknown',
  },

  effort: (_, log) => ({
    seconds: totalOf(log, /^Solution time = +([\d.]+)/),
    simplexIterations: totalOf(log, /^Solution time .*Iterations = (\d+)/),
    nodes: totalOf(log, /^Solution time .*Nodes = (\d+)/),
  }),

  prepare(job) {
    const options = { ...job.options, ...(job.seconds !== undefined && { timelimit: job.seconds }) };
    const settings = Object.entries(options).map(
      ([key, value]) => `set ${key.replaceAll('.', ' ')} ${typeof value === 'boolean' ? (value ? 'y' : 'n') : value}`,
    );
    const start = job.start ? [`read ${writeStart(job, job.start)}`] : [];
    return ['-c', ...settings, `read ${job.file}`, ...start, 'optimize', `write ${RESULT}`];
  },

  read(job, log) {
    if (!existsSync(join(job.folder, RESULT))) {
      const said =
        log
          .match(/\b(MIP|Presolve|Barrier|\w+ simplex) - .*/g)
          ?.at(-1)
          ?.trim() ?? '';
      const status = STOPS.find(([pattern]) => pattern.test(said))?.[1];
      if (!status) throw new WorkError(`it wrote no ${RESULT}${said && `, after "${said}"`}`);
      return { status, said };
    }
    const { header = {}, variables, linearConstraints } = readSolution(job);
    const [code, said] = [Number(header.solutionStatusValue), header.solutionStatusString];
    if (!said) throw damaged(RESULT, 'it gives no status');
    const answer: Answer = { status: CODES.find(([codes]) => codes.includes(code))?.[1] ?? 'error', said };
    if (answer.status !== 'optimal' && !(code === 107 && hasIntegers(job.model))) return answer;
    const values = variables?.variable?.map(({ name, value }) => [name, value]) ?? [];
    const duals = linearConstraints?.constraint?.map(({ name, dual }) => [name, dual]) ?? [];
    answer.point = byName(RESULT, job.model.columns, values);
    if (job.wants.duals) answer.duals = byName(RESULT, job.model.rows, duals);
    return answer;
  },
};

type Attributes = Partial<Record<string, string>>;

interface SolutionFile {
  header?: Attributes;
  variables?: { variable?: Attributes[] };
  linearConstraints?: { constraint?: Attributes[] };
}

function readSolution(job: Job): SolutionFile {
  const text = readOutput(job, RESULT).toString('latin1');
  // Loaded here, so that runs on other solvers do not pay for it.
  const { XMLParser } = createRequire(import.meta.url)('fast-xml-parser') as typeof FastXml;
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    processEntities: false,
    isArray: (tag) => tag === 'variable' || tag === 'constraint',
  });
  // The parser accepts a file that is cut off between two elements.
  if (!text.trimEnd().endsWith('</CPLEXSolution>')) throw damaged(RESULT, 'it is cut off');
  try {
    return (parser.parse(text) as { CPLEXSolution?: SolutionFile }).CPLEXSolution ?? {};
  } catch (error) {
    throw damaged(RESULT, describeError(error));
  }
}

/** No name in a model has a character that XML would escape. */
function writeStart(job: Job, start: Float64Array): string {
  const [name, order] = [namer(job.model.columns), readingOrder(job.model, job.format)];
  const variables = Array.from(order).flatMap((column, index) =>
    Number.isNaN(start[column]) ? [] : `  <variable name="${name(column)}" index="${index}" value="${start[column]}"/>`,
  );
  const head = [
    '<?xml version="1.0" standalone="yes"?>',
    '<CPLEXSolution version="1.2">',
    ' <header solutionName="m1"/>',
  ];
  return writeInput(job, 'start.mst', [...head, ' <variables>', ...variables, ' </variables>', '</CPLEXSolution>']);
}
