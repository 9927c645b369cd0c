import type { Graph } from '../community/graph.js';
import { EPSILON } from '../community/objective.js';
import type { Axis, Rows } from '../model/types.js';
import { range, sum } from '../support/arrays.js';
import type { LoadedCatalogue, LoadedFlowModel } from './catalogue.js';
import { buildFlows, type FlowBlocks } from './flows.js';
import { type Scaled, scaleGraph } from './scale.js';
import type { Numerics, Objective, Variant } from './variants.js';

/** No solver takes f > φ, so a session rises when f ≥ φ + τ. This is the default. */
export const TAU = 1e-3;
/** The guard asks each candidate to rise by this much at most, so that many can show room at once. */
export const ROOM = 0.01;
/** σ and the fixed rates are rounded, so a model's floor lies at least this share below σ. */
export const ROUNDING = 1e-12;

export interface Choices {
  /** The community's name. */
  name: string;
  variant: Variant<LoadedCatalogue>;
  flowModel: LoadedFlowModel;
  objective: Objective;
  tau?: number;
  epsilon?: number;
  numerics?: Numerics;
}

/** What stays the same throughout a run. */
export interface Problem extends Required<Choices>, Scaled {
  axes: Record<'user' | 'torrent', Axis>;
  /** Built at the first call, so that they count as that model's build time, and replay does without them. */
  flowBlocks: () => FlowBlocks;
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
  /** φ_k, from step 4. */
  level?: number;
  /** Step 6's τ and ε, where they are not the problem's. */
  tau?: number;
  epsilon?: number;
  /** False while the method holds users to their download capacities by itself. */
  downloadRows: boolean;
}

export type WithMinRate = State & { minRate: number };
export type AtLevel = State & { level: number };

export function buildProblem(given: Graph, choices: Choices): Problem {
  const { tau = TAU, epsilon = EPSILON, numerics = 'tight' } = choices;
  const scaled = scaleGraph(given);
  const axes = { user: { name: 'user', ids: given.userIds }, torrent: { name: 'torrent', ids: given.torrentIds } };
  let built: FlowBlocks | undefined;
  const flowBlocks = (): FlowBlocks => (built ??= buildFlows({ graph: scaled.graph, axes }, choices.flowModel));
  return { ...choices, tau, epsilon, numerics, ...scaled, axes, flowBlocks };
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

/** The ε that a model has. */
export function slackOf(problem: Problem, state: State): number {
  return Math.max(state.epsilon ?? problem.epsilon, ROUNDING);
}

/** What the free sessions must carry together: (1 − ε)σ less the fixed rates. */
export function floorLeft(problem: Problem, state: State): number {
  const { rates, throughput = 0 } = state;
  return (1 - slackOf(problem, state)) * throughput - sum(rates.filter((rate) => !Number.isNaN(rate)));
}

/** A bound on σ that needs no solver: all the upload or all the download that the flow rows hold. */
export function throughputBound({ flowBlocks }: Problem): number {
  const capacity = ({ rhs }: Rows): number => sum(rhs as Float64Array);
  return Math.min(capacity(flowBlocks().uploadRows), capacity(flowBlocks().downloadRows));
}
