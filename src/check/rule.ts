import type { Graph } from '../community/graph.js';
import { largest, smallest } from '../support/arrays.js';

/** A rate may miss by this share of its reference, and a capacity be exceeded by this share of itself. */
export const TOLERANCE = 1e-4;
/** Nor may a rate miss by more than this share of the largest finite download capacity. */
const CEILING = 1e-6;
/** An unlimited download can take a rate so far above that ceiling that no double would meet it. */
const LAST_DIGITS = 1e-12;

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
  const download = largest(graph.given.download.filter(Number.isFinite));
  const ceiling = given === undefined && download > 0 ? CEILING * download : Infinity;
  const allowed = scale.map((size) => Math.min(tolerance * size, Math.max(ceiling, LAST_DIGITS * size)));
  return { reference, scale, allowed, tolerance };
}
