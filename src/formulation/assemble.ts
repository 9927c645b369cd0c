import { block, rowsOf } from '../model/blocks.js';
import type { Columns, Model, Rows } from '../model/types.js';
import { range } from '../support/arrays.js';
import { describeStep } from './notes.js';
import { fixedSessions, type Problem, type State } from './problem.js';
import type { Step } from './variants.js';

/** Puts a step's own rows after those that every step has. `columns` are all of them, the flow columns first. */
export function assemble(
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
    columns: columns.filter(({ count }) => count > 0),
    rows: [...network.conservationRows, network.uploadRows, ...downloads, fixed, ...rows].filter(
      ({ count }) => count > 0,
    ),
  };
}
