import { createHash } from 'node:crypto';
import { replay } from '../../algorithm/replay.js';
import type { Problem } from '../../formulation/problem.js';
import { parseVariant } from '../../formulation/variants.js';
import { loadParts, problemOf, type Setup } from '../../run/settings.js';
import { superviseSwitches } from '../../run/switch-limits.js';
import { hashOf } from '../../support/hash.js';
import type { LoadedCommunity } from '../communities.js';
import type { Candidate } from './strata.js';

/** What planning keeps of an iteration. */
export interface TracedIteration extends Candidate {
  iteration: number;
  /** A hash of the set of sessions that are fixed before it. Equal states give equal models. */
  state: string;
  /** An extra iteration, which a run without step 5 does not have: step 5 fixed only some of a level's sessions. */
  detour: boolean;
  hasSelect: boolean;
}

export interface Trace {
  iterations: TracedIteration[];
  /** The number of iterations of a run without step 5. */
  levels: number;
}

/** The variant without switches, which has one iteration for each level. */
const PLAIN = '5';

export type TraceFinder = (community: LoadedCommunity, setup: Setup) => Promise<Trace>;

/** Replays a community once for each method and set of switches that change its iterations. */
export function traceFinder(signal?: AbortSignal): TraceFinder {
  const traces = new Map<string, TracedIteration[]>();
  let latest: { key: string; problem: Problem } | undefined;
  return async ({ graph, info }, setup) => {
    // Only a user's code could make the iterations depend on the flows.
    const key = JSON.stringify([
      info.hash,
      setup.objective,
      setup.ownSwitches && setup.flows,
      setup.tau,
      setup.epsilon,
    ]);
    const traceWith = async (variant: Problem['variant']): Promise<TracedIteration[]> => {
      const traceKey = JSON.stringify([
        key,
        variant.method.name,
        variant.parts.map(({ name, parameters }) => [name, parameters]),
      ]);
      const known = traces.get(traceKey);
      if (known) return known;
      if (latest?.key !== key) latest = { key, problem: await problemOf(graph, setup, info.name) };
      const problem = { ...latest.problem, variant };
      const iterations = await superviseSwitches(problem, { ...setup, signal }, () => traceOf(problem, info.hash));
      traces.set(traceKey, iterations);
      return iterations;
    };
    const { variant } = await loadParts(setup);
    const positions = new Map((await traceWith(parseVariant(PLAIN))).map(({ state, position }) => [state, position]));
    const parts = variant.parts.filter(({ hooks }) => hooks.includes('stuck'));
    let position = 0;
    const iterations = (await traceWith({ ...variant, parts })).map((traced) => {
      position = positions.get(traced.state) ?? position;
      return { ...traced, position, detour: !positions.has(traced.state) };
    });
    return { iterations, levels: positions.size };
  };
}

function traceOf(problem: Problem, community: string): TracedIteration[] {
  return Array.from(replay(problem), ({ state: { iteration, rates }, hasSelect }) => {
    const state = createHash('sha256')
      .update(Uint8Array.from(rates, (rate) => Number(Number.isNaN(rate))))
      .digest('base64');
    const randomKey = parseInt(hashOf([community, state]).slice(0, 12), 16);
    return { iteration, state, randomKey, position: iteration - 1, detour: false, hasSelect };
  });
}
