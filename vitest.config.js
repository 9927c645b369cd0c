import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// `npm run test:quick`: the quick files of each layer, some with real solves.
const QUICK = [
  'cli/cli',
  'report/report',
  'analysis/{compare,factors,statistics}',
  'experiment/{locks,forecast,results,sampling/estimate}',
  'check/rule',
  'exact/{paper,rates,shapes}',
  'formulation/numerics',
  'solvers/{config,adapters/logs}',
  'formats/{general,read/read}',
  'community/{field,generate,two-tables,units}',
].map((files) => `test/${files}.test.js`);

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === 'quick' ? QUICK : ['test/**/*.test.js'],
    testTimeout: 240_000,
    hookTimeout: 120_000,
    maxWorkers: availableParallelism(),
  },
}));
