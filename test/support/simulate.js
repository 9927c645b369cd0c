// Made-up results whose truth is known, in the form in which a batch stores them.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cellsOf } from '../../src/analysis/cells.js';
import { compactText } from '../../src/analysis/entries.js';
import { paperCells } from '../../src/analysis/paper.js';
import { placeRuns } from '../../src/analysis/series.js';
import { COMPACT_FILE } from '../../src/experiment/archive.js';
import { METHOD, STORE_VERSION } from '../../src/experiment/types.js';
import { PAPER_VARIANTS, parseVariant } from '../../src/formulation/variants.js';
import { seededRandom } from '../../src/support/random.js';

export const TWELVE = [...PAPER_VARIANTS.keys()];
export const LINEAR = ['ref', '1', '2', '3', ...[5, 6, 8, 9, 10, 11].map((base) => `${base}+mccormick`)];
export const HOST = { name: 'node1', cpu: 'Some CPU', cores: 2, memoryBytes: 2 ** 34, system: 'linux x64', node: '20' };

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

/** One run. `outcome` is its seconds, or the status of a run without measures. */
export function entry(
  community,
  variant,
  outcome,
  { measures, sample, host = HOST, jobs = 1, finished, ...more } = {},
) {
  const settings = { solver: 'cbc', repeat: 1, objective: 'paper', format: 'mps', guard: true, method: METHOD };
  const info = {
    community:
      typeof community === 'string'
        ? { ...generated('balanced', 9, 9), name: community, hash: community, kind: undefined }
        : community,
    ...{ variant, flows: variant.startsWith('dual') ? 'swarms' : 'edges', solverVersion: '1.0', ...settings },
    ...{ sampleSize: sample?.size, ...more },
  };
  const status = more.status ?? (typeof outcome === 'string' ? outcome : sample ? 'estimated' : 'solved');
  const run = {
    key: JSON.stringify(Object.values({ ...info, community: info.community.hash, status: 0 })),
    ...info,
    status,
  };
  if (status === 'missing') return run;
  const result = {
    ...run,
    version: STORE_VERSION,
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
      guardSeconds: sample ? 0 : 1000,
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
      steps: {},
      peakBytes: 1,
      usageMethod: '',
      options: {},
      lpOptions: {},
    };
    result.measures = { ...seconds, ...counts, ...rest, ...measures };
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
  return { ...run, result };
}

export const cellsFrom = (entries, clock = 'process') => cellsOf(placeRuns(entries).runs, clock);
export const resultsOf = (entries, name = 'simulated') => ({ name, entries, others: 0, duplicates: 0 });

export function writeCompact(folder, entries, name) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, COMPACT_FILE), compactText(resultsOf(entries, name)));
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
  return paperCells().flatMap(({ series: solver, variant, network: { kind, size }, mean, variation }) =>
    [-1, 0, 1].map((side, i) => {
      // Two equal repeats and a third, so that none is negative even where the variation is above 100%.
      const seconds = mean * (1 + ((side < 1 ? -1 : 2) * variation) / 100 / Math.sqrt(3));
      const network = generated(kind, ...size.split('-').map(Number));
      return entry(network, variant, mean ? seconds : 'failed', { solver, repeat: i + 1, measures: { mipCalls: 0 } });
    }),
  );
}

/** A comparison at the paper's scale: whole runs of small networks, estimates of all, bounds, and shuffled repeats. */
export function sampledComparison() {
  const normal = normals(7);
  const run = (network, variant, solver, { sampled, ...more }) => {
    const { switches, dual } = parseVariant(variant);
    const has = (name) => switches.includes(name);
    const levels = Math.round(20 + 9 * Math.log(network.sessions / 200) + 4 * normal(network.name));
    const unit = (network.edges / 4000) ** 1.35 * { highs: 0.05, cbc: 0.04, scip: 0.15 }[solver];
    const starts = has('start') ? (has('mccormick') ? 1.3 : 0.7) / (has('product-start') ? 1.5 : 1) : 1;
    const forms = has('no-product') ? 0.9 * (network.edges / 4000) ** -0.08 : has('mccormick') ? 1.1 : 1;
    const costs = {
      level: (dual ? 0.02 : has('basis') ? 0.4 : 1) * (more.flows ? (network.edges / 500) ** -0.5 : 1),
      select: dual ? 0 : (2 * starts * forms) / (has('presolve') ? levels : 1),
    };
    const calls = Object.entries(costs).map(([step, cost]) => {
      const model = switches.filter((name) => ['bound', 'basis'].includes(name) === (step === 'level'));
      const key = [network.name, solver, step, model, more.flows].join();
      const work = cost * levels * Math.exp(0.08 * normal(key) + (more.shuffle ? 0.12 * normal() : 0));
      const seconds = unit * work * Math.exp(sampled ? 0.07 * normal(`${key} sample`) : 0.04 * normal());
      return {
        key,
        step,
        iteration: 1,
        weight: 1,
        status: 'solved',
        seconds,
        processSeconds: seconds,
        solverSeconds: seconds / 2,
        work,
      };
    });
    const [level, select] = calls;
    const lowerBound = sampled && select.seconds > 25_000;
    const measures = {
      ...{ levels, steps: Object.fromEntries(calls.map(({ step, seconds }) => [step, [seconds, seconds / 2]])) },
      ...{ simplexIterations: (level.work + select.work) * network.sessions, nodes: has('presolve') ? 1 : levels },
    };
    const sample = sampled && { size: 4, calls, lowerBound };
    return entry(network, variant, level.seconds + (lowerBound ? 25_000 : select.seconds), {
      solver,
      measures,
      sample,
      ...more,
    });
  };
  const part = (solver, networks, variants, more = {}) =>
    networks.flatMap((network) => variants.map((variant) => run(network, variant, solver, more)));
  const bySize = PAPER_NETWORKS.toSorted((a, b) => a.edges - b.edges);
  const small = networksOf([100], [50]);
  return ['highs', 'cbc', 'scip'].flatMap((solver) => {
    const field = [...(solver === 'scip' ? TWELVE : LINEAR), '4+no-product', '11+no-product'];
    return [
      ...part(solver, networksOf([100], [50], [1, 2, 3]), [
        ...field,
        'dual',
        ...(solver === 'scip' ? [] : ['ref+basis']),
      ]),
      ...part(solver, bySize.slice(0, solver === 'highs' ? 27 : 15), field, { sampled: true }),
      ...part(solver, [generated('balanced', 300, 50)], ['ref', '3']),
      ...[2, 3].flatMap((repeat) => part(solver, small, ['ref', '3'], { repeat })),
      ...[1, 2, 3].flatMap((repeat) => part(solver, small, ['ref', '3'], { repeat, shuffle: true })),
      ...(solver === 'highs'
        ? part(
            solver,
            bySize.filter(({ users, torrents }) => users * torrents > 5000),
            ['dual'],
          )
        : []),
      ...(solver === 'highs' ? part(solver, bySize, ['ref'], { sampled: true, flows: 'swarms' }) : []),
    ];
  });
}
