// What inspect makes of runs that are incomplete, pruned, damaged or kept by a batch.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspect, runBatch } from '../../src/index.js';
import { writeExperiment } from '../support/batches.js';
import { caseFile, readCase } from '../support/cases.js';
import { faultySolvers, HANG } from '../support/faults.js';
import { exampleCommunity, keptRun } from '../support/runs.js';
import { cli, needSolver, scratch } from '../support/tools.js';

const whoOf = ({ iterations }) =>
  iterations.map(({ sessions }) => sessions.map((s) => `${s.torrent} ${s.user}`).sort());
const EXAMPLE = [['film cy'], ['book ann'], ['film bob']];

test('the command lists the iterations, and prints a step as text or JSON', async (context) => {
  const { folder } = await keptRun(context, exampleCommunity);
  expect((await cli(['inspect', folder])).stdout).toMatch(
    /^1 +200 +1 +presolve +\S+ s +\(film,cy\)\n2 +300 +1 +MIP +\S+ s +\S+ s +\(book,ann\)$/m,
  );
  const step = ['inspect', folder, '--iteration', '2', '--step', 'level'];
  expect((await cli(step)).stdout).toMatch(
    /^Tight rows .*\nupload\(bob\) +300 +0 +1 [^]*^Rows with slack[^]*^Columns/m,
  );
  const { columns, rows } = JSON.parse((await cli([...step, '--json'])).stdout);
  expect(columns).toContainEqual({ name: 'y(bob,film,cy)', value: 0 });
  expect(rows.find(({ name }) => name === 'upload(bob)')).toMatchObject({ activity: 300, slack: 0, dual: 1 });
  expect(whoOf(await inspect(folder, { user: 'ann' }))).toEqual([['book ann']]);
  const refused = await cli(['inspect', folder, '--iteration', '4']);
  expect(refused).toMatchObject({
    exitCode: 2,
    stderr: `error: ${folder}: there is no iteration 4; the run has 3 iterations`,
  });
});

test('long families and rows are folded unless all is asked for', async (context) => {
  const { folder } = await keptRun(context, readCase('overdemand-20-10-s1'), { variant: 'dual', flows: 'edges' });
  const [folded, all] = await Promise.all(
    [[], ['--all']].map((more) => cli(['inspect', folder, '--step', 'level', ...more])),
  );
  const { columns } = await inspect(folder, { step: 'level' });
  const flows = columns.filter(({ name }) => name.startsWith('y(')).length;
  expect(folded.stdout).toContain(`… ${flows - 8} more y`);
  expect([all.stdout.match(/^y\(/gm).length, all.stdout.includes(' more')]).toEqual([flows, false]);
});

test('what a run does not have is refused with the reason', async (context) => {
  const { folder } = await keptRun(context, exampleCommunity);
  const refusals = [
    [
      { iteration: 1, step: 'select' },
      'iteration 1 has no step select, since presolve fixed its sessions; it has level',
    ],
    [{ iteration: 2, step: 'level', call: 2 }, 'there is no call 2: step level of iteration 2 has 1'],
    [{ user: 'anne' }, 'this run has no user "anne" (did you mean "ann"?)'],
    [{ step: 'levels' }, 'step'],
    [{ call: 1 }, '--call needs --step'],
  ];
  for (const [options, message] of refusals) await expect(inspect(folder, options)).rejects.toThrow(message);
  await expect(inspect(join(folder, 'none'))).rejects.toThrow('no such folder');
  await expect(inspect(join(folder, 'legend.csv'))).rejects.toThrow('this is a file');
  await expect(inspect(join(folder, '..'))).rejects.toThrow(`this folder holds 1 run; name one, such as ${folder}`);
});

test.for([
  ['last', 'those of iteration 3 only'],
  ['none', 'no model files'],
])('with keep %s the list is whole, and a step says that its files are gone', async ([keep, has], context) => {
  const { folder } = await keptRun(context, exampleCommunity, { keep });
  expect(whoOf(await inspect(folder))).toEqual(EXAMPLE);
  expect(whoOf(await inspect(folder, { iteration: 2 }))).toEqual([EXAMPLE[1]]);
  await expect(inspect(folder, { iteration: 2, step: 'level' })).rejects.toThrow(
    `the files of step level of iteration 2 were not kept. The folder has ${has};`,
  );
});

test('iterations that share a level are told apart by their models, or are said to be uncertain', async (context) => {
  // Presolve fixes Bob at 100, and only the next iteration finds Cy, whose uploader has no more.
  const users = [
    ['ann', 900, 1],
    ['bob', 0, 100],
    ['cy', 0, 900],
    ['di', 100, 1],
  ];
  const community = {
    users: users.map(([id, upload, download]) => ({ id, upload, download })),
    torrents: [
      { id: 'a', seeders: ['ann'], leechers: ['bob'] },
      { id: 'b', seeders: ['di'], leechers: ['cy'] },
    ],
  };
  const kept = async (keep) => inspect((await keptRun(context, community, { keep, objective: 'fair' })).folder);
  for (const keep of ['all', 'last']) expect(whoOf(await kept(keep)), keep).toEqual([['a bob'], ['b cy']]);
  const { iterations } = await kept('none');
  expect(iterations.map(({ uncertain, sessions }) => [uncertain, sessions.length])).toEqual([
    [true, 2],
    [true, 2],
  ]);
});

test('both passes of variant dual name their own sessions and rates', async (context) => {
  const { folder } = await keptRun(context, readCase('floor-changes-answer'), { variant: 'dual' });
  const { iterations } = await inspect(folder);
  const ratesOf = (discarded) =>
    iterations
      .filter((ended) => Boolean(ended.discarded) === discarded)
      .flatMap(({ sessions }) => sessions.map(({ torrent, user, rate }) => `${torrent} ${user} ${Math.round(rate)}`))
      .sort();
  expect(ratesOf(true)).toEqual(['t1 a 10', 't2 a 10', 't2 b 10', 't3 c 1']);
  expect(ratesOf(false)).toEqual(['t1 a 19', 't2 a 1', 't2 b 19', 't3 c 1']);
});

test.for([
  ['failed', 'exit 3', {}],
  ['timeout', HANG, { stepTimeLimit: 5 }],
])(
  'a run that ended as %s shows what it fixed, and the last model without values',
  async ([status, fault, limits], context) => {
    const solverConfig = faultySolvers(scratch(), { flaky: `case "$PWD" in */002/level*) ${fault};; *) real;; esac` });
    const options = { solver: 'flaky', solverConfig, objective: 'fair', variant: '11+mccormick', ...limits };
    const { folder } = await keptRun(context, exampleCommunity, options);
    const run = await inspect(folder);
    expect([run.status, whoOf(run)]).toEqual([status, [['film cy']]]);
    const step = await inspect(folder, { iteration: 2, step: 'level' });
    expect(step.columns).toContainEqual({ name: 'z' });
    expect(step.rows).toContainEqual({ name: 'fixed(film,cy)', terms: 'f(film,cy)', sense: '=', rhs: 200 });
    expect(step.notes.join(' ')).toMatch(/The call ended as (error|time-limit).*There are no values/);
    expect((await cli(['inspect', folder])).stdout).toContain(`The run ended as ${status}`);
  },
);

test('a run that was killed before its record shows its calls and models, in the right unit', async (context) => {
  const { folder } = await keptRun(context, readCase('large-units'), { variant: 'dual', also: ['mps', 'nl'] });
  const { columns, rows } = await inspect(folder, { iteration: 2, step: 'level' });
  const { calls } = await inspect(folder);
  rmSync(join(folder, 'record.json'));
  const run = await inspect(folder);
  expect(run).toMatchObject({ status: 'unrecorded', variant: 'dual', flows: 'swarms', iterations: [] });
  expect(run.calls.map((call) => call.folder).sort()).toEqual(calls.map((call) => call.folder).sort());
  expect(await inspect(folder, { iteration: 2, step: 'level' })).toMatchObject({ status: 'optimal', columns, rows });
  expect((await cli(['inspect', folder])).stdout).toContain('Only the calls are known');
});

test('damaged files are named, and spoil nothing else', async (context) => {
  const { folder } = await keptRun(context, exampleCommunity);
  const cut = (file) => writeFileSync(join(folder, file), readFileSync(join(folder, file)).subarray(0, -20));
  cut('002/select/solution.txt');
  expect((await inspect(folder, { step: 'select' })).notes[0]).toContain('solution.txt is damaged: it is cut off');
  cut('002/level/model.lp');
  await expect(inspect(folder, { iteration: 2, step: 'level' })).rejects.toThrow('it was changed after the run');
  rmSync(join(folder, '002/level/model.lp.sha256'));
  await expect(inspect(folder, { iteration: 2, step: 'level' })).rejects.toThrow(/002.level.model\.lp: line \d+: /);
  expect((await inspect(folder, { iteration: 2, step: 'confirm' })).objectiveValue).toBeCloseTo(0, 6);
  expect(whoOf(await inspect(folder))).toEqual(EXAMPLE);
  cut('record.json');
  await expect(inspect(folder)).rejects.toThrow('record.json: damaged');
});

test("a batch's runs show the same, however their rows and columns were shuffled", async (context) => {
  const solvers = ['glpk', 'cbc'];
  for (const solver of solvers) await needSolver(context, solver);
  const { file, out } = writeExperiment({
    ...{ communities: [caseFile('water-filling')], variants: ['3'], solvers },
    ...{ repeats: 2, shuffle: true, keep: 'all' },
  });
  await runBatch(file, { out });
  await expect(inspect(out)).rejects.toThrow('this folder holds 4 runs; name one');
  const seen = async (folder) => {
    const { columns, outcome } = await inspect(folder, { step: 'select' });
    const binaries = columns.flatMap(({ name, value }) => (name.startsWith('x(') ? `${name} ${value}` : []));
    const { rows } = await inspect(folder, { step: 'level' });
    const duals = rows.reduce((sum, { name, dual }) => sum + (name.startsWith('level(') ? dual : 0), 0);
    expect([duals, rows.filter(({ slack }) => slack < 0)]).toEqual([expect.closeTo(-1, 6), []]);
    const causes = outcome.holds.map(({ cause }) => cause);
    return {
      order: String(rows.map(({ name }) => name)),
      facts: [whoOf(await inspect(folder)), binaries.sort(), causes],
    };
  };
  const plain = await seen((await keptRun(context, readCase('water-filling'), { variant: '3' })).folder);
  const runs = await Promise.all(readdirSync(join(out, 'runs')).map((key) => seen(join(out, 'runs', key))));
  for (const { facts } of runs) expect(facts).toEqual(plain.facts);
  expect(runs.some(({ order }) => order !== plain.order)).toBe(true);
});
