import type { Graph } from '../community/graph.js';
import { group, largest, sum } from '../support/arrays.js';

export interface Scaled {
  graph: Graph;
  /** Capacities were multiplied by 10 to this power. */
  exponent: number;
  /** Present when capacities too large to ever bind were lowered to this. */
  cap?: number;
}

/**
 * Solvers' tolerances, τ and the guard's thresholds are absolute and suit rates in the thousands. So the unit is
 * changed by the power of ten that brings the highest rate that any session could reach to between 1,000 and 10,000.
 */
export function scaleGraph(graph: Graph): Scaled {
  const ceilings = sessionCeilings(graph);
  const highest = largest(ceilings) || largest(graph.download) || 1000;
  const exponent = 3 - Math.floor(Math.log10(highest));
  // "Unlimited" is often typed as a huge number, which would ruin step 6, where δ is a coefficient.
  const cap = Math.max(1e6, Math.ceil(2 * shift(sum(ceilings), exponent)));
  const capped = shift(Math.max(largest(graph.upload), largest(graph.download)), exponent) > cap;
  const scale = (capacity: number): number => Math.min(cap, shift(capacity, exponent));
  return {
    graph: { ...graph, upload: graph.upload.map(scale), download: graph.download.map(scale) },
    exponent,
    cap: capped ? cap : undefined,
  };
}

/** Moves the decimal point, which keeps 0.07 from becoming 7.000000000000001. */
export function shift(value: number, exponent: number): number {
  if (exponent === 0 || !Number.isFinite(value)) return value;
  const [digits, power] = value.toExponential().split('e');
  return Number(`${digits}e${Number(power) + exponent}`);
}

function sessionCeilings(graph: Graph): Float64Array {
  const uploadOf = (users: Int32Array): number => users.reduce((total, user) => total + graph.upload[user], 0);
  const swarmUpload = graph.torrentIds.map((_, t) => uploadOf(group(graph.members, t)));
  return Float64Array.from(graph.sessionUser, (user, s) => {
    const t = graph.sessionTorrent[s];
    const supply = graph.linked[t] ? uploadOf(group(graph.links, s)) : swarmUpload[t] - graph.upload[user];
    return Math.min(graph.download[user], supply);
  });
}
