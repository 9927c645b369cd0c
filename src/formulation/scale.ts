import { effectiveCapacities } from '../community/capacities.js';
import type { Graph } from '../community/graph.js';
import { largest } from '../support/arrays.js';
import type { Objective } from './variants.js';

export interface Scaled {
  graph: Graph;
  /** Capacities were multiplied by 10 to this power. */
  exponent: number;
  /** Whether some capacity, unlimited or too large to ever bind, has a smaller one in its place. */
  lowered: boolean;
  /** The greatest capacity over the least positive one, each counted only as far as it can be used. */
  spread: number;
}

/** Up to this spread, the solvers' digits are enough for the small rates and the large ones together. */
const SAFE_SPREAD = 1e6;
/** In the models' unit. "Unlimited" is often typed as a huge number, which would ruin step 6, where δ is a coefficient. */
const HUGE = 1e6;
/** Higher up, a double's last digit would be worth more than the solvers' tolerances. */
const MOST_LIFT = 2;

/**
 * Solvers' tolerances, τ and the guard's thresholds are absolute and suit rates in the thousands. So the unit is
 * changed by the power of ten that brings the highest rate that any session could reach to between 1,000 and 10,000.
 * Where that would leave a capacity below 1, all are lifted further.
 */
export function scaleGraph(graph: Graph): Scaled {
  const effective = effectiveCapacities(graph);
  const { least, spread } = effective;
  const usual = 3 - powerOf(largest(effective.ceilings) || largest(graph.download) || 1000);
  const lift = least > 0 ? Math.min(MOST_LIFT, Math.max(0, -powerOf(least) - usual)) : 0;
  const exponent = usual + lift;
  // The paper's models hold the capacities as they are, so ordinary ones stay even where they cannot bind.
  const ordinary = lift === 0 && shift(Math.max(largest(graph.upload), largest(graph.download)), usual) <= HUGE;
  let lowered = false;
  const [upload, download] = (['upload', 'download'] as const).map((side) =>
    graph[side].map((capacity, user) => {
      // Twice what can flow, so that it is never used up, and never taken for what holds a session back.
      const kept = ordinary ? capacity : Math.min(capacity, 2 * effective[side][user] || least);
      lowered ||= kept < graph.given[side][user];
      return shift(kept, exponent);
    }),
  );
  return { graph: { ...graph, upload, download }, exponent, lowered, spread };
}

/** What to tell a user whose capacities are spread too widely; nothing for others. */
export function spreadAdvice(spread: number, objective: Objective): string | undefined {
  // A ratio of two decimals can miss the limit by its last digit.
  if (spread <= SAFE_SPREAD * (1 + 1e-12)) return undefined;
  const power = (value: number): string => value.toExponential(1).replace(/(\.0)?e\+/, 'e');
  return (
    `The spread of the capacities is ${power(spread)} (the greatest over the least), and solvers are reliable up to ` +
    `${power(SAFE_SPREAD)}. \`fairswarm exact --objective ${objective}\` gives the rates at any spread.`
  );
}

/** Beyond the spread that solvers can take, a miss says nothing of the variant, so the run has failed and is not wrong. */
export function blameSpread<Ending extends { status: string; message?: string; fault?: Error }>(
  ending: Ending,
  { spread, objective }: { spread: number; objective: Objective },
): Ending {
  const advice = spreadAdvice(spread, objective);
  if (!advice || ending.fault || (ending.status !== 'wrong' && ending.status !== 'failed')) return ending;
  return { ...ending, status: 'failed', message: `${advice}\n${ending.message}` };
}

function powerOf(value: number): number {
  return Math.floor(Math.log10(value));
}

/** Moves the decimal point, which keeps 0.07 from becoming 7.000000000000001. */
export function shift(value: number, exponent: number): number {
  if (exponent === 0 || !Number.isFinite(value)) return value;
  const [digits, power] = value.toExponential().split('e');
  return Number(`${digits}e${Number(power) + exponent}`);
}
