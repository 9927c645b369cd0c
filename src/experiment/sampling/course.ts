import { createHash } from 'node:crypto';
import { replay } from '../../algorithm/replay.js';
import type { Problem } from '../../formulation/problem.js';
import { loadVariant, problemOf, type Setup } from '../../run/settings.js';
import { superviseSwitches } from '../../run/supervise.js';
import type { Loaded } from '../communities.js';
import { hashOf } from '../hash.js';
import type { Candidate } from './strata.js';

/** What planning keeps of an iteration. */
export interface Visit extends Candidate {
  iteration: number;
  /** Of the sessions that are fixed before it. Equal states give equal models. */
  state: string;
  /** A run that skips nothing never comes to this state: step 5 fixed only some of a level's sessions. */
  detour: boolean;
  hasSelect: boolean;
}

export interface Course {
  visits: Visit[];
  /** The iterations of a run that skips nothing. */
  levels: number;
}

export type CourseFinder = (community: Loaded, setup: Setup) => Promise<Course>;

/** Replays a community once for each way through it. Only the latest community's model is held. */
export function courseFinder(signal?: AbortSignal): CourseFinder {
  const courses = new Map<string, Visit[]>();
  let latest: { key: string; problem: Problem } | undefined;
  return async ({ graph, info }, setup) => {
    const key = JSON.stringify([info.hash, setup.objective, setup.flows, setup.tau, setup.epsilon]);
    const variant = await loadVariant(setup);
    const visitsWith = async (parts: Problem['variant']['parts']): Promise<Visit[]> => {
      const way = JSON.stringify([key, parts.map(({ name, parameters }) => [name, parameters])]);
      const known = courses.get(way);
      if (known) return known;
      if (latest?.key !== key) latest = { key, problem: await problemOf(graph, setup, info.name) };
      const problem = { ...latest.problem, variant: { ...variant, parts } };
      const visits = await superviseSwitches(problem.variant, { ...setup, signal }, () => visitsOf(problem, info.hash));
      courses.set(way, visits);
      return visits;
    };
    const positions = new Map((await visitsWith([])).map(({ state, position }) => [state, position]));
    let position = 0;
    const visits = (await visitsWith(variant.parts.filter(({ hooks }) => hooks.includes('stuck')))).map((visit) => {
      position = positions.get(visit.state) ?? position;
      return { ...visit, position, detour: !positions.has(visit.state) };
    });
    return { visits, levels: positions.size };
  };
}

function visitsOf(problem: Problem, community: string): Visit[] {
  return Array.from(replay(problem).iterations(), ({ state: { iteration, rates }, by }) => {
    const state = createHash('sha256')
      .update(Uint8Array.from(rates, (rate) => Number(Number.isNaN(rate))))
      .digest('base64');
    const lot = parseInt(hashOf([community, state]).slice(0, 12), 16);
    return { iteration, state, lot, position: iteration - 1, detour: false, hasSelect: by === 'select' };
  });
}
