import { divisorOf } from '../formulation/numerics.js';
import { hasIntegers } from '../model/blocks.js';
import type { Block } from '../model/types.js';
import { quote } from '../support/words.js';
import type { KeptCall } from './call.js';
import { noteIn } from './header.js';
import type { InspectedCall, KeptRun, ModelView, StepInspection } from './types.js';
import { type Scope, valuesOf, type ViewOptions } from './values.js';

export const STAND_INS =
  'Capacities that are unlimited or too large to bind are shown as the model has them, cut down.';

/** One call's model beside its solution. */
export function stepOf(run: KeptRun, call: InspectedCall, kept: KeptCall, scope: Scope): StepInspection {
  const { record, unit } = run;
  const { status = kept.status, said = kept.said } = call;
  const view = modelView({ ...kept, status, said }, { ...scope, exponent: record.scaleExponent });
  return { ...call, status, said, variant: record.variant, solver: record.solver.name, unit, ...view };
}

export function modelView(kept: KeptCall, options: ViewOptions): ModelView {
  const commentsOf = (blocks: readonly Block[]): Record<string, string> =>
    Object.fromEntries(blocks.filter(({ comment }) => comment).map(({ name, comment }) => [name, comment]));
  return {
    notes: notesOn(kept, options.exponent),
    comments: { rows: commentsOf(kept.model.rows), columns: commentsOf(kept.model.columns) },
    ...valuesOf(kept, options),
  };
}

function notesOn(kept: KeptCall, exponent: number): string[] {
  const { model, point, duals, unreadable, status } = kept;
  const said = `The call ended as ${status}: ${quote(kept.said ?? '')}.`;
  const lack = unreadable ? `the solver's answer cannot be read: ${unreadable}` : 'the solver left none';
  const divided = divisorOf(model) > 1 && model.rows.some(({ name }) => name === 'total');
  return [
    status && status !== 'optimal' && (point ? `${said} Its values are no proven optimum.` : said),
    !point && `There are no values, since ${lack}.`,
    point && !duals && (hasIntegers(model) ? 'A MIP has no duals.' : 'The solver left no duals for this call.'),
    exponent !== 0 && `Rates are in the community's unit; in the model file they are times 1e${exponent}.`,
    divided && `Row total is shown unscaled; in the model file it is divided by ${divisorOf(model)}.`,
    noteIn(model, 'scaling')?.includes('cannot bind') && STAND_INS,
  ].filter((note) => typeof note === 'string');
}
