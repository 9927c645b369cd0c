import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { readArchive } from '../../src/experiment/archive.js';
import { readResults, saveResults } from '../../src/experiment/results.js';
import { previewBatch, runBatch } from '../../src/index.js';
import { seededRandom } from '../../src/support/random.js';
import { filesIn, storedResults, writeExperiment } from '../support/batches.js';
import { faultySolvers } from '../support/faults.js';
import { cli, needSolver, root, scratch } from '../support/tools.js';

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
  edit(join(archive, 'results.jsonl'), (text) => text.replaceAll('"cpu":"', '"cpu":"Other '));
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
  expect(readResults(archive).entries.map(({ status }) => status)).toEqual(['missing', 'failed']);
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
  const { file, out } = writeExperiment({ parts: [{ variants: ['8'] }, { communities }] });
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => vi.useRealTimers());
  const held = [];
  const onProgress = ({ result }) => {
    if (!result) return;
    held.push(readArchive(archive).measurements.length);
    vi.advanceTimersByTime(6 * 60_000);
  };
  await runBatch(file, { out, archive, jobs: 1, onProgress });
  expect(held).toEqual([0, 1]);
});

test('--print-script prepares no run that the archive holds', async () => {
  const archive = join(scratch(), 'study');
  const { file, out, rewrite } = writeExperiment({});
  await runBatch(file, { out, archive });
  rmSync(out, { recursive: true });
  rewrite({ repeats: 2 });
  const { stdout } = await cli(['batch', file, '--out', out, '--archive', archive, '--print-script', '--json']);
  const { runs, scripts } = JSON.parse(stdout);
  expect(runs).toBe(1);
  await cli(['task', dirname(scripts[0]), '--index', '0']);
  expect(readResults(archive).entries.map(({ repeat, status }) => [repeat, status])).toEqual([
    [1, 'solved'],
    [2, 'solved'],
  ]);
});

test('the calls of sampled shards merge, from their folders or their archives', async (context) => {
  await needSolver(context, 'glpk');
  const { file, out } = writeExperiment({ communities, variants: ['3'], solvers: ['glpk'], sample: 2 });
  for (const index of [1, 2])
    await runBatch(file, { out: `${out}${index}`, archive: `${out}-archive${index}`, shard: { index, count: 2 } });
  const outcomes = (...names) =>
    readResults(names.map((name) => out + name)).entries.map(({ outcome }) => outcome.kind);
  expect([outcomes(1), outcomes(1, 2), outcomes('-archive1', '-archive2'), outcomes(1, '-archive2')].flat()).toEqual([
    'pending',
    'estimated',
    'estimated',
    'estimated',
  ]);
  await saveResults(readResults([`${out}1`, `${out}2`]), `${out}-both`);
  const [saved, read] = [[`${out}-both`], [`${out}1`, `${out}2`]].map(
    (folders) => readResults(folders).entries[0].result,
  );
  expect(saved.measures.seconds / read.measures.seconds).toBeCloseTo(1, 5);
});

test('of several writers on one archive, some killed, every finished result is there exactly once', async () => {
  const archive = join(scratch(), 'study');
  // No solver takes these runs, so a writer's time goes into storing them.
  const { file, out } = writeExperiment({ variants: ['8'], repeats: 60 });
  const writer = join(scratch(), 'writer.mjs');
  const source = `import { runBatch } from ${JSON.stringify(join(root, 'dist/lib/experiment/batch.js'))};
    import fs from 'node:fs';
    import { syncBuiltinESMExports } from 'node:module';
    const [file, out, archive, first, fatal] = process.argv.slice(2);
    const { writeFileSync } = fs;
    let appends = 0;
    // The kill comes while the lock is held, after a part of the text.
    fs.writeFileSync = (target, text, options) => {
      const isArchive = typeof target === 'number' && fs.fstatSync(target).ino === fs.statSync(archive + '/results.jsonl', { throwIfNoEntry: false })?.ino;
      const isFatal = isArchive && ++appends === Math.floor(fatal);
      writeFileSync(target, isFatal ? text.slice(0, (fatal % 1) * text.length) : text, options);
      if (isFatal) process.kill(process.pid, 'SIGKILL');
    };
    syncBuiltinESMExports();
    for (let index = Number(first); index <= 20; index += 4) await runBatch(file, { out, archive, shard: { index, count: 20 } });`;
  writeFileSync(writer, source);
  const random = seededRandom(25);
  const write = (first, fatal = 0) =>
    execa(process.execPath, [writer, file, out + first, archive, first, fatal].map(String), { reject: false });
  const ends = await Promise.all(
    [1, 2, 3, 4].map((first) => write(first, first > 2 ? random.integer(101, 399) / 100 : 0)),
  );
  expect(ends.map(({ signal, stderr }) => signal ?? stderr)).toEqual(['', '', 'SIGKILL', 'SIGKILL']);
  const archived = () =>
    readArchive(archive)
      .measurements.map(({ key, finished }) => `${key} ${finished}`)
      .sort();
  const made = (...firsts) =>
    firsts.flatMap((first) => storedResults(out + first)).map(({ key, finished }) => `${key} ${finished}`);
  expect(archived()).toEqual(expect.arrayContaining(made(1, 2)));

  await Promise.all([write(3), write(4)]);
  expect(archived()).toEqual([...new Set(made(1, 2, 3, 4))].sort());
  expect(archived()).toHaveLength(60);
  expect(readResults(archive, (warning) => expect.fail(warning)).entries).toHaveLength(60);
  expect(readdirSync(archive)).toEqual(['results.jsonl']);
});

describe('an archive that went through version control', () => {
  const [head, ...lines] = readFileSync(join(root, 'test/fixtures/v2/archive/results.jsonl'), 'utf8')
    .trimEnd()
    .split('\n');
  const [ours, theirs] = [lines.slice(0, 4), lines.slice(3)];
  const whole = [head, ...lines].join('\n');

  test.for([
    ['a byte order mark and CRLF', `\uFEFF${whole.replaceAll('\n', '\r\n')}\r\n`, 7],
    ['two files one after the other', [head, ...ours, `\uFEFF${head}`, ...theirs].join('\n'), 7],
    ['the same, without a line end between', [head, ...ours].join('\n') + [head, ...theirs].join('\n'), 7],
    [
      'conflict markers',
      ['<<<<<<< HEAD', head, ...ours, '=======', head, ...theirs, '>>>>>>> theirs'].join('\n'),
      7,
      /line 1: a merge left conflict markers.*delete the marker lines/,
    ],
    ['a cut-off last line', whole.slice(0, -30), 6, /line 8 is cut off.*Delete it/],
  ])('opens with %s, and a batch adds to it', async ([, text, count, warning]) => {
    const archive = scratch();
    writeFileSync(join(archive, 'results.jsonl'), text);
    const warnings = [];
    expect(readResults(archive, (message) => warnings.push(message)).entries).toHaveLength(count);
    expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
    const { file, out } = writeExperiment({ variants: ['8'] });
    await runBatch(file, { out, archive });
    expect(readResults(archive).entries).toHaveLength(count + 1);
  });

  test.for(
    [
      [whole.replace('"key":"', '"key":"../'), /results.jsonl: line 2.*key/],
      [`${whole}\nhello`, /results.jsonl: line 9: not JSON/],
    ].map((row, i) => [i + 1, ...row]),
  )(
    'is refused by file and line if a line is no result, before anything is written (%i)',
    async ([, text, message]) => {
      const { file, out } = writeExperiment({ variants: ['8'] });
      const archive = scratch();
      writeFileSync(join(archive, 'results.jsonl'), text);
      await expect(runBatch(file, { out, archive })).rejects.toThrow(message);
      await expect(runBatch(file, { out, archive: out })).rejects.toThrow('cannot be an archive');
      expect(existsSync(out)).toBe(false);
    },
  );
});
