import { block, columnsAfter, rowsOf } from '../model/blocks.js';
import type { Columns, Model, Rows } from '../model/types.js';
import { assemble } from './assemble.js';
import { stepBuilder } from './builder.js';
import { applyHook, runSwitchCode } from './hooks.js';
import type { ProbeStep } from './method.js';
import { type AtLevel, floorLeft, freeSessions, type Problem, ROOM, type State, type WithMinRate } from './problem.js';
import { sessionSubscripts, viewOf } from './view.js';

/** Step 1: max z with f ≥ z. */
export function minRateModel(problem: Problem, state: State): Model {
  const z = levelColumn(problem);
  return assemble(
    problem,
    state,
    'min-rate',
    z,
    [...problem.flowBlocks().columns, z],
    [aboveZ(problem, state, z, 'Step 1: every session gets at least z')],
  );
}

/** Step 2: max Σf with f ≥ φ. */
export function throughputModel(problem: Problem, state: WithMinRate): Model {
  const least = atLeast(problem, state, state.minRate, 'Step 2: every session gets at least phi');
  return assemble(problem, state, 'throughput', problem.flowBlocks().f, problem.flowBlocks().columns, [least]);
}

/** Step 4: max z with f ≥ z for the free sessions, above the floor. */
export function levelModel(problem: Problem, state: State): Model {
  const z = levelColumn(problem);
  // With no floor, no session needs more than z. As equations, these rows fall to the solver's presolve.
  const level = state.downloadRows
    ? aboveZ(problem, state, z, 'Step 4, equation (1): every free session gets at least z')
    : aboveZ(problem, state, z, 'Step 4 for the uploads alone: every free session gets z', '=');
  const own = [level, ...floor(problem, state)];
  const builder = stepBuilder(problem, [z], own);
  applyHook(problem, 'level', (part) =>
    part.code.level?.({ ...viewOf(problem, state, part), ...builder.editorFor(part) }),
  );
  const { columns, rows } = builder.finish();
  return assemble(problem, state, 'level', z, columns, rows);
}

/** The guard: max Σg with f − g ≥ φ_k for the candidates. */
export function confirmModel(problem: Problem, state: AtLevel, candidates: Int32Array): Model {
  const flows = problem.flowBlocks();
  const { level } = state;
  const g = columnsAfter(
    flows.columns,
    block('g', sessionSubscripts(problem, candidates), 'how far a candidate rises (torrent, leecher)'),
    { upper: ROOM },
  );
  const rises = rowsOf(
    block('rises', g.subscripts, 'Guard: a candidate rises above phi_k by g'),
    (r, term) => {
      term(flows.f.first + candidates[r], 1);
      term(g.first + r, -1);
    },
    '>=',
    level,
  );
  const least = atLeast(problem, state, level, 'Guard: every free session gets at least phi_k');
  return assemble(problem, state, 'confirm', g, [...flows.columns, g], [least, rises, ...floor(problem, state)]);
}

/** A method's own model: the costs that `edit` gives are maximised, with f ≥ φ_k, above the floor. */
export function probeModel(problem: Problem, state: State, edit: (step: ProbeStep) => void): Model {
  const { method } = problem.variant;
  const least =
    state.level === undefined ? [] : [atLeast(problem, state, state.level, 'Every free session gets at least phi_k')];
  const builder = stepBuilder(problem, [], [...least, ...floor(problem, state)]);
  runSwitchCode(method, 'probe', () => edit({ ...viewOf(problem, state), ...builder.editorFor(method) }));
  const { columns, rows } = builder.finish();
  return assemble(problem, state, 'probe', { first: 0, count: 0 }, columns, rows);
}

function levelColumn({ flowBlocks }: Problem): Columns {
  return columnsAfter(flowBlocks().columns, block('z', [], 'the level'));
}

function aboveZ(problem: Problem, state: State, z: Columns, comment: string, sense: Rows['sense'] = '>='): Rows {
  const free = freeSessions(state);
  return rowsOf(
    block('level', sessionSubscripts(problem, free), comment),
    (r, term) => {
      term(problem.flowBlocks().f.first + free[r], 1);
      term(z.first, -1);
    },
    sense,
    0,
  );
}

function atLeast(problem: Problem, state: State, rate: number, comment: string): Rows {
  const free = freeSessions(state);
  return rowsOf(
    block('least', sessionSubscripts(problem, free), comment),
    (r, term) => term(problem.flowBlocks().f.first + free[r], 1),
    '>=',
    rate,
  );
}

function floor(problem: Problem, state: State): Rows[] {
  if (state.throughput === undefined) return [];
  const free = freeSessions(state);
  const total = block(
    'total',
    [],
    'The floor, equation (1): free sessions carry (1 - epsilon) sigma less the fixed rates',
  );
  return [
    rowsOf(
      total,
      (_, term) => free.forEach((s) => term(problem.flowBlocks().f.first + s, 1)),
      '>=',
      floorLeft(problem, state),
    ),
  ];
}
