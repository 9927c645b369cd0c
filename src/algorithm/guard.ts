import { type AtLevel, freeSessions, type Problem, ROOM } from '../formulation/problem.js';
import { shift } from '../formulation/scale.js';
import { partOf } from '../model/blocks.js';
import { largest } from '../support/arrays.js';
import { confirmRequest } from './requests.js';
import type { Repair, Run } from './run.js';

/**
 * A candidate that can rise by this much is not stuck. Below a level of 1 it shrinks with the level, so that a small rate
 * is as exact as a large one, until it nears the solvers' tolerances.
 *
 * The floor's slack εσ lets some sessions end that far above a level. Step 6 rightly calls them stuck, and so does the
 * guard, wherever twice the slack is at most a tenth of what the check allows.
 */
export function leastRise({ epsilon, tau, graph, exponent }: Problem, { level, throughput = 0 }: AtLevel): number {
  const usual = Math.min(1e-5, Math.max(1e-5 * level, 1e-8));
  const slack = 2 * epsilon * throughput;
  const download = shift(largest(graph.given.download.filter(Number.isFinite)), exponent) || Infinity;
  const harmless = Math.min(1e-5 * level, 1e-7 * download, tau, ROOM / 2);
  return slack <= harmless ? Math.max(usual, slack) : usual;
}

/** Drops the candidates that an LP can raise, until none drops. What is left is stuck. */
export async function confirm(run: Run, state: AtLevel, candidates: Int32Array, guard: boolean): Promise<Int32Array> {
  if (candidates.length === 0) return candidates;
  const { model, point } = await run.optimise({ ...confirmRequest(run.problem, state, candidates), guard });
  const rise = partOf(point, model.columns, 'g');
  const least = leastRise(run.problem, state);
  const kept = candidates.filter((_, r) => rise[r] < least);
  return kept.length === candidates.length ? kept : confirm(run, state, kept, guard);
}

/** The stuck sessions, given what step 6 proposed, if anything. */
export async function guardProposal(
  run: Run,
  state: AtLevel,
  proposal?: Int32Array,
): Promise<{ stuck: Int32Array; repair?: Repair }> {
  const stuck = proposal ? await confirm(run, state, proposal, true) : new Int32Array();
  if (stuck.length > 0) return { stuck, repair: stuck.length === proposal?.length ? undefined : 'too-many' };
  const repair = !proposal ? 'no-answer' : proposal.length === 0 ? 'none-stuck' : 'too-many';
  return { stuck: await confirm(run, state, freeSessions(state), true), repair };
}
