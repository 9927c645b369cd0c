import { shuffler } from '../model/shuffle.js';
import { callSolver } from '../solvers/call.js';

/** Calls solvers on shuffled models, and answers in the model's own order. The shuffling is in none of a call's times. */
export function shuffling(seed: number, inner = callSolver): typeof callSolver {
  const shuffle = shuffler(seed);
  return async (call) => {
    const { model, columns, rows } = shuffle(call.model);
    const given = call.basis && { columns: columns.there(call.basis.columns), rows: rows.there(call.basis.rows) };
    const solution = await inner({ ...call, model, basis: given });
    const { point, duals, basis } = solution;
    return {
      ...solution,
      point: point && columns.back(point),
      duals: duals && rows.back(duals),
      basis: basis && { columns: columns.back(basis.columns), rows: rows.back(basis.rows) },
    };
  };
}
