import { type AtLevel, freeSessions } from '../formulation/problem.js';
import { partOf } from '../model/blocks.js';
import { confirmRequest } from './requests.js';
import type { Repair, Run } from './run.js';
import { leastRise } from './ties.js';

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
