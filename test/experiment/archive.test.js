import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readResults } from '../../src/analysis/entries.js';
import { readArchive } from '../../src/experiment/archive.js';
import { previewBatch, runBatch } from '../../src/index.js';
import { filesIn, writeExperiment } from '../support/batches.js';
import { faultySolvers } from '../support/faults.js';
import { cli, needSolver, scratch } from '../support/tools.js';

const communities = [{ kind: 'balanced', users: 30, torrents: 6 }];
const edit = (file, change) => writeFileSync(file, change(readFileSync(file, 'utf8')));

test('a machine that has only the archive repeats no run and no call, and each part adds to it', async (context) => {
  await needSolver(context, 'glpk');
  const archive = join(scratch(), 'study');
  const part = (sample) => ({ communities, solvers: ['glpk'], parts: [{}, { variants: ['3'], sample }] });
  const { file, out, rewrite } = writeExperiment(part(1));
  const first = JSON.parse((await cli(['batch', file, '--out', out, '--archive', archive, '--json'])).stdout);
  expect(first).toMatchObject({ made: 2, calls: 4 });
  const before = filesIn(archive);

  rmSync(out, { recursive: true });
  expect((await previewBatch(file, { archive })).forecast.seconds).toBe(0);
  expect(await runBatch(file, { out, archive })).toMatchObject({ made: 0, calls: 0, counts: first.counts });
  expect(filesIn(archive)).toEqual(before);

  rmSync(out, { recursive: true });
  edit(join(archive, 'calls.jsonl'), (text) => text.replaceAll('"cpu":"', '"cpu":"Other '));
  rewrite(part(2));
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  expect(await runBatch(file, { out, archive, onWarning })).toMatchObject({ made: 1, calls: 2 });
  expect(warnings).toEqual([expect.stringContaining('balanced-30-6-s1 from other hardware')]);
  const { entries } = readResults(archive);
  expect(entries.map(({ sampleSize }) => sampleSize).sort()).toEqual([1, 2, undefined]);
  expect(entries.at(-1).result.sample.foreignShare).toBeGreaterThan(0);
});

test('a stopped batch archives what it finished, and only what went wrong is ever replaced', async () => {
  const folder = scratch();
  const archive = join(folder, 'study');
  const solverConfig = faultySolvers(folder, { crashing: '[ -e "$HERE/mended" ] || kill -SEGV $$; real' });
  const { file, out } = writeExperiment({ solvers: ['crashing'], solverConfig, objective: 'fair', repeats: 2 });
  const stop = new AbortController();
  const onProgress = ({ result }) => result && stop.abort(new Error('stop'));
  await expect(runBatch(file, { out, archive, jobs: 1, signal: stop.signal, onProgress })).rejects.toThrow('stop');
  expect(readResults(archive).entries.map(({ status }) => status)).toEqual(['failed']);
  expect(readFileSync(join(archive, 'results.jsonl'), 'utf8')).not.toContain(out);

  writeFileSync(join(folder, 'mended'), '');
  await runBatch(file, { out, archive, retry: ['failed'] });
  expect(readResults(archive).entries.map(({ status }) => status)).toEqual(['solved', 'solved']);
  const before = filesIn(archive);
  for (const [name] of filesIn(join(out, 'results')))
    edit(join(out, 'results', name), (text) => text.replace(/"finished": "\d+/, '"finished": "2999'));
  await runBatch(file, { out, archive });
  expect(filesIn(archive)).toEqual(before);
});

test('a long batch archives as it goes, for the machine may die', async () => {
  const archive = join(scratch(), 'study');
  const { file, out } = writeExperiment({ variants: ['8'], repeats: 4 });
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const held = [];
  const onProgress = ({ result }) => {
    if (!result) return;
    held.push(readArchive(archive).length);
    vi.advanceTimersByTime(3 * 60_000);
  };
  await runBatch(file, { out, archive, jobs: 1, onProgress });
  // Six minutes have passed when the third run begins, and only three more at the fourth.
  expect(held).toEqual([0, 0, 2, 2]);
});

test('a damaged archive is refused by file and line, before anything is written', async () => {
  const { file, out } = writeExperiment({ variants: ['8'] });
  const archive = scratch();
  await expect(runBatch(file, { out, archive: out })).rejects.toThrow('cannot be an archive');
  await runBatch(file, { out, archive });
  rmSync(out, { recursive: true });
  edit(join(archive, 'results.jsonl'), (text) => text.replace('"key":"', '"key":"../'));
  await expect(runBatch(file, { out, archive })).rejects.toThrow(/results.jsonl: line 2.*key/);
  edit(join(archive, 'results.jsonl'), (text) => text.slice(0, -30));
  await expect(runBatch(file, { out, archive })).rejects.toThrow('results.jsonl: line 2');
  expect(existsSync(out)).toBe(false);
});
