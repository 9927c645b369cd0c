import { block, columnsAfter, rowsOf } from '../model/blocks.js';
import type { Columns, Model, Rows } from '../model/types.js';
import { assemble } from './assemble.js';
import { stepBuilder } from './builder.js';
import { applyHook } from './hooks.js';
import { type AtLevel, floorLeft, freeSessions, type Problem, ROOM, type State, type WithMinRate } from './problem.js';
import { viewOf } from './view.js';

/** Step 1: max z with f ≥ z. */
export function minRateModel(problem: Problem, state: State): Model {
  const z = levelColumn(problem);
  return assemble(
    problem,
    state,
    'min-rate',
    z,
    [...problem.network.columns, z],
    [aboveZ(problem, state, z, 'Step 1: every session gets at least z')],
  );
}

/** Step 2: max Σf with f ≥ φ. */
export function throughputModel(problem: Problem, state: WithMinRate): Model {
  const least = atLeast(problem, state, state.minRate, 'Step 2: every session gets at least phi');
  return assemble(problem, state, 'throughput', problem.network.f, problem.network.columns, [least]);
}

/** Step 4: max z with f ≥ z for the free sessions, above the floor. */
export function levelModel(problem: Problem, state: State): Model {
  const z = levelColumn(problem);
  // With no floor, no session needs more than z. As equations, these rows fall to the solver's presolve.
  const level = state.downloadRows
    ? aboveZ(problem, state, z, 'Step 4, equation (1): every free session gets at least z')
    : aboveZ(problem, state, z, 'Step 4 of variant dual: every free session gets z', '=');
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
  const { network } = problem;
  const { level } = state;
  const g = columnsAfter(
    network.columns,
    block('g', network.sessions(candidates), 'how far a candidate rises (torrent, leecher)'),
    { upper: ROOM },
  );
  const rises = rowsOf(
    block('rises', g.subscripts, 'Guard: a candidate rises above phi_k by g'),
    (r, term) => {
      term(network.f.first + candidates[r], 1);
      term(g.first + r, -1);
    },
    '>=',
    level,
  );
  const least = atLeast(problem, state, level, 'Guard: every free session gets at least phi_k');
  return assemble(problem, state, 'confirm', g, [...network.columns, g], [least, rises, ...floor(problem, state)]);
}

function levelColumn({ network }: Problem): Columns {
  return columnsAfter(network.columns, block('z', [], 'the level'));
}

function aboveZ({ network }: Problem, state: State, z: Columns, comment: string, sense: Rows['sense'] = '>='): Rows {
  const free = freeSessions(state);
  return rowsOf(
    block('level', network.sessions(free), comment),
    (r, term) => {
      term(network.f.first + free[r], 1);
      term(z.first, -1);
    },
    sense,
    0,
  );
}

function atLeast({ network }: Problem, state: State, rate: number, comment: string): Rows {
  const free = freeSessions(state);
  return rowsOf(
    block('least', network.sessions(free), comment),
    (r, term) => term(network.f.first + free[r], 1),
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
      (_, term) => free.forEach((s) => term(problem.network.f.first + s, 1)),
      '>=',
      floorLeft(problem, state),
    ),
  ];
}
