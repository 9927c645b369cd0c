import { readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { execa } from 'execa';
import { buildGraph } from '../../src/community/graph.js';
import { BUILT_IN } from '../../src/formulation/catalogue.js';
import { buildProblem, initialState } from '../../src/formulation/problem.js';
import { selectModel } from '../../src/formulation/select.js';
import { confirmModel, levelModel, minRateModel, throughputModel } from '../../src/formulation/steps.js';
import { flowModelOf, parseVariant } from '../../src/formulation/variants.js';
import { objectiveAt } from '../../src/model/point.js';
import { callSolver } from '../../src/solvers/call.js';
import { unlessMissing } from '../../src/support/files.js';
import { loadTemplates } from '../../src/support/templates.js';
import { scratch } from './tools.js';

export const render = loadTemplates();

export function call(solver, model, more) {
  return callSolver({ solver, model, format: solver.format, folder: scratch(), render, ...more });
}

const DIRECT = {
  highs: [(file) => [file, '--solution_file', 'direct.sol'], /^Model status\nOptimal\n[^]*?^Objective (\S+)/m],
  cbc: [(file) => [file, '-solve', '-solution', 'direct.sol'], /^Optimal - objective value (\S+)/],
  scip: [
    (file) => ['-c', `read "${file}" optimize write solution direct.sol quit`],
    /optimal solution found\nobjective value: +(\S+)/,
  ],
  glpk: [
    (file) => [file.endsWith('.lp') ? '--lp' : '--freemps', file, '-w', 'direct.sol'],
    /^s \w+ \d+ \d+ (?:f f|o) (\S+)/m,
  ],
};

/** The optimum that a solver finds with its default options when it reads the file itself; otherwise undefined. */
export async function directOptimum({ adapter, command: [program, ...rest], env }, file) {
  const [args, pattern] = DIRECT[adapter];
  const cwd = dirname(file);
  rmSync(`${cwd}/direct.sol`, { force: true });
  await execa(program, [...rest, ...args(file)], { cwd, env, reject: false, stdin: 'ignore', timeout: 60_000 });
  const found = pattern.exec(unlessMissing(() => readFileSync(`${cwd}/direct.sol`, 'utf8')) ?? '');
  return found ? Number(found[1]) : undefined;
}

/** A swarm, a torrent with links, a bottleneck among the uploaders, and ids that need respelling. */
export const mixed = {
  users: [
    { id: 'Zoë [1]', upload: 2000, download: 100 },
    { id: 'end', upload: 0, download: 4000 },
    { id: '007', upload: 100, download: 3500 },
    { id: '7', upload: 700, download: 3000 },
    { id: 'line\nbreak', upload: 3000, download: 150 },
  ],
  torrents: [
    { id: 'my film', seeders: ['Zoë [1]'], leechers: ['line\nbreak', 'end', '007'] },
    {
      id: 'e1',
      seeders: ['line\nbreak'],
      leechers: ['7', 'end'],
      links: [
        ['line\nbreak', '7'],
        ['7', 'end'],
      ],
    },
  ],
};

/** Returns the models of every step for any variant, in iteration 2 of `mixed`, where one session is fixed. */
export async function stepsOfMixed(solver, flows = 'edges') {
  const problemOf = (name) =>
    buildProblem(buildGraph(mixed), {
      name: 'mixed',
      variant: parseVariant(name),
      objective: 'paper',
      flowModel: flowModelOf(flows, BUILT_IN),
    });
  const plain = problemOf('5');
  const optimum = async (model) => objectiveAt(model, (await call(solver, model)).point);
  const first = initialState(plain);
  first.minRate = await optimum(minRateModel(plain, first));
  first.throughput = await optimum(throughputModel(plain, first));
  const state = { ...first, iteration: 2, rates: first.rates.with(0, 150), lastLevel: 150 };
  const level = levelModel(plain, state);
  const { point } = await call(solver, level);
  state.level = objectiveAt(level, point);
  return (name) => {
    const problem = problemOf(name);
    const models = {
      'min-rate': [first, minRateModel(problem, first)],
      throughput: [first, throughputModel(problem, first)],
      level: [state, levelModel(problem, state)],
      select: [state, selectModel(problem, state, point)],
      confirm: [state, confirmModel(problem, state, Int32Array.of(1, 4))],
    };
    return Object.fromEntries(
      Object.entries(models).map(([step, [at, model]]) => [step, { problem, state: at, model }]),
    );
  };
}
