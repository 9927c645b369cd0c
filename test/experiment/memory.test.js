import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { forecaster } from '../../src/experiment/forecast.js';
import { availableBytes } from '../../src/experiment/host.js';
import { jobQueue } from '../../src/experiment/memory.js';
import { planExperiment } from '../../src/experiment/plan.js';
import { workOf } from '../../src/experiment/work.js';
import { previewBatch, runBatch } from '../../src/index.js';
import { writeExperiment } from '../support/batches.js';

vi.mock('../../src/experiment/host.js', { spy: true });

const firstRun = async (file) => workOf((await planExperiment(file)).plan)[0];

test('work starts in order when its memory fits, and alone if it never does', async () => {
  const run = await firstRun(writeExperiment({}).file);
  availableBytes.mockReturnValue((10 * 2 ** 20) / 0.8);
  const queue = jobQueue({ store: { measurements: new Map() }, jobs: 3 }, () => undefined);
  const running = new Map();
  for (const [name, memoryLimit] of Object.entries({ a: 4, b: 4, c: 5, d: 1, e: 20, f: 1, g: 1, h: 1, i: 1 }))
    void queue(
      () => new Promise((finish) => running.set(name, finish)),
      [{ ...run, hash: name, setup: { ...run.setup, memoryLimit } }],
    );
  const seen = [];
  for (await nextTurn(); running.size > 0; await nextTurn()) {
    const [[oldest, finish]] = running;
    seen.push([...running.keys()].join(''));
    running.delete(oldest);
    finish();
  }
  expect(seen).toEqual(['ab', 'bcd', 'cd', 'd', 'e', 'fgh', 'ghi', 'hi', 'i']);
});

test.for([
  [1.5, 1, /2 jobs need up to .* will wait until its memory fits; with --jobs 1,/],
  [0.5, 1, /the largest run needs .* are made alone/],
  [2.5, 2],
])('with room for %d runs, a batch makes %d at once, and its dry run agrees', async ([room, atOnce, warning]) => {
  const { file, out } = writeExperiment({ repeats: 2 });
  availableBytes.mockReturnValue((room * forecaster([])(await firstRun(file)).bytes) / 0.8);
  const [warnings, running] = [[], []];
  const options = { out, jobs: 2, onWarning: (text) => text.includes('forecast') && warnings.push(text) };
  const { forecast } = await previewBatch(file, options);
  expect(forecast.seconds / forecast.elapsedSeconds).toBeCloseTo(Math.min(2, Math.max(1, room)));
  const { counts } = await runBatch(file, { ...options, onProgress: ({ counts }) => running.push(counts.running) });
  expect([counts.solved, Math.max(...running)]).toEqual([2, atOnce]);
  expect(warnings).toEqual(warning ? [expect.stringMatching(warning), warnings[0]] : []);
});
