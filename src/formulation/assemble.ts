import { block, rowsOf } from '../model/blocks.js';
import type { Columns, Model, Rows } from '../model/types.js';
import { range } from '../support/arrays.js';
import { describeStep } from './notes.js';
import { fixedSessions, type Problem, type State } from './problem.js';
import type { Step } from './variants.js';
import { sessionSubscripts } from './view.js';

/** Puts a step's own rows after those that every step has. `columns` are all of them, the flow columns first. */
export function assemble(
  problem: Problem,
  state: State,
  step: Step,
  objective: Pick<Columns, 'first' | 'count'>,
  columns: Columns[],
  rows: Rows[],
): Model {
  const flows = problem.flowBlocks();
  const sessions = fixedSessions(state);
  const fixed = rowsOf(
    block(
      'fixed',
      sessionSubscripts(problem, sessions),
      'Step 7 of earlier iterations: fixed sessions keep their rates',
    ),
    (r, term) => term(flows.f.first + sessions[r], 1),
    '=',
    Float64Array.from(sessions, (s) => state.rates[s]),
  );
  const downloads = state.downloadRows ? [flows.downloadRows] : [];
  return {
    name: step,
    notes: describeStep(problem, state, step),
    objective: range(objective.count, objective.first),
    columns: columns.filter(({ count }) => count > 0),
    rows: [...flows.rows, flows.uploadRows, ...downloads, fixed, ...rows].filter(({ count }) => count > 0),
  };
}
