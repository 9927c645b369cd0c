import { divisorOf } from '../../formulation/numerics.js';
import { hasBinaries } from '../../model/blocks.js';
import type { Block, Model } from '../../model/types.js';
import { quote } from '../../support/words.js';
import type { KeptCall } from './call.js';
import type { KeptRun } from './open.js';
import { idsAt, userPlaces } from './subjects.js';
import type { InspectedCall, InspectOptions, StepInspection } from './types.js';
import { type Filter, valuesOf } from './values.js';

export const STAND_INS =
  'Capacities that are unlimited or too large to bind are shown as the model has them, cut down.';

function hasStandIns({ notes }: Model): boolean {
  return notes.some(([label, text]) => label === 'scaling' && text.includes('cannot bind'));
}

/** One call's model beside its solution. With `user`, only the rows and columns that are named after that user. */
export function stepOf(run: KeptRun, call: InspectedCall, kept: KeptCall, options: InspectOptions): StepInspection {
  const { record, legend, unit } = run;
  const { user, all } = options;
  const wanted: Filter = (block) => {
    if (user === undefined) return () => true;
    const users = userPlaces(block, legend).map((place) => idsAt(block, place, legend.user));
    return (index) => users.some((userOf) => userOf(index) === user);
  };
  const commentsOf = (blocks: readonly Block[]): Record<string, string> =>
    Object.fromEntries(blocks.filter(({ comment }) => comment).map(({ name, comment }) => [name, comment]));
  const { status = kept.status, said = kept.said } = call;
  return {
    ...{ ...call, status, said },
    solver: record.solver.name,
    unit,
    notes: notesOn(run, { ...kept, status, said }),
    comments: { rows: commentsOf(kept.model.rows), columns: commentsOf(kept.model.columns) },
    ...valuesOf(kept, record.scaleExponent, wanted, all),
  };
}

function notesOn({ record }: KeptRun, kept: KeptCall): string[] {
  const { model, point, duals, unreadable, status } = kept;
  const { scaleExponent } = record;
  const said = `The call ended as ${status}: ${quote(kept.said ?? '')}.`;

  const lack = unreadable ? `the solver's answer cannot be read: ${unreadable}` : 'the solver left none';
  return [
    status && status !== 'optimal' && (point ? `${said} Its values are no proven optimum.` : said),
    !point && `There are no values, since ${lack}.`,
    point && !duals && (hasBinaries(model) ? 'A MIP has no duals.' : 'The solver left no duals for this call.'),
    scaleExponent !== 0 && `Rates are in the community's unit; in the model file they are times 1e${scaleExponent}.`,
    divisorOf(model) > 1 && `Row total is shown unscaled; in the model file it is divided by ${divisorOf(model)}.`,
    hasStandIns(model) && STAND_INS,
  ].filter((note) => typeof note === 'string');
}
