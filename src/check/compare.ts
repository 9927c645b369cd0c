import { type Graph, sessionName } from '../community/graph.js';
import { otherSpelling } from '../community/id-spellings.js';
import type { Allocation, SessionRate } from '../community/types.js';
import type { Objective } from '../community/objective.js';
import { withUnit } from '../community/unit-label.js';
import { largest, range } from '../support/arrays.js';
import { counted, quote, rounded } from '../support/words.js';
import type { Rule } from './rule.js';

export interface Miss extends SessionRate {
  expected: number;
}

/** The verdict on an allocation. */
export interface Check {
  right: boolean;
  feasible: boolean;
  objective: Objective;
  /** Where the reference came from. Only stored records have `lp`, for a chain of LPs. */
  method: 'max-flow' | 'lp';
  /** The unit of the rates and errors, if the community names one. */
  unit?: string;
  /** The largest distance of a rate from the reference, and the largest that any rate is allowed. */
  maxError: number;
  tolerance: number;
  /** The same two as shares of each rate's own reference. Stored records may lack them. */
  maxRelativeError?: number;
  relativeTolerance?: number;
  wrongSessions: number;
  worst: Miss[];
  /** Missing, repeated and unknown sessions, and broken capacities. */
  problems: string[];
  /** Present when the floor moves the reference away from the fair rates. */
  floor?: { sessions: number; largestChange: number };
}

const SHOWN = 5;

export function named({ torrent, user }: { torrent: string; user: string }): string {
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
    if (s === undefined) {
      const hint = problems.length < 4 * SHOWN ? spellingHint(graph, entry) : '';
      problems.push(`unknown session: ${named(entry)} is not a leecher${hint}`);
    } else if (!Number.isNaN(rates[s])) problems.push(`repeated session: ${named(entry)}`);
    else rates[s] = entry.rate;
  }
  rates.forEach((rate, s) => Number.isNaN(rate) && problems.push(`missing session: ${named(sessionName(graph, s))}`));
  return { rates, problems };
}

/** Names the community's spelling of an id such as `7.0`. It reads all ids, so it is for the first few problems. */
function spellingHint({ userIds, torrentIds }: Graph, { user, torrent }: SessionRate): string {
  const hint = (id: string, known: string[]): string => {
    const spelled = known.includes(id) ? undefined : otherSpelling(id, known);
    return spelled === undefined ? '' : ` (the community spells it ${quote(spelled)})`;
  };
  return hint(user, userIds) + hint(torrent, torrentIds);
}

/** How far the rates that are there lie from a reference. The worst are those furthest beyond what they are allowed. */
export function distance(
  graph: Graph,
  rates: Float64Array,
  { reference, scale, allowed, tolerance }: Rule,
): Pick<Check, 'maxError' | 'tolerance' | 'maxRelativeError' | 'relativeTolerance' | 'wrongSessions' | 'worst'> {
  const errors = rates.map((rate, s) => Math.abs(rate - reference[s]) || 0);
  const wrong = range(rates.length)
    .filter((s) => errors[s] > allowed[s])
    .sort((a, b) => errors[b] / allowed[b] - errors[a] / allowed[a] || errors[b] - errors[a] || a - b);
  return {
    maxError: largest(errors),
    tolerance: largest(allowed),
    // Where all rates should be zero, a rate is its own measure.
    maxRelativeError: largest(errors.map((error, s) => error && error / (scale[s] || error))),
    relativeTolerance: tolerance,
    wrongSessions: wrong.length,
    worst: Array.from(wrong.subarray(0, SHOWN), (s) => ({
      ...sessionName(graph, s),
      rate: rates[s],
      expected: reference[s],
    })),
  };
}

function errorInWords({ maxError, tolerance, maxRelativeError = 0, relativeTolerance, unit }: Check): string {
  const [error, allowed] = [maxError, tolerance].map((value) => withUnit(rounded(value, 2), unit));
  if (relativeTolerance === undefined) return `largest error ${error}, allowed ${allowed}`;
  return (
    `largest error ${error}, and ${rounded(maxRelativeError, 2)} of a rate; ` +
    `the tolerance is ${rounded(relativeTolerance)} of each rate, and at most ${allowed}`
  );
}

/** A check in words, a line for each finding. */
export function describeCheck(check: Check): string[] {
  const { right, feasible, problems, floor } = check;
  const amount = (value: number): string => withUnit(rounded(value), check.unit);
  const method = check.method === 'lp' ? 'a chain of LPs, since the floor binds' : 'max-flows, without a solver';
  const verdict = right ? 'Right' : `Wrong (${feasible ? 'feasible' : 'not feasible'})`;
  const lines = [`${verdict} under the objective ${check.objective}: ${errorInWords(check)}. Checked by ${method}.`];
  lines.push(...problems.slice(0, 2 * SHOWN).map((problem) => `  ${problem}`));
  if (problems.length > 2 * SHOWN) lines.push(`  and ${counted(problems.length - 2 * SHOWN, 'more problem')}`);
  if (check.wrongSessions > 0) lines.push(`  ${counted(check.wrongSessions, 'rate is', 'rates are')} off; the worst:`);
  for (const miss of check.worst) {
    const by = miss.rate - miss.expected;
    lines.push(
      `    ${named(miss)} has ${amount(miss.rate)}, not ${amount(miss.expected)}: ${amount(Math.abs(by))} too ${by > 0 ? 'much' : 'little'}`,
    );
  }
  if (floor) {
    lines.push(
      `The throughput floor moves ${counted(floor.sessions, 'session')} away from the max-min fair rate, by up to ${amount(floor.largestChange)}. ` +
        'For the fair rates, use --objective fair.',
    );
  }
  return lines;
}
