import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { readExperiment } from '../../src/experiment/file.js';
import { batchStatus, previewBatch, runBatch } from '../../src/index.js';
import { storedResults, writeExperiment } from '../support/batches.js';
import { faultySolvers, HANG, isRunning, notedPids } from '../support/faults.js';
import { anyHighs, cli, example, program, root, scratch, until } from '../support/tools.js';

const preview = async (...args) => JSON.parse((await cli(['batch', ...args, '--dry-run', '--json'])).stdout).runs;

describe('planning', () => {
  test('expands grids, interleaves, marks what a solver cannot take, and writes nothing', async () => {
    const communities = [{ kind: ['balanced', 'oversupply'], users: [6, 8], torrents: 2 }];
    const { file, out } = writeExperiment({
      communities,
      variants: ['ref', '1', '2', 8],
      objective: ['paper', 'fair'],
      repeats: 2,
    });
    const runs = await preview(file, '--out', out);
    expect(runs.map(({ repeat }) => repeat)).toEqual([...Array(32).fill(1), ...Array(32).fill(2)]);
    expect(runs.slice(32).map(({ variant }) => variant)).not.toEqual(runs.slice(0, 32).map(({ variant }) => variant));
    expect(runs.filter(({ action }) => action === 'unsupported').map(({ reason }) => reason)).toEqual(
      Array(16).fill(expect.stringContaining('8+mccormick')),
    );
    expect(existsSync(out)).toBe(false);
    const shards = await Promise.all(['1/3', '2/3', '3/3'].map((shard) => preview(file, '--shard', shard)));
    expect(
      shards
        .flat()
        .map(({ key }) => key)
        .sort(),
    ).toEqual(runs.map(({ key }) => key).sort());
  });

  test('keys a run by content and by all that affects it, not by names', async () => {
    const keyOf = async (experiment) => (await previewBatch(writeExperiment(experiment).file)).runs[0].key;
    const [renamed, edited] = [join(scratch(), 'renamed.json'), join(scratch(), 'community.json')];
    writeFileSync(renamed, JSON.stringify(JSON.parse(readFileSync(example, 'utf8'))));
    writeFileSync(edited, readFileSync(example, 'utf8').replace('900', '901'));
    expect(await keyOf({ communities: [renamed], objective: 'paper' })).toBe(await keyOf({}));
    const changes = [
      {},
      { communities: [edited] },
      { timeLimit: 9 },
      { guard: false },
      { numerics: 'paper' },
      { format: 'lp' },
      { flows: 'edges' },
      { solverOptions: { [anyHighs.name]: { random_seed: 2 } } },
    ];
    expect(new Set(await Promise.all(changes.map(keyOf))).size).toBe(changes.length);
  });

  test('keys a run by the template of its model file, and by no other', async () => {
    const keyWith = async (name) => {
      const templates = scratch();
      const comment = name.startsWith('model') ? '{{! mine }}' : '# mine';
      writeFileSync(join(templates, name), `${readFileSync(join(root, 'templates', name), 'utf8')}${comment}`);
      return (await previewBatch(writeExperiment({ templates, format: 'lp' }).file)).runs[0].key;
    };
    const [{ key }] = (await previewBatch(writeExperiment({ format: 'lp' }).file)).runs;
    const names = ['slurm.sh.hbs', 'model.mps.hbs', 'model.lp.hbs'];
    expect((await Promise.all(names.map(keyWith))).map((own) => own === key)).toEqual([true, true, false]);
  });

  test('keys a run by the build of its solver', async () => {
    const keyWith = async (script) => {
      const solverConfig = faultySolvers(scratch(), { mine: script });
      return (await previewBatch(writeExperiment({ solvers: ['mine'], solverConfig }).file)).runs[0];
    };
    const [a, b] = [await keyWith('real'), await keyWith('real # rebuilt')];
    expect([a.solverVersion === b.solverVersion, a.solverBuild === b.solverBuild, a.key === b.key]).toEqual([
      true,
      false,
      false,
    ]);
  });

  test('counts the runs before it loads or expands anything', async () => {
    const thousand = Array.from({ length: 1000 }, (_, i) => i + 1);
    const communities = [{ kind: 'balanced', users: 500, torrents: thousand, seed: thousand }];
    await expect(previewBatch(writeExperiment({ communities, tau: thousand }).file)).rejects.toThrow(
      '1,000,000,000 runs, more than the limit of 1,000,000',
    );
  });

  test('names all faults of an experiment at once', async () => {
    const { file } = writeExperiment({ communities: ['nowhere.csv'], variants: ['12'], solvers: ['hihgs'] });
    const { exitCode, stderr } = await cli(['batch', file, '--dry-run']);
    expect([exitCode, stderr]).toEqual([
      2,
      expect.stringMatching(
        /3 problems\n.*variants\[0\].*\n.*solvers\[0\].*did you mean "highs".*\n.*nowhere.csv: no such file/,
      ),
    ]);
  });

  test('reads a community once, however many parts list it', async () => {
    const community = join(scratch(), 'extra.json');
    writeFileSync(community, JSON.stringify({ ...JSON.parse(readFileSync(example, 'utf8')), tracker: 'mine' }));
    const { file } = writeExperiment({ communities: [community], parts: [{ variants: ['1'] }, { variants: ['2'] }] });
    const warnings = [];
    await previewBatch(file, { onWarning: (warning) => warnings.push(warning) });
    expect(warnings).toEqual([expect.stringContaining('tracker')]);
  });

  test('takes the shipped experiments', async () => {
    expect((await preview(join(root, 'runs/paper.json'))).length).toBe(27 * (12 + 2 * 10) * 3);
    for (const [name, runs] of Object.entries({ smoke: 24, 'no-guard': 360 }))
      expect(await preview(join(root, `runs/${name}.json`)), name).toHaveLength(runs);
    // Planning the sampled ones would replay the paper's largest networks.
    for (const name of readdirSync(join(root, 'runs')).filter((file) => /^[^.]+\.json$/.test(file)))
      await expect(readExperiment(join(root, 'runs', name)), name).resolves.toHaveProperty('description');
  });
});

test.for([false, 'all'])('workers read an unlimited capacity as the planner did, with sample %s', async (sample) => {
  const community = join(scratch(), 'unlimited.json');
  const users = [
    { id: 'ann', upload: 100, download: 'unlimited' },
    { id: 'bob', upload: 'unlimited', download: 30 },
    { id: 'cy', upload: 10, download: 'unlimited' },
  ];
  const torrents = ['bob', 'cy'].map((id) => ({ id: `for ${id}`, seeders: ['ann'], leechers: [id] }));
  writeFileSync(community, JSON.stringify({ users, torrents }));
  const { file, out } = writeExperiment({ communities: [community], variants: ['3'], sample });
  await runBatch(file, { out });
  const [{ key, status }] = storedResults(out);
  expect(status).toBe(sample ? 'estimated' : 'solved');
  if (!sample) expect(readFileSync(join(out, 'allocations', `${key}.csv`), 'utf8')).toMatch(/bob,30\n.*cy,70\n/);
});

describe('resuming', () => {
  test('makes only what is missing, new or damaged', async () => {
    const { file, out, rewrite } = writeExperiment({ variants: ['dual', '8'], repeats: 2 });
    expect(await runBatch(file, { out })).toMatchObject({ made: 4, counts: { solved: 2, unsupported: 2 } });
    const solved = storedResults(out).find(({ status }) => status === 'solved');
    expect(solved).toMatchObject({
      host: { cores: expect.any(Number) },
      measures: { levels: 3, error: expect.any(Number), checkedBy: 'max-flow' },
    });
    expect(solved.measures.peakBytes).toBeGreaterThan(6e7);
    if (process.platform === 'linux') expect(solved.measures.cpuSeconds).toBeGreaterThan(0.1);
    expect(readdirSync(join(out, 'runs'))).toEqual([]);
    expect((await runBatch(file, { out })).made).toBe(0);

    rewrite({ variants: ['dual'], repeats: 3 });
    expect(await runBatch(file, { out })).toMatchObject({ made: 1, counts: { total: 3, solved: 3 } });
    writeFileSync(join(out, 'results', `${solved.key}.json`), JSON.stringify(solved).slice(0, 99));
    expect((await cli(['status', out])).stdout).toMatch(/missing +1 +1 damaged/);
    const warnings = [];
    expect((await runBatch(file, { out, onWarning: (warning) => warnings.push(warning) })).made).toBe(1);
    expect(warnings).toEqual([expect.stringContaining(`${solved.key}.json is damaged`)]);

    writeFileSync(join(out, 'results', `${solved.key}.json`), JSON.stringify({ ...solved, version: 99 }));
    await expect(runBatch(file, { out })).rejects.toThrow('needs a newer fairswarm');
  });

  test.for([
    ['a case that is null', (plan) => ({ ...plan, cases: [null] })],
    ['a case without its settings', (plan) => ({ ...plan, cases: [{ ...plan.cases[0], info: undefined }] })],
    ['a design without calls', (plan) => ({ ...plan, cases: [{ ...plan.cases[0], design: {} }] })],
    ['no object', () => null],
  ])('a batch.json with %s is named as damaged, and mended by the next batch', async ([, damage]) => {
    const { file, out } = writeExperiment({ variants: ['8'] });
    await runBatch(file, { out });
    const plan = join(out, 'batch.json');
    writeFileSync(plan, JSON.stringify(damage(JSON.parse(readFileSync(plan, 'utf8')))));
    expect(() => batchStatus(out)).toThrow(/batch\.json: damaged \(.*\); running the batch again/);
    expect([(await runBatch(file, { out })).made, batchStatus(out).unsupported]).toEqual([0, 1]);
  });

  test('says what to do when files are asked for that were not kept', async () => {
    const { file, out, rewrite } = writeExperiment({});
    await runBatch(file, { out });
    rewrite({ keep: 'all' });
    const warnings = [];
    await runBatch(file, { out, onWarning: (warning) => warnings.push(warning) });
    expect(warnings).toEqual([expect.stringMatching(/files of 1 finished run were not kept.*a new --out/)]);
  });

  test('runs nothing twice when started twice', async () => {
    const { file, out } = writeExperiment({ repeats: 6 });
    const both = await Promise.all(
      [1, 2].map(async () => JSON.parse((await cli(['batch', file, '--out', out, '--jobs', '1', '--json'])).stdout)),
    );
    expect([both[0].made + both[1].made, both[0].counts.solved, both[1].counts.solved]).toEqual([6, 6, 6]);
  });

  test.for(['SIGINT', 'SIGTERM', 'SIGKILL'])('after %s, keeps what finished and leaves no process', async (signal) => {
    const folder = scratch();
    const solverConfig = faultySolvers(folder, {
      stalling: `case $PWD in *-2/*) [ -e "$HERE/go" ] || { echo $PPID >> "$HERE/pids"; ${HANG}; } ;; esac; real`,
    });
    const { file, out } = writeExperiment({ solvers: ['stalling'], solverConfig, repeats: 2 });
    const child = cli(['batch', file, '--out', out, '--jobs', '1']);
    await until(() => notedPids(folder).length === 3, 'the second run');
    expect(batchStatus(out)).toMatchObject({ solved: 1, running: 1 });
    const before = storedResults(out);
    child.kill(signal);
    await child;
    await until(() => !notedPids(folder).some(isRunning), 'the run and its solver to end');
    expect(batchStatus(out)).toMatchObject({ solved: 1, running: 0, missing: 1 });
    writeFileSync(join(folder, 'go'), '');
    expect(await runBatch(file, { out })).toMatchObject({ made: 1, counts: { solved: 2 } });
    expect(storedResults(out)).toContainEqual(before[0]);
  });
});

describe('faults', () => {
  test('each get their status, stop no other run, keep their files, and can be retried', async () => {
    const folder = scratch();
    const scripts = {
      hanging: HANG,
      crashing: '[ -e "$HERE/mended" ] || kill -SEGV $$; real',
      truncating: 'real; truncate -s -9 solution.txt',
      lying: "sed -i 's/^ RHS upload(ann) .*/ RHS upload(ann) 400/' model.mps; real",
      greedy: `'${process.execPath}' -e 'const held = Buffer.alloc(1e9, 1); setInterval(() => held, 1000)'`,
    };
    const parts = [
      { solvers: ['hanging'], timeLimit: 1 },
      { solvers: ['crashing', 'truncating', 'lying', 'greedy', 'highs-wasm'] },
    ];
    const { file, out } = writeExperiment({
      parts,
      objective: 'fair',
      memoryLimit: 600,
      solverConfig: faultySolvers(folder, scripts),
    });
    expect((await cli(['batch', file, '--out', out])).exitCode).toBe(1);
    const results = storedResults(out);
    expect(
      Object.fromEntries(results.map(({ solver, status, message = '' }) => [solver, `${status}: ${message}`])),
    ).toEqual({
      hanging: 'timeout: the time limit of 1 s was reached',
      crashing: expect.stringMatching(/^failed: .*SIGSEGV/),
      truncating: expect.stringMatching(/^failed: .*solution.txt is damaged: it is cut off/),
      lying: expect.stringMatching(/^wrong: Wrong \(feasible\)/),
      greedy: expect.stringMatching(/^out-of-memory: /),
      'highs-wasm': 'solved: ',
    });
    expect(notedPids(folder).map(isRunning)).toEqual([false, false]);
    expect(readdirSync(join(out, 'runs'))).toEqual(
      results.filter(({ status }) => status !== 'solved').map(({ key }) => key),
    );
    writeFileSync(join(folder, 'mended'), '');
    expect((await runBatch(file, { out })).made).toBe(0);
    expect(await runBatch(file, { out, retry: ['failed'] })).toMatchObject({
      made: 2,
      counts: { solved: 2, failed: 1 },
    });
  });

  test('a step 6 that crashes is stored with its cause and files, is shown, and can be retried', async () => {
    const folder = scratch();
    const crash = 'echo "Assertion failed: rows > 0"; kill -ABRT $$';
    const solverConfig = faultySolvers(folder, {
      crashing: `case $PWD in */002/select) [ -e "$HERE/mended" ] || { ${crash}; } ;; esac; real`,
    });
    const { file, out } = writeExperiment({ variants: ['3'], solvers: ['crashing'], solverConfig, objective: 'fair' });
    const cause = /step select of iteration 2 failed: it was ended by SIGABRT.*Assertion failed: rows > 0/;
    expect(await cli(['batch', file, '--out', out])).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining('1 of 1 run done: 1 failed'),
      stderr: expect.stringMatching(cause),
    });
    expect(storedResults(out)).toMatchObject([{ status: 'failed', failure: { iteration: 2, signal: 'SIGABRT' } }]);
    const [, , said, files] = (await cli(['status', out])).stdout
      .split('\n')
      .slice(-4)
      .map((line) => line.trim());
    expect([said, readdirSync(files)]).toEqual([expect.stringMatching(cause), expect.arrayContaining(['solver.log'])]);
    writeFileSync(join(folder, 'mended'), '');
    expect((await cli(['batch', file, '--out', out, '--retry-failed'])).stdout).toContain('1 solved (1 made now)');
  });

  test('a full disk stops the batch with a message, and is recorded against no run', async (context) => {
    // A small file system that only this test sees.
    const inPrivate = (script, ...args) =>
      execa('unshare', ['--map-root-user', '--mount', 'bash', '-c', script, 'bash', ...args], { reject: false });
    const folder = scratch();
    const disk = join(folder, 'disk');
    mkdirSync(disk);
    if ((await inPrivate('mount -t tmpfs none "$1"', disk)).failed)
      context.skip('this machine lets no test mount a file system of its own');
    const solverConfig = faultySolvers(folder, {
      filling: 'case $PWD in *-2/*) [ -e "$HERE/room" ] || cat /dev/zero > "$HERE/disk/filler" ;; esac; real',
    });
    const { file } = writeExperiment({ solvers: ['filling'], solverConfig, repeats: 2 });
    const script =
      'mount -t tmpfs -o size=1m none "$1/disk"; cd "$1"; shift; "$@"; echo "exit $?"; touch room; rm disk/filler; "$@"';
    const { stdout, stderr } = await inPrivate(
      script,
      folder,
      process.execPath,
      program,
      'batch',
      file,
      '--out',
      'disk/out',
      '--jobs',
      '1',
    );
    expect(stderr).toMatch(/disk\/out: the disk is full. Finished runs are kept/);
    expect(stdout).toMatch(/^exit 1\n2 of 2 runs done: 2 solved \(1 made now\)/);
    rmSync(disk, { recursive: true });
  });
});
