import { block, columnsAfter, countOf, rowsOf } from '../model/blocks.js';
import type { Columns, Model, Rows } from '../model/types.js';
import { range } from '../support/arrays.js';
import { describeStep } from './notes.js';
import { fixedSessions, floorLeft, freeSessions, type Problem, ROOM, type State, TAU } from './problem.js';
import { type Step, uses } from './variants.js';

/** Step 1: max z with f ≥ z. */
export function minRateModel(problem: Problem, state: State): Model {
  const z = levelColumn(problem);
  return assemble(
    problem,
    state,
    'min-rate',
    z,
    [z],
    [aboveZ(problem, state, z, 'Step 1: every session gets at least z')],
  );
}

/** Step 2: max Σf with f ≥ φ. */
export function throughputModel(problem: Problem, state: State): Model {
  const least = atLeast(problem, state, state.minRate as number, 'Step 2: every session gets at least phi');
  return assemble(problem, state, 'throughput', problem.network.f, [], [least]);
}

/** Step 4: max z with f ≥ z for the free sessions, above the floor. */
export function levelModel(problem: Problem, state: State): Model {
  const z = levelColumn(problem);
  const rows = [
    aboveZ(problem, state, z, 'Step 4, equation (1): every free session gets at least z'),
    ...floor(problem, state),
  ];
  const atLeastLevel = (name: string, comment: string, level: number): number =>
    rows.push(rowsOf(block(name, [], comment), (_, term) => term(z.first, 1), '>=', level));
  if (uses(problem.variant, 'bound'))
    atLeastLevel('redundant', 'Switch bound, equation (3): no level lies below phi', state.minRate as number);
  if (uses(problem.variant, 'basis') && state.lastLevel !== undefined) {
    atLeastLevel(
      'rising',
      'Switch basis: no level lies below the last, which makes the last optimum a vertex here',
      state.lastLevel,
    );
  }
  return assemble(problem, state, 'level', z, [z], rows);
}

/** Step 6: max Σx, where x = 1 needs f ≥ φ_k + τ. `levelPoint` is step 4's solution. */
export function selectModel(problem: Problem, state: State, levelPoint: Float64Array): Model {
  const { network, variant, graph } = problem;
  const free = freeSessions(state);
  const level = state.level as number;
  const each = network.sessions(free);
  const f = (r: number): number => network.f.first + free[r];
  const linear = uses(variant, 'mccormick');
  const p = columnsAfter(network.columns, block('p', each, 'stands for f times x (torrent, leecher)'));
  const own = linear ? [p] : [];
  const x = columnsAfter(
    [...network.columns, ...own],
    block('x', each, '1 if the session rises, 0 if it is stuck (torrent, leecher)'),
    { binary: true },
  );

  const least = atLeast(problem, state, level, 'Step 6: every free session gets at least phi_k');
  const rises = rowsOf(
    block('rises', each, 'Step 6: x = 1 needs a rate above phi_k, by tau'),
    (r, term) => {
      term(f(r), 1);
      term(x.first + r, -TAU);
    },
    '>=',
    level,
  );
  // Σ f·x + φ_k·Σ(1 − x) + Σ fixed ≥ (1 − ε)σ, with the constants on the right.
  const total = rowsOf(
    block(
      'total',
      [],
      `Step 6, equation ${linear ? '(4)' : '(2)'}: the floor holds with the stuck sessions at phi_k (constants on the right)`,
    ),
    (_, term) => {
      if (linear) free.forEach((_s, r) => term(p.first + r, 1));
      free.forEach((_s, r) => term(x.first + r, -level));
    },
    '>=',
    floorLeft(state) - level * free.length,
  );
  const delta = Float64Array.from(free, (s) => graph.download[graph.sessionUser[s]]);
  const products = { left: free.map((_, r) => f(r)), right: range(free.length, x.first) };
  const rows = linear ? [total, ...mccormick(p, x, f, delta)] : [{ ...total, products }];
  const model = assemble(problem, state, 'select', x, [...own, x], [least, rises, ...rows]);
  if (!uses(variant, 'start')) return model;

  const start = new Float64Array(countOf(model.columns)).fill(NaN);
  start.set(levelPoint.subarray(0, countOf(network.columns)));
  free.forEach((_, r) => {
    start[x.first + r] = start[f(r)] >= level + TAU ? 1 : 0;
    if (uses(variant, 'product-start')) start[p.first + r] = start[f(r)] * start[x.first + r];
  });
  return { ...model, start };
}

function mccormick(p: Columns, x: Columns, f: (r: number) => number, delta: Float64Array): Rows[] {
  const envelope = (
    name: string,
    comment: string,
    hasF: number,
    hasX: number,
    sense: '<=' | '>=',
    rhs: Rows['rhs'],
  ): Rows =>
    rowsOf(
      block(name, p.subscripts, `Switch mccormick, equation ${comment}`),
      (r, term) => {
        term(p.first + r, 1);
        term(f(r), -hasF);
        term(x.first + r, -hasX * delta[r]);
      },
      sense,
      rhs,
    );
  return [
    envelope('p_off', '(5): p <= delta x', 0, 1, '<=', 0),
    envelope('p_below', '(5): p <= f', 1, 0, '<=', 0),
    envelope(
      'p_on',
      '(6): p >= f - delta (1 - x)',
      1,
      1,
      '>=',
      delta.map((capacity) => -capacity),
    ),
  ];
}

/** The guard: max Σg with f − g ≥ φ_k for the candidates. */
export function confirmModel(problem: Problem, state: State, candidates: Int32Array): Model {
  const { network } = problem;
  const level = state.level as number;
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
  return assemble(problem, state, 'confirm', g, [g], [least, rises, ...floor(problem, state)]);
}

/** Puts a step's own columns and rows after those that every step has. */
function assemble(
  problem: Problem,
  state: State,
  step: Step,
  objective: Columns,
  columns: Columns[],
  rows: Rows[],
): Model {
  const { network } = problem;
  const sessions = fixedSessions(state);
  const fixed = rowsOf(
    block('fixed', network.sessions(sessions), 'Step 7 of earlier iterations: fixed sessions keep their rates'),
    (r, term) => term(network.f.first + sessions[r], 1),
    '=',
    Float64Array.from(sessions, (s) => state.rates[s]),
  );
  const downloads = state.downloadRows ? [network.downloadRows] : [];
  return {
    name: step,
    notes: describeStep(problem, state, step),
    objective: range(objective.count, objective.first),
    columns: [...network.columns, ...columns].filter(({ count }) => count > 0),
    rows: [...network.conservationRows, network.uploadRows, ...downloads, fixed, ...rows].filter(
      ({ count }) => count > 0,
    ),
  };
}

function levelColumn({ network }: Problem): Columns {
  return columnsAfter(network.columns, block('z', [], 'the level'));
}

function aboveZ({ network }: Problem, state: State, z: Columns, comment: string): Rows {
  const free = freeSessions(state);
  return rowsOf(
    block('level', network.sessions(free), comment),
    (r, term) => {
      term(network.f.first + free[r], 1);
      term(z.first, -1);
    },
    '>=',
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

function floor({ network }: Problem, state: State): Rows[] {
  if (state.throughput === undefined) return [];
  const free = freeSessions(state);
  const total = block(
    'total',
    [],
    'The floor, equation (1): free sessions carry (1 - epsilon) sigma less the fixed rates',
  );
  return [rowsOf(total, (_, term) => free.forEach((s) => term(network.f.first + s, 1)), '>=', floorLeft(state))];
}
