import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// `npm run test:quick`: a part of each layer, with real solves on the embedded HiGHS.
const QUICK = ['test/check/*.test.js'];

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === 'quick' ? QUICK : ['test/**/*.test.js'],
    testTimeout: 240_000,
    hookTimeout: 120_000,
    maxWorkers: availableParallelism(),
  },
}));
