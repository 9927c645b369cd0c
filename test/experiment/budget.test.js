import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readExperiment } from '../../src/experiment/file.js';
import { previewBatch, runBatch } from '../../src/index.js';
import { storedResults, writeExperiment } from '../support/batches.js';
import { faultySolvers, HANG, isRunning, notedPids } from '../support/faults.js';
import { anyHighs, cli, needSolver, root, scratch, until } from '../support/tools.js';

const network = (users, torrents) => ({ kind: 'balanced', users, torrents });
const names = (runs) => runs.map(({ community, variant }) => `${community.users} ${variant}`).sort();

test('a budget makes the cheapest networks whole, also in shards, and starts none that does not fit', async (context) => {
  await needSolver(context, 'glpk');
  const communities = [network(500, 200), network(12, 3), network(8, 2)];
  const { file, out } = writeExperiment({ communities, variants: ['ref', '3'], solvers: ['glpk'] });
  const { runs } = await previewBatch(file, { budget: 600 });
  expect(names(runs.filter(({ action }) => action === 'later'))).toEqual(['500 3', '500 ref']);

  const order = [];
  const onProgress = ({ result }) => result && order.push(result.community.users);
  const { left } = await runBatch(file, { out, budget: 600, shard: { index: 1, count: 2 }, jobs: 1, onProgress });
  expect([order, left.next]).toMatchObject([[8, 12], { community: 'balanced-500-200-s1', isBegun: false }]);
  expect(await cli(['batch', file, '--out', out, '--budget', '10m', '--shard', '2/2'])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/no room for balanced-500-200-s1, which needs about .* All that is left takes about/),
  });
  expect(names(storedResults(out))).toEqual(['12 3', '12 ref', '8 3', '8 ref']);
});

test('work that outlasts its forecast is stopped with the budget, and the next batch goes on', async () => {
  const folder = scratch();
  const solverConfig = faultySolvers(folder, { slow: `[ -e "$HERE/go" ] || { ${HANG}; }; real` });
  const { file, out } = writeExperiment({ solvers: ['slow'], solverConfig });
  expect(await runBatch(file, { out, budget: 4 })).toMatchObject({
    made: 0,
    counts: { missing: 1, running: 0 },
    left: {},
  });
  await until(() => !notedPids(folder).some(isRunning), 'the solver to end');
  writeFileSync(join(folder, 'go'), '');
  const { made, left } = await runBatch(file, { out, budget: 3600 });
  expect([made, left]).toEqual([1, undefined]);
});

test.for(['10', '0m', '5 weeks', '-1h'])('--budget %s is refused', async (budget) => {
  const { exitCode, stderr } = await cli(['batch', 'any.json', '--out', scratch(), `--budget=${budget}`]);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('such as 90s, 10m, 8h')]);
});

test('groups are ordered apart, can be run alone, and may give each solver its own variants', async () => {
  const parts = [
    { group: 'dear', variants: ['3'] },
    { group: 'cheap', variants: { [anyHighs.name]: ['dual'], glpk: ['ref'] } },
  ];
  const { file } = writeExperiment({ communities: [network(300, 50)], parts });
  const actions = async (options) =>
    (await previewBatch(file, options)).runs.map(({ variant, action }) => `${variant} ${action}`).sort();
  expect(await actions({ budget: 60 })).toEqual(['3 later', 'dual run']);
  expect(await actions({ group: 'dear' })).toEqual(['3 run']);
  await expect(actions({ group: 'other' })).rejects.toThrow('its groups are "dear", "cheap"');
});

test('every solver can take its variants in each part of the published comparison', async (context) => {
  for (const solver of ['highs', 'cbc', 'scip']) await needSolver(context, solver);
  const experiment = await readExperiment(join(root, 'runs', 'comparison.json'));
  const parts = experiment.parts.map((part) => ({ ...part, communities: [network(100, 50)] }));
  const switches = [join(root, 'examples', 'switches', 'chains.js')];
  const { runs } = await previewBatch(writeExperiment({ variants: ['ref'], ...experiment, parts, switches }).file);
  expect(runs.filter(({ action }) => action !== 'run')).toEqual([]);
  expect(runs.length).toBeGreaterThan(0);
});

test('progress lines name the settings that tell runs apart, and no others', async () => {
  const solverOptions = { [anyHighs.name]: [{}, { solver: 'ipm' }] };
  const { file, out } = writeExperiment({ variants: ['8'], solverOptions, tau: [0.1, 0.2], epsilon: 1e-8 });
  const lines = [];
  await runBatch(file, { out, onProgress: ({ name }) => name && lines.push(name) });
  expect(lines.sort()).toEqual(
    ['solver=ipm, tau=0.1', 'solver=ipm, tau=0.2', 'tau=0.1', 'tau=0.2'].map(
      (settings) => `community, 8 on ${anyHighs.name} (${settings}), repeat 1`,
    ),
  );
});
