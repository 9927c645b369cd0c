// The embedded solver as a program. It takes the arguments of the native `highs`, and reads and writes its files.
import { readFileSync, writeFileSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { parseArgs } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import type { Highs, InitOptions } from 'highs';

type Model = ReturnType<Highs['createModel']>;

const path = { type: 'string' } as const;
const { values: files, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    options_file: path,
    solution_file: path,
    read_solution_file: path,
    read_basis_file: path,
    write_basis_file: path,
  },
});
const print = (line: string): void => void writeSync(1, `${line}\n`);
const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
const linesOf = (file: string): string[] => readFileSync(file, 'latin1').trim().split('\n');

/** In the order of HiGHS's status codes. */
const STATUSES = [
  ...['Not Set', 'Load error', 'Model error', 'Presolve error', 'Solve error', 'Postsolve error', 'Empty', 'Optimal'],
  ...['Infeasible', 'Primal infeasible or unbounded', 'Unbounded', 'Bound on objective reached'],
  ...['Target for objective reached', 'Time limit reached', 'Iteration limit reached', 'Unknown'],
  ...['Solution limit reached', 'Interrupted by user', 'Memory limit reached'],
];
const FEASIBLE = 2;

function readStart(model: Model, file: string): void {
  const pairs = linesOf(file)
    .slice(1)
    .map((line) => line.split(' '));
  model.setSolution({
    indices: pairs.map(([name]) => model.getColByName(name)),
    values: pairs.map(([, value]) => Number(value)),
  });
}

function readBasis(model: Model, file: string): void {
  const [, colStatus, rowStatus] = readFileSync(file, 'latin1')
    .split(/^# .*\n/m)
    .map((lines) => Int32Array.from(lines.match(/\d$/gm) ?? [], Number));
  model.setBasis({ colStatus, rowStatus });
}

function list(heading: 'Columns' | 'Rows', values: ArrayLike<number>, name: (index: number) => string): string {
  return `# ${heading} ${values.length}\n${Array.from(values, (value, i) => `${name(i)} ${value}\n`).join('')}`;
}

interface Names {
  column: (index: number) => string;
  row: (index: number) => string;
}

/** Asking HiGHS for each name takes half as long as a small solve, and an MPS file lists them in its order. */
function namesOf(model: Model, mps?: Buffer): Names {
  const listed = (from: string, to: string, pattern: RegExp): string[] => [
    ...new Set(mps?.toString('latin1', mps.indexOf(`\n${from}\n`), mps.indexOf(`\n${to}\n`)).match(pattern)),
  ];
  const orAsk = (names: string[], count: number, ask: (index: number) => string): typeof ask =>
    names.length === count ? (index) => names[index] : ask;
  const { numCols, numRows } = model.getDimensions();
  return {
    column: orAsk(listed('COLUMNS', 'RHS', /(?<=\n )(?!MARKER )\S+/g), numCols, (i) => model.getColName(i)),
    row: orAsk(listed('ROWS', 'COLUMNS', /(?<=\n [EGL] )\S+/g), numRows, (i) => model.getRowName(i)),
  };
}

function setOption(model: Model, key: string, value: string): void {
  try {
    const { type } = model.options.describe(key);
    if (type === 'boolean' && !/^(true|false|on|off)$/i.test(value)) throw new Error('expected true or false');
    model.options.set(key, type === 'string' ? value : type === 'boolean' ? /^(true|on)$/i.test(value) : Number(value));
  } catch (error) {
    throw new Error(`option ${key}=${value} is refused: ${messageOf(error)}`, { cause: error });
  }
}

function solutionText(model: Model, names: Names, status: string, withDuals: boolean): string {
  const head = `Model status\n${status}\n\n# Primal solution values\n`;
  if (status !== 'Optimal' && model.info.get('primal_solution_status') !== FEASIBLE) return `${head}None\n`;
  const { colValue, rowDual } = model.getSolution();
  const lines: string[] = [];
  colValue.forEach((value, i) => value === 0 || lines.push(`${names.column(i)} ${value} ${i}\n`));
  const duals = withDuals ? `\n# Dual solution values\nFeasible\n${list('Rows', rowDual, names.row)}` : '';
  return `${head}Feasible\nObjective ${model.getObjectiveValue()}\n# Columns -${lines.length}\n${lines.join('')}${duals}`;
}

try {
  const data = readFileSync(positionals[0]);
  // By default V8 optimises so eagerly that a small solve takes three times as long.
  setFlagsFromString(`--wasm-tiering-budget=${data.length < 300_000 ? 1e9 : 6e7}`);
  // The binary is the package's own, and a solve runs few of its functions.
  setFlagsFromString('--wasm-lazy-validation');
  const load = createRequire(import.meta.url)('highs') as (options: InitOptions) => Promise<Highs>;
  const model = (await load({ print, printErr: print })).createModel();
  const options = new Map(
    linesOf(files.options_file as string).map((line) => line.split(/=(.*)/, 2) as [string, string]),
  );
  const withDuals = options.get('write_solution_style') === '0';
  // This build has no files of its own.
  for (const key of ['write_solution_style', 'log_file']) options.delete(key);
  model.options.set({ output_flag: true });
  for (const [key, value] of options) setOption(model, key, value);
  const format = positionals[0].endsWith('.lp') ? 'lp' : 'mps';
  model.readModel({ format, data });
  if (files.read_solution_file) readStart(model, files.read_solution_file);
  if (files.read_basis_file) readBasis(model, files.read_basis_file);
  const status = STATUSES[model.run().modelStatus] ?? 'Unknown';
  const names = namesOf(model, format === 'mps' ? data : undefined);
  writeFileSync(files.solution_file as string, solutionText(model, names, status, withDuals));
  if (files.write_basis_file && status === 'Optimal') {
    const { colStatus, rowStatus } = model.getBasis();
    const lists = list('Columns', colStatus, (i) => `c${i}`) + list('Rows', rowStatus, (i) => `r${i}`);
    writeFileSync(files.write_basis_file, `HiGHS_basis_file v2\nValid\n${lists}`);
  }
} catch (error) {
  // Node ignores SIGXFSZ, which ends other solvers at the limit on file size. The log may be at that limit too.
  if ((error as NodeJS.ErrnoException).code === 'EFBIG') process.exit(128 + constants.signals.SIGXFSZ);
  const message = messageOf(error);
  // When its heap cannot grow, this build aborts without a reason.
  const exhausted = message.startsWith('Aborted') && process.memoryUsage.rss() > 2 ** 30;
  print(`ERROR: ${exhausted ? 'out of memory: the embedded solver has 2 GiB' : message}`);
  process.exitCode = 1;
}
// Otherwise Node would wait for optimisations that nothing needs any more.
process.exit();
