import type { Graph } from '../community/graph.js';
import { fairRates } from '../exact/fair.js';
import { brokenCapacities } from '../exact/feasible.js';
import { hasFullThroughput } from '../exact/throughput.js';
import { shift } from '../formulation/scale.js';
import { type Objective, parseVariant } from '../formulation/variants.js';
import { loadSolverConfig } from '../solvers/config.js';
import { type Check, distance } from './compare.js';
import { inScratchFolder } from '../run/folder.js';
import { runLoop } from '../algorithm/loop.js';
import { chooseSolver } from '../run/pairing.js';
import { completeSettings } from '../run/settings.js';
import { startRun } from '../run/stepper.js';

export interface CheckOptions {
  objective: Objective;
  solverConfig?: string;
  signal?: AbortSignal;
  /** The rates were found from duals, so a reference from LPs must be found in another way. */
  fromDuals?: boolean;
}

/** Checks rates for feasibility and against the reference. `faults` are those already found in their list. */
export async function checkRates(
  graph: Graph,
  rates: Float64Array,
  options: CheckOptions,
  faults: string[] = [],
): Promise<Check> {
  const { objective } = options;
  const fair = fairRates(graph);
  const method = objective === 'fair' || hasFullThroughput(graph, fair) ? 'max-flow' : 'lp';
  const reference = method === 'lp' ? await referenceFromLps(graph, options) : fair.rates;
  const found = distance(graph, rates, reference);
  const moved = distance(graph, reference, fair.rates);
  const problems = [
    ...faults,
    ...brokenCapacities(
      graph,
      fair,
      rates.map((rate) => rate || 0),
      found.tolerance,
    ),
  ];
  return {
    right: problems.length === 0 && found.wrongSessions === 0,
    feasible: problems.length === 0,
    objective,
    method,
    ...found,
    problems,
    floor: moved.wrongSessions > 0 ? { sessions: moved.wrongSessions, largestChange: moved.maxError } : undefined,
  };
}

/** The paper's levels with no MIP: from duals, or from the guard's LPs. */
async function referenceFromLps(
  graph: Graph,
  { solverConfig, signal, fromDuals }: CheckOptions,
): Promise<Float64Array> {
  const solver = await chooseSolver(await loadSolverConfig(solverConfig), 'auto', parseVariant('dual'));
  const capabilities = { ...solver.capabilities, duals: solver.capabilities.duals && !fromDuals };
  return inScratchFolder(async (folder) => {
    const run = startRun(graph, completeSettings({ variant: 'dual' }, { ...solver, capabilities }), {
      name: 'reference',
      folder,
      keep: 'none',
      signal,
    });
    await runLoop(run);
    return run.state.rates.map((rate) => shift(rate, -run.problem.exponent));
  }, signal);
}
