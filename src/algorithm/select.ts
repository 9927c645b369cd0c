import { type AtLevel, freeSessions, type Problem } from '../formulation/problem.js';
import { linearisationsOf, needsBilinear } from '../formulation/variants.js';
import { counted, quote } from '../support/words.js';
import { guardProposal } from './guard.js';
import { selectRequest } from './requests.js';
import { risingIn, type StuckSessions, type Run, RunStop, type Solved } from './run.js';

/** Step 6, and the guard. `levelPoint` is step 4's solution. */
export async function selectStuck(run: Run, state: AtLevel, levelPoint?: Float64Array): Promise<StuckSessions> {
  const select = await run.solve(selectRequest(run.problem, state, levelPoint));
  const proposal = proposalOf(select, state);
  if (!run.guard) {
    if (select.status === 'optimal' && proposal) return { stuck: proposal, by: 'select' };
    throw new RunStop(select.status === 'time-limit' ? 'timeout' : 'failed', select.report());
  }
  const guarded = await guardProposal(run, state, proposal);
  if (guarded.repair && (select.status === 'optimal' || select.status === 'infeasible'))
    await refuseCuts(run, state, guarded.stuck, proposal);
  // A solver that failed proposed nothing to repair. The record counts it apart.
  const failed = !proposal && select.status !== 'time-limit';
  return failed ? { stuck: guarded.stuck, by: 'confirm' } : { ...guarded, by: 'select' };
}

function proposalOf({ model, point }: Solved, state: AtLevel): Int32Array | undefined {
  const rises = point && risingIn({ model, point });
  return rises && freeSessions(state).filter((_, r) => !rises[r]);
}

/**
 * A user's switch that cuts off step 6's optimum would look both right and fast, since the guard repairs its proposals
 * outside the timed part. Solvers err too, so the switch is blamed only when step 6 does better without it.
 */
async function refuseCuts(run: Run, state: AtLevel, stuck: Int32Array, proposal?: Int32Array): Promise<void> {
  const { variant } = run.problem;
  const suspects = variant.parts.filter(({ file, hooks }) => file && hooks.includes('select'));
  if (suspects.length === 0) return;
  const builtIn = { ...variant, parts: variant.parts.filter(({ file }) => !file) };
  const linear = needsBilinear(builtIn) && !needsBilinear(variant) ? linearisationsOf(builtIn).at(-1) : undefined;
  const plain: Problem = { ...run.problem, variant: { ...builtIn, parts: builtIn.parts.concat(linear ?? []) } };
  const solved = await run.solve({ ...selectRequest(plain, state), guard: true });
  const better = solved.status === 'optimal' ? proposalOf(solved, state) : undefined;
  if (!better || better.length < stuck.length || better.length >= (proposal?.length ?? Infinity)) return;
  const who = suspects.map(({ name, file }) => `${quote(name)} (${file})`).join(' and ');
  const found = proposal ? `finds ${counted(proposal.length, 'stuck session')}` : 'is infeasible';
  throw new RunStop(
    'failed',
    `with the switch ${who}, step 6 of iteration ${state.iteration} ${found}; without, it finds ${better.length}. ` +
      'The switch cuts off the optimum, or makes the solver miss it.',
  );
}
