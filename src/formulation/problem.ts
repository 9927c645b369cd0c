import type { Graph } from '../community/graph.js';
import { EPSILON } from '../community/objective.js';
import type { Rows } from '../model/types.js';
import { range, sum } from '../support/arrays.js';
import type { LoadedSwitch } from './catalogue.js';
import { buildNetwork, type Network } from './flows.js';
import { type Scaled, scaleGraph } from './scale.js';
import type { Flows, Numerics, Objective, Variant } from './variants.js';

/** No solver takes f > φ, so a session rises when f ≥ φ + τ. This is the default. */
export const TAU = 1e-3;
/** The guard asks each candidate to rise by this much at most, so that many can show room at once. */
export const ROOM = 0.01;

export interface Choices {
  /** The community's name. */
  name: string;
  variant: Variant<LoadedSwitch>;
  objective: Objective;
  flows: Flows;
  tau?: number;
  epsilon?: number;
  numerics?: Numerics;
}

/** What stays the same throughout a run. */
export interface Problem extends Choices, Scaled {
  network: Network;
  tau: number;
  epsilon: number;
  numerics: Numerics;
}

/** Where a run stands, in the scaled unit. */
export interface State {
  /** k; 0 during steps 1 and 2. */
  iteration: number;
  /** By session: its fixed rate, or NaN while it is free. */
  rates: Float64Array;
  /** φ, from step 1. */
  minRate?: number;
  /** σ, from step 2. Without it there is no floor. */
  throughput?: number;
  /** φ_(k−1). */
  lastLevel?: number;
  /** False while variant `dual` holds users to their download capacities by itself. */
  downloadRows: boolean;
}

/** A state with φ, from step 1. */
export type WithMinRate = State & { minRate: number };

/** A state with φ_k, from step 4. */
export type AtLevel = State & { level: number };

export function buildProblem(graph: Graph, choices: Choices): Problem {
  const scaled = scaleGraph(graph);
  const { tau = TAU, epsilon = EPSILON, numerics = 'tight' } = choices;
  return { ...choices, tau, epsilon, numerics, ...scaled, network: buildNetwork(scaled.graph, choices.flows) };
}

export function initialState({ graph }: Problem): State {
  return { iteration: 0, rates: new Float64Array(graph.sessionUser.length).fill(NaN), downloadRows: true };
}

export function freeSessions({ rates }: State): Int32Array {
  return range(rates.length).filter((s) => Number.isNaN(rates[s]));
}

export function fixedSessions({ rates }: State): Int32Array {
  return range(rates.length).filter((s) => !Number.isNaN(rates[s]));
}

/** What the free sessions must carry together: (1 − ε)σ less the fixed rates. */
export function floorLeft({ epsilon }: Problem, { rates, throughput = 0 }: State): number {
  return (1 - epsilon) * throughput - sum(rates.filter((rate) => !Number.isNaN(rate)));
}

/** A bound on σ that needs no solver: all the upload or all the download that the flow rows hold. */
export function throughputBound({ network }: Problem): number {
  const capacity = ({ rhs }: Rows): number => sum(rhs as Float64Array);
  return Math.min(capacity(network.uploadRows), capacity(network.downloadRows));
}
