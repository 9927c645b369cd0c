// Methods and flow models: ours, the example's, and users' own.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { buildGraph } from '../../src/community/graph.js';
import { planExperiment } from '../../src/experiment/plan.js';
import { emit, inspect, inspectPage, report, runBatch, solve, solveModel } from '../../src/index.js';
import { readSwitches } from '../../src/run/own-switches.js';
import { completeChoices, problemOf } from '../../src/run/settings.js';
import { writeModule } from '../run/switch-files.js';
import { storedResults, writeExperiment } from '../support/batches.js';
import { errorOf, expectedOf, readCase } from '../support/cases.js';
import { mixed } from '../support/models.js';
import { exampleCommunity, keptRun } from '../support/runs.js';
import { needSolver, root, scratch } from '../support/tools.js';

const chains = { flows: 'chains', switches: [join(root, 'examples', 'switches', 'chains.js')] };
const method = (body, keys = '') =>
  writeModule(
    `export default { kind: 'method', name: 'mine', description: 'A trial', ${keys} *run(loop) {\n${body} } };`,
  );
const flowModel = (body) =>
  writeModule(`export default { kind: 'flows', name: 'mine', description: 'A trial', build(flows) {
    const [s] = flows.torrents[0].sessions;
    const [q, row] = [flows.columns({ name: 'q', uploads: true }), flows.rows({ name: 'row', sense: '=' })];
    const all = () => flows.torrents.flatMap((t) => t.sessions).forEach((s) => row(s, [[1, flows.f(s)]]));
    ${body} } };`);
const PAPER = 'while (loop.free.length > 0) { yield* loop.level(); yield* loop.fix(yield* loop.select()); }';

// `npm run matrix` has every case on every solver.
describe.for([
  ['saturation', { variant: 'saturation' }],
  ['3 on chains', { variant: '3', ...chains }],
])('%s', ([, options]) => {
  test.for([
    ['floor-changes-answer', 'highs'],
    ['no-self-upload', 'scip'],
    ['explicit-links', 'cbc'],
    ['nobody-to-upload', 'highs'],
    ['water-filling', 'cbc'],
  ])('is right on %s with %s', async ([name, solver], context) => {
    for (const objective of ['paper', 'fair']) {
      const record = await keptRun(context, readCase(name), { ...options, solver, objective, keep: 'none' });
      expect(record.status, record.message).toBe('solved');
      expect(errorOf(readCase(name), record.allocation, expectedOf(name, objective))).toBeLessThanOrEqual(1);
    }
  });

  test('is inspected as the paper is', async (context) => {
    const [ours, papers] = [await keptRun(context, mixed, options), await keptRun(context, mixed, { variant: '3' })];
    for (const { iteration } of papers.iterations) {
      const holds = async ({ folder }) => (await inspect(folder, { iteration })).iterations[0].holds;
      expect(await holds(ours)).toEqual(await holds(papers));
    }
    await inspectPage(ours.folder, join(scratch(), 'steps.html'));
    for (const { step, iteration } of ours.steps.slice(0, 5))
      expect((await inspect(ours.folder, { step, iteration })).objectiveValue).toBeGreaterThanOrEqual(0);
  });
});

test('saturation needs an LP for each stuck session, and none for one that another LP lifts', async (context) => {
  const { totals, steps, allocation, iterations } = await keptRun(context, mixed, { variant: 'saturation' });
  const probes = steps.filter(({ step }) => step === 'probe');
  expect([totals.mipCalls, totals.guardSeconds]).toEqual([0, 0]);
  expect(probes.length).toBeGreaterThanOrEqual(allocation.length);
  const everyFreeSession = iterations.reduce((total, { fixed }, k) => total + fixed * (k + 1), 0);
  expect(probes.length).toBeLessThan(everyFreeSession);
});

test('the rows of chains are a pure network', async () => {
  const choices = completeChoices(chains, await readSwitches(chains.switches));
  const { rows, uploadRows, downloadRows } = (await problemOf(buildGraph(mixed), choices, '')).flowBlocks();
  const entries = new Map();
  for (const block of [...rows, uploadRows, downloadRows])
    block.column.forEach((column, k) => {
      // A capacity row is the node that an upload leaves, or that a rate enters.
      const value = block === uploadRows ? -block.value[k] : block.value[k];
      entries.set(column, [...(entries.get(column) ?? []), value]);
    });
  expect(new Set([...entries.values()].map((values) => values.toSorted().join()))).toEqual(new Set(['-1,1']));
});

test.for(['lp', 'mps', 'nl'])('step 6 on chains has its optimum as %s', async (format, context) => {
  await needSolver(context, 'cbc');
  const out = join(scratch(), `model.${format}`);
  await emit(mixed, { ...chains, variant: '3', step: 'select', iteration: 2, format, out });
  expect(await solveModel(out, { solver: 'cbc' })).toMatchObject({ status: 'optimal', objective: 3 });
});

test('AMPL refuses a flow model, and a model of a method, by name', async (context) => {
  const out = join(scratch(), 'model');
  await expect(emit(mixed, { ...chains, step: 'level', format: 'ampl', out })).rejects.toThrow(
    /flow model "chains": it has no AMPL/,
  );
  await expect(keptRun(context, mixed, { variant: 'saturation', also: ['ampl'] })).rejects.toThrow(
    /method "saturation": .* no AMPL/,
  );
});

test('a method takes only the switches that it names, and a flow model must be loaded', async () => {
  await expect(solve(mixed, { variant: 'saturation+mccormick' })).rejects.toThrow(
    'saturation takes no switch but bound, basis',
  );
  await expect(solve(mixed, { flows: 'chains' })).rejects.toThrow(/unknown flow model "chains".*--switches/);
});

test('a method may do without step 4, and is checked like any other', async (context) => {
  const greedy = method(`const most = yield* loop.probe((step) => step.changeColumns({ name: 'f', cost: 1 }));
    yield* loop.fix(loop.free, (s) => most.value('f', s) / 2);`);
  const record = await keptRun(context, mixed, { variant: 'mine', switches: [greedy], objective: 'fair' });
  expect([record.status, record.check.feasible, record.steps.map(({ step }) => step)]).toEqual([
    'wrong',
    true,
    ['probe'],
  ]);
});

test.for([
  ['throws', 'throw new Error("no luck");', /method "mine": in run\(\): line 2: no luck/],
  ['ends early', 'yield* loop.level();', /ended with 3 free sessions/],
  ['yields without a star', 'yield loop.level();', /yield\*, not yield/],
  ['forgets to wait for fix', 'for (;;) { yield* loop.level(); loop.fix(loop.free); }', /ends with yield\* loop.fix/],
  ['fixes before a level', 'yield* loop.fix(loop.free);', /needs this iteration's yield\* loop.level/],
  ['fixes no sessions but users', 'yield* loop.level(); yield* loop.fix(loop.users);', /only free sessions/],
  ['selects without saying so', PAPER, /needs 'select' in the method's takes/],
  ['exits in a probe', 'yield* loop.probe(() => process.exit());', /in probe\(\): .*process.exit/],
])('a method that %s is named', async ([, body, message], context) => {
  await expect(keptRun(context, exampleCommunity, { variant: 'mine', switches: [method(body)] })).rejects.toThrow(
    message,
  );
});

test('a method that is no generator is refused', async () => {
  const file = writeModule(`export default { kind: 'method', name: 'mine', description: 'A trial', async run() {} };`);
  await expect(readSwitches([file])).rejects.toThrow(/method "mine".*run: expected a generator/s);
});

test.for([
  ['leaves a rate out', '', /a column f stands in none of its rows/],
  ['names two columns alike', 'all(); row(s.torrent, []); q(s); q(s);', /two of q have the same name/],
  ['mixes kinds of item', 'q(s); q(s.user);', /same kinds of item/],
  ['repeats a term', 'row(s, [[1, flows.f(s)], [1, flows.f(s)]]);', /twice in a row/],
  ['gives no column', 'row(s, [[1, s]]);', /a term is \[coefficient, column\]/],
  ['takes a name of the steps', 'flows.columns({ name: "z" });', /z is already in use/],
])('a flow model that %s is named', async ([, body, message]) => {
  const options = {
    flows: 'mine',
    switches: [flowModel(body)],
    step: 'min-rate',
    format: 'lp',
    out: join(scratch(), 'a.lp'),
  };
  await expect(emit(mixed, options)).rejects.toThrow(new RegExp(`flow model "mine".*${message.source}`));
});

test.for([
  ['method', () => ({ variant: 'mine', switches: [method('for (;;);')] })],
  ['flow model', () => ({ flows: 'mine', switches: [flowModel('for (;;);')] })],
])('the time limit stops a %s that loops', async ([kind, optionsOf], context) => {
  await needSolver(context, 'glpk');
  const options = { ...optionsOf(), solver: 'glpk', timeLimit: 3, out: scratch() };
  // The limit is enforced by a signal, which must not reach the test runner.
  const script = `const { solve } = await import(${JSON.stringify(join(root, 'dist/lib/index.js'))});
    console.log((await solve(${JSON.stringify(mixed)}, ${JSON.stringify(options)})).message);`;
  const { stdout } = await execa(process.execPath, ['--input-type=module', '-e', script]);
  expect(stdout).toContain(`the time limit was reached in the ${kind} "mine"`);
});

test('a replayable method is sampled, and one that only claims to be is refused', async (context) => {
  await needSolver(context, 'glpk');
  const keys = "replayable: true, takes: ['select'],";
  const statusOf = async (body) => {
    const switches = [method(body, keys)];
    const { file, out } = writeExperiment({ switches, variants: ['mine+mccormick'], solvers: ['glpk'], sample: 2 });
    await runBatch(file, { out, jobs: 1 });
    return storedResults(out).map(({ status, message }) => message ?? status);
  };
  expect(await statusOf(PAPER)).toEqual(['estimated']);
  expect(await statusOf('yield* loop.level(); yield* loop.confirm(loop.free);')).toEqual([
    expect.stringContaining('marked as replayable'),
  ]);
});

test("a flow model's text is part of the key of its runs and calls", async () => {
  const text = readFileSync(chains.switches[0], 'utf8');
  const module = writeModule(text);
  const { file } = writeExperiment({ ...chains, switches: [module], variants: ['3'], sample: 1 });
  const hashes = async () =>
    (await planExperiment(file)).plan.cases.flatMap(({ hash, design }) => [
      hash,
      ...design.calls.map((call) => call.hash),
    ]);
  const before = await hashes();
  writeFileSync(module, `${text}// Edited.`);
  expect((await hashes()).filter((hash) => before.includes(hash))).toEqual([]);
});

test('a report compares saturation with ref, and chains with both flow models', async (context) => {
  await needSolver(context, 'glpk');
  const { file, out } = writeExperiment({
    switches: chains.switches,
    solvers: ['glpk'],
    parts: [{ variants: ['ref', 'saturation'] }, { variants: ['3'], flows: ['edges', 'swarms', 'chains'] }],
  });
  await runBatch(file, { out, jobs: 1 });
  await report(out);
  const rows = (name) => parse(readFileSync(join(out, name)), { columns: true, bom: true });
  const pairs = rows('comparisons.csv').filter(({ factor }) => factor === 'flows');
  expect(pairs.map((row) => [row.this, row.other].sort().join()).sort()).toEqual([
    'chains,edges',
    'chains,swarms',
    'edges,swarms',
  ]);
  expect(JSON.stringify(rows('effects.csv'))).toContain('saturation');
});
