import { type Graph, rateTolerance, sessionName } from '../community/graph.js';
import type { Allocation, SessionRate } from '../community/types.js';
import type { Objective } from '../formulation/variants.js';
import { range } from '../support/arrays.js';
import { counted, quote, rounded } from '../support/words.js';

export interface Miss extends SessionRate {
  expected: number;
}

/** The verdict on an allocation. */
export interface Check {
  right: boolean;
  feasible: boolean;
  objective: Objective;
  /** Where the reference came from: max-flows alone or, where the floor binds, a chain of LPs. */
  method: 'max-flow' | 'lp';
  /** The largest distance of a rate from the reference, and the largest that counts as right. */
  maxError: number;
  tolerance: number;
  wrongSessions: number;
  worst: Miss[];
  /** Missing, repeated and unknown sessions, and broken capacities. */
  problems: string[];
  /** Present when the floor moves the reference away from the fair rates. */
  floor?: { sessions: number; largestChange: number };
}

const SHOWN = 5;

function named({ torrent, user }: { torrent: string; user: string }): string {
  return `user ${quote(user)} in torrent ${quote(torrent)}`;
}

/** An allocation's rates by session, with NaN where it has none, and what is wrong with its list of sessions. */
export function ratesOf(graph: Graph, allocation: Allocation): { rates: Float64Array; problems: string[] } {
  const rates = new Float64Array(graph.sessionUser.length).fill(NaN);
  const key = ({ torrent, user }: { torrent: string; user: string }): string => `${torrent.length}:${torrent}${user}`;
  const numberOf = new Map(Array.from(rates, (_, s) => [key(sessionName(graph, s)), s]));
  const problems: string[] = [];
  for (const entry of allocation) {
    const s = numberOf.get(key(entry));
    if (s === undefined) problems.push(`unknown session: ${named(entry)} is not a leecher`);
    else if (!Number.isNaN(rates[s])) problems.push(`repeated session: ${named(entry)}`);
    else rates[s] = entry.rate;
    if (entry.rate < -rateTolerance(graph)) problems.push(`negative rate: ${named(entry)} has ${entry.rate}`);
  }
  rates.forEach((rate, s) => Number.isNaN(rate) && problems.push(`missing session: ${named(sessionName(graph, s))}`));
  return { rates, problems };
}

/** How far the rates that are there lie from a reference. */
export function distance(
  graph: Graph,
  rates: Float64Array,
  reference: Float64Array,
): Pick<Check, 'maxError' | 'tolerance' | 'wrongSessions' | 'worst'> {
  const tolerance = rateTolerance(graph);
  const errors = rates.map((rate, s) => Math.abs(rate - reference[s]) || 0);
  const wrong = range(rates.length)
    .filter((s) => errors[s] > tolerance)
    .sort((a, b) => errors[b] - errors[a] || a - b);
  return {
    maxError: errors.reduce((most, error) => Math.max(most, error), 0),
    tolerance,
    wrongSessions: wrong.length,
    worst: Array.from(wrong.subarray(0, SHOWN), (s) => ({
      ...sessionName(graph, s),
      rate: rates[s],
      expected: reference[s],
    })),
  };
}

/** A check in words, a line for each finding. */
export function describeCheck(check: Check): string[] {
  const { right, feasible, problems, floor } = check;
  const method = check.method === 'lp' ? 'a chain of LPs, since the floor binds' : 'max-flows, without a solver';
  const verdict = right ? 'Right' : `Wrong (${feasible ? 'feasible' : 'not feasible'})`;
  const lines = [
    `${verdict} under the objective ${check.objective}: largest error ${rounded(check.maxError, 2)}, allowed ${rounded(check.tolerance, 2)}. Checked by ${method}.`,
  ];
  lines.push(...problems.slice(0, 2 * SHOWN).map((problem) => `  ${problem}`));
  if (problems.length > 2 * SHOWN) lines.push(`  and ${counted(problems.length - 2 * SHOWN, 'more problem')}`);
  if (check.wrongSessions > 0) lines.push(`  ${counted(check.wrongSessions, 'rate is', 'rates are')} off; the worst:`);
  for (const miss of check.worst) {
    const by = miss.rate - miss.expected;
    lines.push(
      `    ${named(miss)} has ${rounded(miss.rate)}, not ${rounded(miss.expected)}: ${rounded(Math.abs(by))} too ${by > 0 ? 'much' : 'little'}`,
    );
  }
  if (floor) {
    lines.push(
      `The throughput floor moves ${counted(floor.sessions, 'session')} away from the max-min fair rate, by up to ${rounded(floor.largestChange)}. ` +
        'For the fair rates, use --objective fair.',
    );
  }
  return lines;
}
