import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const root = import.meta.dirname;

const ALL = readdirSync(join(root, 'test'), { recursive: true })
  .filter((file) => file.endsWith('.test.js'))
  .map((file) => `test/${file}`);

// `npm run test:quick`: the quick files of each layer, some with real solves.
const QUICK = [
  'cli/cli',
  'report/report',
  ...['analysis/compare', 'analysis/factors', 'analysis/statistics'],
  ...['experiment/locks', 'experiment/forecast', 'experiment/results', 'experiment/sampling/estimate'],
  'check/rule',
  ...['exact/paper', 'exact/rates', 'exact/shapes'],
  'formulation/numerics',
  ...['solvers/config', 'solvers/adapters/logs'],
  ...['formats/general', 'formats/read/read'],
  ...['community/field', 'community/generate', 'community/two-tables', 'community/units'],
].map((file) => `test/${file}.test.js`);

// These take longest, much of it in waiting for a registry, Slurm or a time limit.
const LONG = /test\/(package|docs|experiment\/slurm\/(task|queue|requeue|shortages))\.test\.js$/;

/** Starts the long files first, so that none is left to run alone at the end. */
class LongFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).toSorted((a, b) => LONG.test(b.moduleId) - LONG.test(a.moduleId));
  }
}

/** The file replaces modules, timers or variables. */
const mocks = (file) => /\bvi\./.test(readFileSync(join(root, file), 'utf8'));

const common = {
  testTimeout: 240_000,
  hookTimeout: 120_000,
  env: {
    // A developer's own configuration and cluster must not reach the tests.
    FAIRSWARM_SOLVERS: join(root, 'solvers.config.json'),
    SLURM_CONF: '/dev/null',
    // Node starts faster without extra certificates. Only the tests that reach a registry put them back.
    NODE_EXTRA_CA_CERTS: '',
    REGISTRY_CERTIFICATES: process.env.NODE_EXTRA_CA_CERTS ?? '',
  },
};

// Vitest 3 fails with "Terminating worker thread" when it retires an idle worker that files have shared.
const keepWorkers = {
  name: 'keep-workers',
  configureVitest: ({ vitest: { config } }) => void (config.minWorkers = config.maxWorkers),
};

export default defineConfig(({ mode }) => {
  const files = mode === 'quick' ? QUICK : ALL;
  return {
    test: {
      // While some files wait, the others keep the cores busy.
      maxWorkers: availableParallelism() + 2,
      sequence: { sequencer: LongFirst },
      // Loading the modules takes longer than most files' tests, so the files of a worker share them, unless they mock.
      poolOptions: { forks: { isolate: false } },
      projects: [
        { plugins: [keepWorkers], test: { ...common, name: 'plain', include: files.filter((file) => !mocks(file)) } },
        {
          test: { ...common, name: 'mocking', include: files.filter(mocks), poolOptions: { forks: { isolate: true } } },
        },
      ],
    },
  };
});
