// Made-up results whose truth is known, in the form in which a batch stores them.
import { hash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { paperContenders } from '../../src/analysis/paper.js';
import { contendersOf } from '../../src/analysis/timings.js';
import { ARCHIVE_FILE, archiveText } from '../../src/experiment/archive.js';
import { outcomeOf } from '../../src/experiment/outcome.js';
import { METHOD, STORE_VERSION } from '../../src/experiment/types.js';
import { PAPER_VARIANTS, parseVariant } from '../../src/formulation/variants.js';
import { seededRandom } from '../../src/support/random.js';

export const TWELVE = [...PAPER_VARIANTS.keys()];
export const HOST = { id: 'host-1', cpu: 'Some CPU', cores: 2, memoryBytes: 2 ** 34, system: 'linux x64', node: '20' };

const DENSITY = { balanced: 0.008, overdemand: 0.02, oversupply: 0.048 };

export function generated(kind, users, torrents, seed = 1) {
  const name = `${kind}-${users}-${torrents}-s${seed}`;
  const sessions = Math.round(users * torrents * { balanced: 0.06, overdemand: 0.11, oversupply: 0.1 }[kind]);
  const edges = Math.round(DENSITY[kind] * users ** 2 * torrents * (1 + (seed - 1) / 50));
  return { name, hash: name, kind, users, torrents, sessions, nodes: 2 * users + sessions, edges };
}

export function networksOf(users, torrents, seeds = [1]) {
  return Object.keys(DENSITY).flatMap((kind) =>
    users.flatMap((u) => torrents.flatMap((t) => seeds.map((seed) => generated(kind, u, t, seed)))),
  );
}

export const PAPER_NETWORKS = networksOf([100, 300, 500], [50, 100, 200]);

/** One run. `outcome` is its seconds, or the status of a run without measures. A step is `[process, solver]`. */
export function entry(
  community,
  variant,
  outcome,
  { measures, sample, host = HOST, jobs = 1, finished, ...more } = {},
) {
  const contenders = { solver: 'cbc', repeat: 1, objective: 'paper', format: 'mps', guard: true, method: METHOD };
  const tolerances = { tau: 1e-3, epsilon: 1e-9, numerics: 'tight' };
  const info = {
    community:
      typeof community === 'string'
        ? { ...generated('balanced', 9, 9), name: community, hash: community, kind: undefined }
        : community,
    ...{ variant, flows: variant.startsWith('dual') ? 'swarms' : 'edges', solverVersion: '1.0', ...contenders },
    ...{ ...tolerances, sampleSize: sample?.size, ...more },
  };
  const timed = measures?.solverFailures ? 'failed' : sample ? 'estimated' : 'solved';
  const status = more.status ?? (typeof outcome === 'string' ? outcome : timed);
  const run = {
    key: `${hash('sha256', JSON.stringify({ ...info, status: 0 })).slice(0, 20)}-${info.repeat}`,
    ...info,
    status,
  };
  if (status === 'missing') return { ...run, outcome: outcomeOf(status) };
  const result = {
    ...run,
    version: STORE_VERSION,
    kind: sample ? 'estimate' : 'run',
    fairswarm: '0.1.0',
    finished: finished ?? '2026-01-01T00:00:00Z',
    host,
    jobs,
  };
  if (typeof outcome === 'number') {
    const seconds = {
      seconds: outcome,
      processSeconds: outcome,
      solverSeconds: outcome / 2,
      guardSeconds: sample ? undefined : 1000,
    };
    const counts = {
      iterations: 50,
      levels: 50,
      solverCalls: 102,
      mipCalls: 50,
      repairs: 0,
      retries: 0,
      stepTimeouts: 0,
    };
    const rest = {
      startsGiven: 0,
      startsUsed: 0,
      peakBytes: 1,
      usageMethod: '',
      options: {},
      lpOptions: {},
    };
    const steps = Object.entries(measures?.steps ?? {}).map(([step, [processSeconds, solverSeconds]]) => [
      step,
      { processSeconds, solverSeconds },
    ]);
    result.measures = { ...seconds, ...counts, ...rest, ...measures, steps: Object.fromEntries(steps) };
  }
  if (sample) {
    const ends = (seconds) => [seconds / 1.2, seconds * 1.2];
    const intervals = sample.lowerBound
      ? undefined
      : { seconds: ends(outcome), process: ends(outcome), solver: ends(outcome / 2) };
    const sampled = Array.from({ length: sample.size }, (_, i) => i + 1);
    result.sample = {
      iterations: 50,
      sampled,
      intervals,
      lowerBound: false,
      spentSeconds: 1,
      foreignShare: 0,
      calls: [],
      ...sample,
    };
  }
  return { ...run, result, outcome: outcomeOf(result) };
}

export const contendersFrom = (entries, clock = 'process') => contendersOf(entries, clock);
export const resultsOf = (entries, name = 'simulated') => ({ name, entries, others: 0, duplicates: 0 });

export function writeArchive(folder, entries, name = 'simulated') {
  mkdirSync(folder, { recursive: true });
  const lines = entries.map(({ result, ...run }) => result ?? { ...run, outcome: undefined });
  writeFileSync(join(folder, ARCHIVE_FILE), archiveText(name, lines));
  return folder;
}

/** Standard normal numbers. Given a key, the same number whenever that key returns. */
export function normals(seed) {
  const random = seededRandom(seed);
  const uniform = () => random.integer(1, 2 ** 30) / 2 ** 30;
  const draw = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const known = new Map();
  return (key) => (key === undefined ? draw() : (known.get(key) ?? known.set(key, draw()).get(key)));
}

/** Every variant once on every network. `seconds` gets the network, `has(switch)` and the run. */
export function simulate(networks, variants, seconds, solvers = ['cbc']) {
  const parsed = variants.map((variant) => parseVariant(variant));
  return solvers.flatMap((solver) =>
    networks.flatMap((network) =>
      parsed.map(({ name: variant, switches }) => {
        const outcome = seconds({ network, variant, solver, switches, has: (name) => switches.includes(name) });
        const [time, more] = [outcome].flat();
        return entry(network, variant, time, { solver, ...more });
      }),
    ),
  );
}

/** Three repeats of each, with the mean and the variation that the paper gives. */
export function paperEntries() {
  const times = paperContenders().flatMap(({ series, formulation, timings }) =>
    [...timings].map(([network, timing]) => ({
      solver: series.name,
      variant: formulation.name,
      ...network,
      ...timing,
    })),
  );
  return times.flatMap(({ solver, variant, kind, size, seconds: mean, variation }) =>
    [-1, 0, 1].map((side, i) => {
      // Two equal repeats and a third, so that none is negative even where the variation is above 100%.
      const seconds = mean * (1 + ((side < 1 ? -1 : 2) * variation) / 100 / Math.sqrt(3));
      const network = generated(kind, ...size.split('-').map(Number));
      return entry(network, variant, mean ? seconds : 'failed', { solver, repeat: i + 1, measures: { mipCalls: 0 } });
    }),
  );
}
