import type { Capabilities, Solver } from '../types.js';

/** Compares as many parts as both have, so 1.15.1 is not after 1.15. A version without a number is a new one. */
export function isBefore(version: string, other: string): boolean {
  const [ours, theirs] = [version, other].map(
    (text) => /^\d+(\.\d+)*/.exec(text)?.[0].split('.').map(Number) ?? [Infinity],
  );
  const differing = ours.findIndex((part, i) => i < theirs.length && part !== theirs[i]);
  return differing >= 0 && ours[differing] < theirs[differing];
}

/** The solver without a capability that its entry claims, and with the reason. */
export function without(solver: Solver, capability: keyof Capabilities, reason: string): Solver {
  if (!solver.capabilities[capability]) return solver;
  return {
    ...solver,
    capabilities: { ...solver.capabilities, [capability]: false },
    lacks: { ...solver.lacks, [capability]: reason },
  };
}
