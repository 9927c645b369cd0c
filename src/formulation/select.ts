import { countOf, isBilinear } from '../model/blocks.js';
import type { Model } from '../model/types.js';
import { assemble } from './assemble.js';
import { type BuiltStep, stepBuilder, numberOf } from './builder.js';
import { familiesOf } from './family.js';
import { applyHook, switchError } from './hooks.js';
import { conditioned, conditioningOf } from './numerics.js';
import type { AtLevel, Problem } from './problem.js';
import type { Editor, LevelledView, StartEditor } from './switch.js';
import { asksFor, hasHook } from './variants.js';
import { viewOf } from './view.js';

/** Step 6 as the paper has it: max Σx with f ≥ φ_k, f ≥ φ_k + τ·x, and Σ f·x + φ_k·Σ(1 − x) + Σ fixed ≥ (1 − ε)σ. */
function writeSelect({ free: each, level, tau, floor }: LevelledView, step: Editor): void {
  const { f } = step.columns;
  const x = step.addColumns({
    name: 'x',
    comment: '1 if the session rises, 0 if it is stuck (torrent, leecher)',
    each,
    binary: true,
  });
  step.addRows({
    name: 'least',
    comment: 'Step 6: every free session gets at least phi_k',
    each,
    terms: (s) => [[1, f(s)]],
    sense: '>=',
    rhs: level,
  });
  step.addRows({
    name: 'rises',
    comment: 'Step 6: x = 1 needs a rate above phi_k, by tau',
    each,
    terms: (s) => [
      [1, f(s)],
      [-tau, x(s)],
    ],
    sense: '>=',
    rhs: level,
  });
  step.addRows({
    name: 'total',
    comment: 'Step 6, equation (2): the floor holds with the stuck sessions at phi_k (constants on the right)',
    terms: () => [...each.map((s) => [-level, x(s)] as const), ...each.map((s) => [1, f(s), x(s)] as const)],
    sense: '>=',
    rhs: floor - level * each.length,
  });
}

/** Step 6 after the variant's switches. Only with `levelPoint`, step 4's solution, can it have a start. */
export function selectModel(problem: Problem, state: AtLevel, levelPoint?: Float64Array): Model {
  const { level } = state;
  const builder = stepBuilder(problem);
  writeSelect({ ...viewOf(problem, state), level }, builder.editorFor());
  applyHook(problem, 'select', (part) =>
    part.code.select?.({ ...viewOf(problem, state, part), level, ...builder.editorFor(part) }),
  );
  const { columns, rows, families } = builder.finish();
  const [x] = columns.filter(({ name }) => name === 'x');
  const model = conditioned(assemble(problem, state, 'select', x, columns, rows), problem, state);
  const linear = problem.variant.parts.find((part) => part.linear);
  if (linear && isBilinear(model) && !asksFor(problem.variant, 'bilinear'))
    throw switchError(linear, 'it is marked as linear, but leaves the products in the row total');
  if (!levelPoint || !hasHook(problem.variant, 'start')) return model;

  const start = new Float64Array(countOf(model.columns)).fill(NaN);
  // The rows `fixed` are equations, so the flows must come down with their right-hand sides.
  const { easing } = conditioningOf(problem);
  const flows = levelPoint.subarray(0, countOf(problem.flowBlocks().columns)).map((flow) => flow - easing * flow);
  const editor = startEditor(start, families, flows);
  applyHook(problem, 'start', (part) => part.code.start?.({ ...viewOf(problem, state, part), level, ...editor }));
  return { ...model, start };
}

function startEditor(start: Float64Array, families: BuiltStep['families'], flows: Float64Array): StartEditor {
  return {
    columns: familiesOf(families),
    copyFlows: () => start.set(flows),
    get: (column) => start[numberOf(families, column)],
    set(column, value) {
      const number = numberOf(families, column);
      if (!Number.isFinite(value)) throw new Error(`the start of a column ${column.family} is ${String(value)}`);
      start[number] = value;
    },
  };
}
