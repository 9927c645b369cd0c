// One round of a race: some setups make the same calls on one community, back to back.
import type { LoadedCommunity } from '../experiment/communities.js';
import { carriesBasis, designOf, samplingRefusal } from '../experiment/sampling/design.js';
import { replayer } from '../experiment/sampling/replayer.js';
import type { DesignedCall } from '../experiment/types.js';
import { hasHook } from '../formulation/variants.js';
import type { RunRecord, StepRecord } from '../run/record.js';
import { type Setup, variantOf } from '../run/settings.js';
import { runSetup } from '../run/solve.js';
import { isSolverFailure, TOTALS } from '../run/totals.js';
import { startTimer } from '../support/clock.js';
import { inTemporaryFolder } from '../support/space.js';
import type { Venue } from './venue.js';

/** The iterations that stand for a run. A budget is better spent on more communities. */
const SAMPLE = 3;

/** What one setup did in a round. */
export interface Lap {
  /** Without the guard's. Each stands for `weight` calls of a run. */
  calls: (StepRecord & { weight: number })[];
  /** A call reached its limit, so the true time is longer. */
  capped?: boolean;
  /** In a whole run: second tries, and proposals that the guard repaired. */
  repairs?: number;
  fault?: { kind: 'wrong' | 'failed' | 'refused'; message: string };
}

export interface Rules {
  /** By `now`. A round that is under way then is given up. */
  deadline: number;
  /** A call may take this many times as long as the quickest so far, and a second more; and at most `limit` seconds. */
  factor: number;
  limit?: number;
  /** One call of a step, the last step 6, or a whole run. Default: calls that stand for a run, where it can be replayed. */
  only?: 'level' | 'select' | 'last' | 'run';
  /** The setups go in their own order, and not in a random one. */
  inOrder?: boolean;
  /** Solves the step 4 that a call starts from. Default: each setup for itself. */
  before?: Setup;
}

export const now = (): number => performance.now() / 1000;

/** A lap for each setup, or nothing if the deadline came first. */
export async function round(
  venue: Venue,
  community: LoadedCommunity,
  setups: readonly Setup[],
  rules: Rules,
): Promise<Lap[] | undefined> {
  if (now() >= rules.deadline) return undefined;
  const timeUp = new AbortController();
  const cancel = startTimer(rules.deadline - now(), () => timeUp.abort());
  const signal = AbortSignal.any([timeUp.signal, venue.signal ?? []].flat());
  const make = maker(community, setups[0], signal);
  const laps = setups.map((): Lap => ({ calls: [] }));
  try {
    for (const call of await callsOf(venue, community, setups, rules)) {
      let { limit: timeLimit } = rules;
      for (const i of rules.inOrder ? setups.keys() : venue.random.shuffled([...setups.keys()])) {
        const lap = await make({ ...setups[i], timeLimit }, rules.before ?? setups[i], call);
        laps[i] = { ...lap, calls: [...laps[i].calls, ...lap.calls], capped: laps[i].capped || lap.capped };
        if (!lap.fault) timeLimit = Math.min(timeLimit ?? Infinity, rules.factor * lap.seconds + 1);
      }
      if (laps.some(({ fault }) => fault)) break;
    }
    return laps;
  } catch (error) {
    venue.signal?.throwIfAborted();
    if (timeUp.signal.aborted) return undefined;
    throw error;
  } finally {
    cancel();
  }
}

/** A whole run is the one call `undefined`. */
async function callsOf(
  { traceOf, random }: Venue,
  community: LoadedCommunity,
  setups: readonly Setup[],
  { only }: Rules,
): Promise<(DesignedCall | undefined)[]> {
  // A design that sets the first step 4 apart, as a basis needs, suits the other setups too.
  const setup = setups.find(carriesBasis) ?? setups[0];
  if (only === 'run' || samplingRefusal(setup)) return [undefined];
  const trace = await traceOf(community, setup);
  if (only === 'last')
    return designOf(setup, trace, 'all', '')
      .calls.filter(({ step }) => step === 'select')
      .slice(-1);
  // Each round draws its own iterations.
  const iterations = trace.iterations.map((traced) => ({ ...traced, randomKey: random.integer(0, 2 ** 30) }));
  const calls = designOf(setup, { ...trace, iterations }, only ? 1 : SAMPLE, '').calls.filter(({ weight }) => weight);
  if (!only) return calls;
  return random.shuffled(calls.filter(({ step, series }) => step === only && series !== 'first')).slice(0, 1);
}

type Made = Pick<RunRecord, 'steps' | 'message'> & { status: string; repairs?: number };
type Make = (setup: Setup, before: Setup, call?: DesignedCall) => Promise<Lap & { seconds: number }>;

function maker({ graph, info: { name } }: LoadedCommunity, first: Setup, signal: AbortSignal): Make {
  const replay = replayer(graph, { setup: first });
  return (setup, before, call) =>
    inTemporaryFolder(async (folder) => {
      if (!call) {
        const record = await runSetup(graph, setup, { name, folder, keep: 'none', signal });
        // A MIP's second try is planned, and no sign of a fault.
        const retries = record.steps.filter(({ retry, mip }) => retry && !mip).length;
        return lapOf({ ...record, repairs: record.totals.repairs + retries }, name, 1);
      }
      const steps: StepRecord[] = [];
      const starts = hasHook(variantOf(setup), 'start') && setup.solver.capabilities.start;
      const own = { ...call, after: starts ? 'level' : undefined, isStart: false };
      const onSteps = (made: StepRecord[]): void => void steps.push(...made);
      return lapOf(
        { ...(await replay({ name, setup, before, folder, signal, call: own, onSteps })), steps },
        name,
        call.weight,
      );
    });
}

/** `seconds` is all that a time limit counts. */
function lapOf(
  { status, message, steps, repairs }: Made,
  community: string,
  weight: number,
): Lap & { seconds: number } {
  const calls = steps.filter(({ guard }) => !guard).map((step) => ({ ...step, weight }));
  const capped = status === 'timeout' || calls.some((call) => call.status === 'time-limit');
  const lap = { calls, capped, repairs, seconds: TOTALS.seconds.of(steps) };
  // In a whole run the guard stands in for a step 6 that failed.
  const failure = steps.find(isSolverFailure);
  if (['solved', 'timeout'].includes(status) && !failure) return lap;
  // The later lines name files that are not kept.
  const [cause] = (message ?? `step 6 gave no optimum: ${failure?.said}`).split('\n');
  const kind = status === 'wrong' ? status : cause.includes(' refused an option: ') ? 'refused' : 'failed';
  return { ...lap, fault: { kind, message: `${cause} (${community})` } };
}
