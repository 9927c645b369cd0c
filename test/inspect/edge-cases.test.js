// Rare ends of solve-model, what a published page gives away, and runs of other methods and flow models.
import { appendFileSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { inspect, inspectPage, solveModel } from '../../src/index.js';
import { inspectionText } from '../../src/report/inspect/text.js';
import { wrappedSolver } from '../support/faults.js';
import { exampleCommunity, keptRun } from '../support/runs.js';
import { cli, needSolver, root, scratch } from '../support/tools.js';

function saved(content) {
  const file = join(scratch(), 'model');
  writeFileSync(file, content);
  return file;
}

async function pageOf(folder) {
  const { file, notes } = await inspectPage(folder, join(scratch(), 'page.html'));
  const html = readFileSync(file, 'utf8');
  return { html, notes, data: JSON.parse(/id="data"[^>]*>(.*)<\/script>/.exec(html)[1]) };
}

test.for([
  ['windows-1251', 'д'],
  ['iso-8859-7', 'δ'],
])('solve-model --encoding %s reads the byte E4 as %s', async ([encoding, name], context) => {
  await needSolver(context, 'glpk');
  const file = saved(Buffer.from('NAME\nROWS\n N o\nCOLUMNS\n \xe4 o -1\nBOUNDS\n UP B \xe4 3\nENDATA\n', 'latin1'));
  const { stdout } = await cli(['solve-model', file, '--solver', 'glpk', '--encoding', encoding, '--json']);
  expect(JSON.parse(stdout).columns).toMatchObject([{ name, value: 3 }]);
});

test('an unbounded relaxation proves nothing if the search for a point runs out of time', async (context) => {
  const stop = 'echo "Stopped on time (no integer solution - continuous used)" > solution.txt';
  const solverConfig = wrappedSolver(
    await needSolver(context, 'cbc'),
    `case $PWD in */any-point) ${stop};; *) real;; esac`,
  );
  const file = saved('max\n x\nst\n x - y <= 1\ngeneral\n x\nend\n');
  const solution = await solveModel(file, { solver: 'cbc', solverConfig });
  expect([solution.status, solution.objective]).toEqual(['infeasible-or-unbounded', undefined]);
});

test('CBC\'s "Optimal" with a broken point is a time limit after the limit, and a failure before it', async (context) => {
  // Zeros in place of all values but the counts and the objective.
  const spoil = 'size=$(wc -c < solution.bin); truncate -s 16 solution.bin; truncate -s $size solution.bin';
  const solverConfig = wrappedSolver(await needSolver(context, 'cbc'), `real; ${spoil}; sleep 0.5`);
  const file = saved('min\n x\nst\n least: x >= 2\ngeneral\n x\nend\n');
  const said = /"Optimal.*its point breaks least by 2/;
  const late = await solveModel(file, { solver: 'cbc', solverConfig, timeLimit: 0.5 });
  expect(late).toMatchObject({ status: 'time-limit', said: expect.stringMatching(said), objective: undefined });
  const { message } = await solveModel(file, { solver: 'cbc', solverConfig, timeLimit: 600 }).catch((error) => error);
  expect(message).toMatch(said);
  rmSync(dirname(/^Files: (.*)/m.exec(message)[1]), { recursive: true });
});

test('the page of a failed run with an edited model names no host, user or folder', async (context) => {
  const complaint = `errors on input: no licence for carol on ${hostname()} in /home/carol/keys/a.lic`;
  const script = `case $PWD in */002/level*) echo '${complaint}';; *) real;; esac`;
  const solverConfig = wrappedSolver(await needSolver(context, 'cbc'), script);
  const { folder, status } = await keptRun(context, exampleCommunity, { solver: 'cbc', solverConfig });
  const model = join(folder, '001', 'level', 'model.mps');
  appendFileSync(model, '* edited\n');
  utimesSync(model, new Date(), new Date(Date.now() + 9000));
  const { html, notes } = await pageOf(folder);
  expect(status).toBe('failed');
  expect(html).toContain('no licence for \\u003cuser> on \\u003chost> in …/a.lic');
  expect(html).toContain(' 001/level/model.mps: this is not the model that was solved');
  for (const secret of ['carol', basename(dirname(folder)), root]) expect(html).not.toContain(secret);
  // The terminal still gets a command that can be pasted.
  expect(notes.join()).toContain(model);
});

test("a method's own model is shown with its objective, and the method by its name", async (context) => {
  const { folder } = await keptRun(context, exampleCommunity, { variant: 'saturation' });
  expect(inspectionText(await inspect(folder, { step: 'probe' }), {})).toContain('1 session by saturation: (film,cy)');
  const { slides } = (await pageOf(folder)).data;
  expect(slides.flatMap(({ text }) => text)).toContain('It maximises f(film,cy), and reaches 200.');
});

test("a user's flow model is named, and its solution is drawn as transfers", async (context) => {
  const options = { variant: '3', flows: 'chains', switches: [join(root, 'examples/switches/chains.js')] };
  const { folder } = await keptRun(context, exampleCommunity, options);
  expect(inspectionText(await inspect(folder), {})).toContain('objective paper, flows chains, on glpk');
  const { data } = await pageOf(folder);
  const { rates, transfers } = data.calls[data.slides.at(-1).call].flows;
  const received = rates.map((_, s) => transfers.reduce((sum, [, to, amount]) => sum + (to === s ? amount : 0), 0));
  expect(received).toEqual([800, 200, 300].map((rate) => expect.closeTo(rate, 2)));
});
