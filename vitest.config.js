import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    testTimeout: 240_000,
    hookTimeout: 120_000,
    maxWorkers: availableParallelism(),
  },
});
