// No output harms an input, another output, or a file that fairswarm did not write.
import {
  closeSync,
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, test, vi } from 'vitest';
import { submitBatch } from '../../src/experiment/slurm/submit.js';
import {
  emit,
  emitSet,
  InputError,
  inspectPage,
  previewBatch,
  readCommunity,
  report,
  runBatch,
  solve,
} from '../../src/index.js';
import { installFromDebian } from '../../src/solvers/install/debian.js';
import { createEnvironment } from '../../src/solvers/install/conda.js';
import { cli, example, root, scratch } from '../support/tools.js';

const fixture = (path) => join(root, 'test', 'fixtures', path);
const community = await readCommunity(example);
const quick = { variant: 'dual', solver: 'glpk' };
const experiment = JSON.stringify({ communities: [example], variants: ['dual'], solvers: ['glpk'] });
const ownSwitch = readFileSync(join(root, 'examples/switches/tight-m.js'), 'utf8');
const mine = (...names) => Object.fromEntries(names.map((name) => [name, `my ${name}\n`]));

function put(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

function copyOf(path) {
  const folder = scratch();
  cpSync(fixture(path), folder, { recursive: true });
  return folder;
}

function contentsOf(folder) {
  const isFile = (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile();
  const names = readdirSync(folder, { recursive: true });
  return Object.fromEntries(names.map((name) => [name, isFile(name) && readFileSync(join(folder, name), 'utf8')]));
}

/** The call is refused as bad input, names the file, and leaves all of the folder as it was. */
async function expectRefusal(folder, name, call) {
  const before = contentsOf(folder);
  const error = await call().catch((thrown) => thrown);
  expect(error, name).toBeInstanceOf(InputError);
  expect(error.message).toContain(name);
  expect(contentsOf(folder)).toEqual(before);
}

test.for([
  ['exact m.csv --out m.csv', 'm.csv'],
  ['exact m.csv --transfers hard.csv', 'hard.csv'],
  ['exact m.csv --out new/../m.csv', 'new/../m.csv'],
  ['exact - --out m.csv', 'm.csv'],
  ['exact members.csv --users users.csv --out users.csv', 'users.csv'],
  ['exact m.csv --out r.csv --transfers to-r.csv', 'to-r.csv'],
  ['convert m.csv soft.csv', 'soft.csv'],
  ['convert members.csv --users users.csv users.csv', 'users.csv'],
  ['emit soft.csv --step level --format lp --out m.csv', 'm.csv'],
  ['emit members.csv --users users.csv --step level --out linked.lp', 'linked.legend.csv'],
  ['solve run/001/level/start.txt --solver glpk --out run --overwrite', 'start.txt'],
  ['generate --paper --out .', 'balanced-100-50-s1.json'],
  ['batch batch.json --out .', 'batch.json'],
  ['tune cbc --on batch.json --out batch.json', 'batch.json'],
])('%s is refused', async ([command, name]) => {
  const table = readFileSync(join(root, 'examples/community.csv'), 'utf8');
  const cwd = put(scratch(), {
    'm.csv': table,
    'members.csv': readFileSync(fixture('field/members.csv')),
    'users.csv': readFileSync(fixture('field/users.csv')),
    'batch.json': experiment,
    'run/legend.csv': 'kind,label,id\n',
    'run/001/level/start.txt': table,
    ...mine('balanced-100-50-s1.json'),
  });
  linkSync(join(cwd, 'm.csv'), join(cwd, 'hard.csv'));
  for (const [link, target] of Object.entries({
    'soft.csv': 'm.csv',
    'to-r.csv': 'r.csv',
    'linked.legend.csv': 'users.csv',
  }))
    symlinkSync(target, join(cwd, link));
  const before = contentsOf(cwd);
  const input = openSync(join(cwd, 'm.csv'));
  const { exitCode, stderr } = await cli(command.split(' '), { cwd, stdin: input });
  closeSync(input);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(`${name}: this `)]);
  expect(contentsOf(cwd)).toEqual(before);
});

test('emit replaces no switch, configuration or template, and of side files only its own', async () => {
  const folder = put(scratch(), {
    'own.js': ownSwitch,
    'config.json': '{}',
    'templates/model.lp.hbs': readFileSync(join(root, 'templates/model.lp.hbs')),
  });
  const at = (name) => join(folder, name);
  const settings = {
    step: 'level',
    switches: [at('own.js')],
    solverConfig: at('config.json'),
    templates: at('templates'),
  };
  for (const name of ['own.js', 'config.json', 'templates/model.lp.hbs'])
    await expectRefusal(folder, name, () => emit(community, { ...settings, format: 'lp', out: at(name) }));

  for (const [format, endings] of Object.entries({ lp: 'legend.csv', nl: 'nl row col', ampl: 'mod dat run' })) {
    const write = (step = 'level') => emit(community, { step, format, out: at('m') });
    for (const ending of endings.split(' ')) {
      put(folder, mine(`m.${ending}`));
      await expectRefusal(folder, `m.${ending}`, write);
      rmSync(at(`m.${ending}`));
    }
    expect(await write('select')).toEqual(await write());
    await write();
  }
  await expectRefusal(folder, 'config.json', () => emitSet(community, { format: 'lp', out: folder }));
});

test('a page replaces no file of its run', async () => {
  const run = copyOf('v3/inspect/glpk');
  symlinkSync('record.json', join(run, 'link.html'));
  for (const name of ['link.html', 'legend.csv', 'allocation.csv', '003/level/model.lp', 'switches/tight-m.js'])
    await expectRefusal(run, name, () => inspectPage(run, join(run, name)));
});

test('a folder with a legend.csv or a record.json is not yet a run', async () => {
  const out = put(scratch(), mine('legend.csv', 'record.json', '2024/notes.txt'));
  for (const overwrite of [false, true])
    await expectRefusal(out, 'is not a run', () => solve(community, { ...quick, out, overwrite }));
});

test.for(['v1/inspect/cbc', 'v1/inspect/scip', 'v3/inspect/glpk'])(
  "the run %s is replaced, and a user's files in it stay",
  async (path) => {
    const own = mine(
      '2024/notes.txt',
      '2025',
      '001/notes.txt',
      '001/level/notes.txt',
      'switches/idea.js',
      'report.html',
    );
    const out = put(copyOf(path), own);
    await solve(community, { ...quick, out, overwrite: true, keep: 'none' });
    const left = contentsOf(out);
    expect(left).toMatchObject(own);
    expect(
      Object.keys(left)
        .filter((name) => left[name] && !own[name])
        .sort(),
    ).toEqual(['allocation.csv', 'legend.csv', 'record.json']);
    expect(existsSync(join(out, '003'))).toBe(false);
  },
);

test("a run replaces neither a user's file of one of its names, nor the switch that it reads", async () => {
  const out = copyOf('v3/inspect/glpk');
  const again = (options) => () => solve(community, { ...quick, out, overwrite: true, ...options });
  await expectRefusal(out, 'tight-m.js', again({ switches: [join(out, 'switches/tight-m.js')] }));
  put(out, mine('switches/tight-m.js'));
  const switches = [join(root, 'examples/switches/tight-m.js')];
  await expectRefusal(out, 'tight-m.js', again({ variant: '3+tight-m', switches }));
  put(out, mine('allocation.csv'));
  await expectRefusal(out, 'allocation.csv', again());
  put(out, mine('report.html'));
  await expectRefusal(out, 'report.html', () => report(out));
});

test('a batch replaces no experiment, community or foreign file, here, on Slurm or in a dry run', async () => {
  const folder = put(scratch(), {
    'e.json': experiment,
    'own/batch.json': experiment,
    'reads.json': JSON.stringify({ ...JSON.parse(experiment), communities: ['community/batch.json'] }),
    'community/batch.json': readFileSync(example),
    'archive/results.jsonl': "{'my': 'results'}",
  });
  const at = (name) => join(folder, name);
  symlinkSync('new', at('link'));
  const prepare = (file, options) => submitBatch(file, { ...options, submit: false });
  for (const start of [runBatch, previewBatch, prepare]) {
    for (const [name, file, out, archive] of [
      ['also the input', 'own/batch.json', 'own'],
      ['also the input', 'reads.json', 'community'],
      ['own/batch.json', 'e.json', 'own'],
      ['results.jsonl', 'e.json', 'new', at('archive')],
      ['link', 'e.json', 'new', at('link')],
    ])
      await expectRefusal(folder, name, () => start(at(file), { out: at(out), archive }));
  }
  await runBatch(at('e.json'), { out: folder });
  expect(readFileSync(at('e.json'), 'utf8')).toBe(experiment);
  for (const release of ['v1', 'v2', 'v3']) {
    const out = copyOf(`${release}/batch`);
    rmSync(join(out, 'communities'), { recursive: true });
    expect((await previewBatch(at('e.json'), { out })).runs).toHaveLength(1);
  }
});

test('a report replaces no foreign file, and its own again', async () => {
  const [batch, first] = [fixture('v1/batch'), scratch()];
  await report(batch, { out: first });
  const written = contentsOf(first);
  const figure = Object.keys(written).find((name) => name.startsWith('figures/'));
  for (const name of [...Object.keys(written).filter((each) => /^\w+\.\w+$/.test(each)), figure]) {
    const out = put(scratch(), mine(name));
    await expectRefusal(out, name, () => report(batch, { out }));
  }
  await report(batch, { out: put(first, { 'figures/99-my-copy.svg': written[figure] }) });
  rmSync(join(first, 'report.html'));
  await report(batch, { out: first });
  expect(contentsOf(first)).toEqual({ ...written, 'figures/99-my-copy.svg': written[figure] });
});

test.for(['v1', 'v2', 'v3'])("the report of %s is replaced, and a user's figures stay", async (release) => {
  const out = scratch();
  await execa('tar', ['xzf', fixture(`${release}/report.tar.gz`)], { cwd: out });
  const vega = readFileSync(join(out, 'figures', readdirSync(join(out, 'figures'))[0]), 'utf8');
  const own = { ...mine('figures/1-architecture.svg'), 'figures/20-my-chart.svg': vega.replace('white', 'ivory') };
  await report(fixture('v1/batch'), { out: put(out, own) });
  const left = contentsOf(out);
  expect(left).toMatchObject(own);
  const unmarked = Object.keys(left).filter((name) => name.endsWith('.svg') && !left[name].includes('<!-- fairswarm'));
  expect(unmarked.sort()).toEqual(Object.keys(own));
});

test("an installation replaces no folder of the user's", async () => {
  for (const name of ['bin', 'lib']) {
    const cache = put(scratch(), mine(`solvers/${name}/libmine.so`));
    vi.stubEnv('FAIRSWARM_CACHE', cache);
    await expectRefusal(cache, 'libmine.so', () => installFromDebian()).finally(vi.unstubAllEnvs);
    await expectRefusal(cache, name, () => createEnvironment({ target: join(cache, 'solvers', name), packages: [] }));
  }
});
