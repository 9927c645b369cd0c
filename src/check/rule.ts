import type { Graph } from '../community/graph.js';
import { largest, smallest } from '../support/arrays.js';

/** A rate may miss by this share of its reference, and a capacity be exceeded by this share of itself. */
export const TOLERANCE = 1e-4;
/** Nor may a rate miss by more than this share of the largest finite download capacity. */
const CEILING = 1e-6;

/** What counts as right, by session. */
export interface Rule {
  reference: Float64Array;
  /** What an error is measured against: the reference or, for a zero, the smallest positive one. */
  scale: Float64Array;
  allowed: Float64Array;
  tolerance: number;
}

/** Rounding takes a share of each rate, so a tolerance that the user gives stands alone, without the ceiling. */
export function ruleOf(graph: Graph, reference: Float64Array, given?: number): Rule {
  const tolerance = given ?? TOLERANCE;
  const least = smallest(reference.filter((rate) => rate > 0));
  const scale = reference.map((rate) => rate || least);
  const download = largest(graph.download.filter(Number.isFinite));
  const ceiling = given === undefined && download > 0 ? CEILING * download : Infinity;
  return { reference, scale, allowed: scale.map((size) => Math.min(tolerance * size, ceiling)), tolerance };
}
