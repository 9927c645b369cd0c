import { dirname } from 'node:path';
import { type LoadedCommunity, loadCommunities } from '../experiment/communities.js';
import { pathIn, readExperiment } from '../experiment/file.js';
import { combinationsOf } from '../experiment/matrix.js';
import { traceFinder, type TraceFinder } from '../experiment/sampling/trace.js';
import { inputsOf } from '../run/inputs.js';
import { type OwnSwitch, readSwitches } from '../run/own-switches.js';
import type { Settings } from '../run/settings.js';
import { loadSolverConfig, type SolverConfig } from '../solvers/config.js';
import { InputError, throwProblems } from '../support/errors.js';
import type { ReadOptions } from '../support/input.js';
import type { Paths } from '../support/outputs.js';
import { type Random, seededRandom } from '../support/random.js';

export interface RaceOptions extends ReadOptions, Pick<Settings, 'solverConfig'> {
  /** An experiment, whose communities are raced on. Default: generated ones. */
  on?: string;
  /** Seconds. */
  budget?: number;
  /** Kills the solver, and rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (message: string) => void;
}

/** Where a race takes place. */
export interface Venue extends Pick<RaceOptions, 'signal' | 'solverConfig'> {
  /** Those that have sessions, each with the settings under which the experiment runs it. */
  communities: Map<LoadedCommunity, Settings[]>;
  config: SolverConfig;
  switches: OwnSwitch[];
  inputs: Paths;
  random: Random;
  traceOf: TraceFinder;
}

export async function venueOf(file: string, options: RaceOptions): Promise<Venue> {
  const { budget = 1, signal, onWarning } = options;
  if (!(budget > 0 && budget < Infinity)) throw new InputError(`budget: expected seconds above 0, found ${budget}`);
  const [experiment, folder] = [await readExperiment(file, options), dirname(file)];
  const beside = (path?: string): string | undefined => path && pathIn(folder, path);
  const solverConfig = options.solverConfig ?? beside(experiment.solverConfig);
  const [switches, templates] = [
    experiment.switches?.map((path) => pathIn(folder, path)),
    beside(experiment.templates),
  ];
  const matrices = (experiment.parts ?? [{}]).map((part) => ({ ...experiment, ...part }));
  const [lists, problems] = [matrices.map(({ communities = [] }) => communities), [] as string[]];
  const loaded = await loadCommunities(lists, folder, options, problems);
  throwProblems(file, problems);

  const communities: Venue['communities'] = new Map();
  for (const [i, matrix] of matrices.entries()) {
    const settings = combinationsOf(matrix).map((each) => ({ ...each, templates }));
    for (const community of loaded[i].filter(({ info }) => info.sessions > 0 && settings.length > 0))
      communities.set(community, [...(communities.get(community) ?? []), ...settings]);
  }
  if (communities.size === 0) throw new InputError(`${file}: a race needs a community with sessions`);
  const tables = lists
    .flat()
    .flatMap((entry) => (typeof entry === 'string' ? entry : 'file' in entry ? [entry.file, entry.users] : []));
  return {
    communities,
    solverConfig,
    config: await loadSolverConfig(solverConfig, { onWarning }),
    switches: await readSwitches(switches, { signal }),
    inputs: [file, ...tables.map(beside), ...inputsOf({ solverConfig, switches, templates })],
    random: seededRandom(1),
    traceOf: traceFinder(signal),
    signal,
  };
}

/** The items without end, in a new order on each pass. */
export function* passes<Item>(items: readonly Item[], random: Random): Generator<Item, never> {
  for (;;) yield* random.shuffled(items);
}
