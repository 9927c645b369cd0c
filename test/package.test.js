import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Ajv from 'ajv';
import { execa } from 'execa';
import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import { schemas } from '../scripts/schemas.js';
import { writeExperiment } from './support/batches.js';
import { lacking, needProgram, root, scratch } from './support/tools.js';

const TYPED_SWITCH = `import type { Switch } from 'fairswarm';
const enough: Switch = {
  name: 'enough',
  description: 'At least one session is stuck',
  select(step) {
    const terms = () => step.free.map((s) => [1, step.columns.x(s)] as const);
    step.addRows({ name: 'some_stuck', terms, sense: '<=', rhs: step.free.length - 1 });
    // @ts-expect-error: a number names no column
    if (step.free.length < 0) step.columns.x(0);
  },
};
export default enough;`;

// The machine's extra certificates may be what leads to its registries.
const online = { NODE_EXTRA_CA_CERTS: process.env.REGISTRY_CERTIFICATES };

/** The checkout as a new clone has it. Building in the checkout itself would disturb the other tests. */
async function newClone(git) {
  const clone = scratch();
  const { stdout: files } = await execa(git, ['ls-files', '--cached', '--others', '--exclude-standard'], { cwd: root });
  for (const file of files.split('\n').filter((name) => existsSync(join(root, name))))
    cpSync(join(root, file), join(clone, file));
  return clone;
}

/** The command that npm has installed in `project` solves the packaged example from another folder. */
async function expectSolving(project) {
  const elsewhere = scratch();
  const installed = (...args) =>
    execa(join(project, 'node_modules/.bin/fairswarm'), args, { cwd: elsewhere, env: { FAIRSWARM_SOLVERS: '' } });
  const example = join(project, 'node_modules/fairswarm/examples/community.csv');
  expect((await installed('solve', example, '--solver', 'highs-wasm', '--out', 'run')).stdout).toMatch(/^solved/);
  return { installed, example, elsewhere };
}

/** The library, its types, a typed switch and a report work there too. */
async function expectUsable(project) {
  const { installed, example, elsewhere } = await expectSolving(project);
  await execa('npm', ['pkg', 'set', 'type=module'], { cwd: project });
  const script = `import { exact, readCommunity, type Allocation } from 'fairswarm';
    const rates: Allocation = exact(await readCommunity(${JSON.stringify(example)})).allocation;
    console.log(rates.map(({ rate }) => rate).join());`;
  writeFileSync(join(project, 'use.ts'), script);
  writeFileSync(join(project, 'enough.ts'), TYPED_SWITCH);
  await execa(
    join(root, 'node_modules/.bin/tsc'),
    ['--strict', '--module', 'nodenext', '--target', 'es2022', 'use.ts', 'enough.ts'],
    { cwd: project },
  );
  expect((await execa(process.execPath, ['use.js'], { cwd: project })).stdout).toBe('800,200,300');

  const experiment = { communities: [example], variants: ['3', '3+enough'], solvers: ['highs-wasm'] };
  writeFileSync(join(project, 'trial.json'), JSON.stringify({ ...experiment, switches: ['enough.js'] }));
  await installed('batch', join(project, 'trial.json'), '--out', 'trial');
  await installed('report', 'trial');
  expect(readFileSync(join(elsewhere, 'trial/effects.csv'), 'utf8')).toMatch(/\benough\b/);
}

test('installed from a git URL, it works from any folder', { timeout: 600_000 }, async (context) => {
  if (!process.env.CI && !process.env.FAIRSWARM_REQUIRE_TOOLS)
    context.skip('it needs the npm registry; .ci/run runs it');
  const git = needProgram(context, 'git');
  const [clone, project] = [await newClone(git), scratch()];
  for (const args of [
    ['init'],
    ['add', '.'],
    ['-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-m', 'copy'],
  ])
    await execa(git, args, { cwd: clone });
  writeFileSync(join(project, 'package.json'), '{}');
  await execa('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', `git+${pathToFileURL(clone)}`], {
    cwd: project,
    env: online,
  });
  await expectSolving(project);
});

test(
  'the tarball that install.sh installs works, also with an empty PATH and no network',
  { timeout: 600_000 },
  async (context) => {
    if (!process.env.FAIRSWARM_REQUIRE_TOOLS)
      context.skip('it needs the npm registry and conda-forge; .ci/run runs it');
    const [git, unshare] = ['git', 'unshare', 'micromamba'].map((name) => needProgram(context, name));
    const offline = ['--net', '--map-root-user'];
    if ((await execa(unshare, [...offline, 'true'], { reject: false })).failed)
      lacking(context, 'no network namespace can be made');
    const prefix = join(scratch(), 'fairswarm');
    const clone = await newClone(git);
    // Installing the build's dependencies once more would take most of the time.
    symlinkSync(join(root, 'node_modules'), join(clone, 'node_modules'));
    await execa('sh', ['examples/clusters/install.sh', prefix], { cwd: clone, env: online });
    await expectUsable(join(prefix, 'app'));

    const cwd = dirname(writeExperiment({ variants: ['ref'], solvers: ['highs', 'cbc', 'scip'] }).file);
    const onNode = (...args) =>
      execa(unshare, [...offline, join(prefix, 'bin/fairswarm'), ...args], {
        cwd,
        extendEnv: false,
        env: { PATH: '', HOME: cwd },
      });
    expect(JSON.parse((await onNode('batch', 'experiment.json', '--out', 'out', '--json')).stdout).counts.solved).toBe(
      3,
    );
    const plan = readFileSync(join(cwd, 'out/batch.json'), 'utf8');
    for (const name of ['highs', 'cbc', 'scip']) expect(plan).toMatch(new RegExp(`"${prefix}/[^"]*/${name}"`));
    await onNode('report', 'out');
  },
);

test('the JSON Schemas are up to date, take the shipped files and refuse what the readers refuse', () => {
  const samples = ['examples/community.json', 'runs/paper.json', 'solvers.config.json'].map((file) =>
    JSON.parse(readFileSync(join(root, file), 'utf8')),
  );
  // A community may have keys of its own.
  const faults = [{ users: 1 }, { misspelt: 1 }, { misspelt: 1 }];
  schemas.forEach(({ file, text }, i) => {
    expect(readFileSync(file, 'utf8'), 'run `npm run schemas`').toBe(text);
    const valid = new Ajv({ strict: false }).compile(JSON.parse(text));
    expect([valid(samples[i]), valid({ ...samples[i], ...faults[i] })], file).toEqual([true, false]);
  });
});

test('the linter holds the order of the layers', async () => {
  const eslint = new ESLint({ cwd: root });
  const complaints = async (file, code) =>
    (await eslint.lintText(code, { filePath: join(root, 'src', file) }))[0].errorCount;
  expect(await complaints('exact/x.js', "import '../community/graph.js';")).toBe(0);
  expect(await complaints('exact/x.js', "import '../formulation/steps.js';")).toBe(1);
  expect(await complaints('formats/x.js', "await import('../cli/main.js');")).toBe(1);
});
