// Models that fairswarm did not write have the same answer on every solver.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { emit } from '../../src/index.js';
import { solveModelFile } from '../../src/inspect/solve-model.js';
import { solutionText } from '../../src/report/inspect/text.js';
import { seededRandom } from '../../src/support/random.js';
import { exampleCommunity } from '../support/runs.js';
import { needSolver, root, scratch } from '../support/tools.js';

const fixture = (name) => join(root, 'test/fixtures/models', name);

function saved(text) {
  const file = join(scratch(), 'model.txt');
  writeFileSync(file, text);
  return file;
}

/** Market split: a point is easy to find, and the optimum takes hours to prove. */
function endless() {
  const { integer } = seededRandom(1);
  const xs = Array.from({ length: 50 }, (_, j) => `x${j}`);
  const rows = [0, 1, 2, 3, 4, 5].map((i) => `${xs.map((x) => `${integer(1, 99)} ${x}`).join(' + ')} + s${i} = 1250`);
  return `max\n 100 - s0 - s1 - s2 - s3 - s4 - s5\nst\n${rows.join('\n')}\nbinary\n ${xs.join(' ')}\nend\n`;
}

describe.for(['highs', 'cbc', 'scip', 'glpk'])('on %s', (solver) => {
  test.for([
    ['name-infeasible.lp', 4],
    ['variable-called-name.lp', 32],
    ['variable-called-bnd.lp', 10],
    ['comment-scaling.lp', 6],
    ['comment-sign.lp', 6],
    ['full-capacity.lp', 27050651],
    ['sense-in-comment.mps', 32],
    ['fractional-bounds.lp', 26 / 3],
    ['dollar-comment.mps', 6],
    ['blank-field.mps', 6],
    ['integer-lower-only.mps', -7],
    ['unbounded-integer.lp', 'unbounded'],
    ['integer-infeasible.lp', 'infeasible'],
  ])('%s gives %s', async ([name, right], context) => {
    await needSolver(context, solver);
    expect(await solveModelFile(fixture(name), { solver })).toMatchObject(
      typeof right === 'string' ? { status: right } : { status: 'optimal', objective: expect.closeTo(right, 4) },
    );
  });

  test.for([
    ['unbounded', 'max\n x + y\nst\n x - y <= 3\nend'],
    ['infeasible', 'max\n z\nst\n x + y <= 1\n x + y >= 2\n z - x >= 0\nend'],
  ])('an LP is %s', async ([status, text], context) => {
    await needSolver(context, solver);
    expect(await solveModelFile(saved(text), { solver })).toMatchObject({ status });
  });

  test('the words of either format are names like any other', async (context) => {
    await needSolver(context, solver);
    const names = 'NAME OBJSENSE ROWS RHS RANGES BND MARKER ENDATA QCMATRIX st end free inf e1 objective'.split(' ');
    const lines = (line) => names.map(line).join('\n');
    const text = `NAME m\nROWS\n N cost\n${lines((name) => ` G ${name}`)}\nCOLUMNS\n${lines((name) => `${name} cost 1 ${name} 1`)}\nRHS\n${lines((name, i) => ` B ${name} ${i}`)}\nENDATA\n`;
    const { columns } = await solveModelFile(saved(text), { solver });
    expect(columns).toEqual(names.map((name, value) => ({ name, value })));
  });

  test('a time limit gives the bound and the gap', async (context) => {
    await needSolver(context, solver);
    const solution = await solveModelFile(saved(endless()), { solver, timeLimit: 0.5 });
    expect(solution).toMatchObject({ status: 'time-limit', bound: expect.closeTo(100, 4) });
    const { objective, gap } = solution;
    expect(gap).toEqual(objective ? expect.closeTo((100 - objective) / Math.abs(objective), 4) : undefined);
    expect(solutionText(solution, {})).toContain('No point is better than the bound 100');
  });
});

test('the text has every whole digit, and a reading that solvers differ on is named', async (context) => {
  const solver = (await needSolver(context, 'glpk')).name;
  const text = solutionText(await solveModelFile(fixture('full-capacity.lp'), { solver }), {});
  expect(text).toMatch(/^Minimise .*: 27050651$/m);
  const warnings = [];
  for (const name of ['integer-lower-only.mps', 'sense-in-comment.mps'])
    await solveModelFile(fixture(name), { solver, onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([
    expect.stringContaining('the integer "n", though GLPK would set 1'),
    expect.stringContaining('the objective is maximised, though a solver would minimise it'),
  ]);
  await expect(solveModelFile(fixture('sos-section.lp'))).rejects.toThrow('line 7: special ordered sets (SOS)');
});

test('our header holds with lines added or deleted, and in the files of the first release', async (context) => {
  const solver = (await needSolver(context, 'glpk')).name;
  const out = join(scratch(), 'level.lp');
  await emit(exampleCommunity, { step: 'level', iteration: 2, format: 'lp', out });
  const text = readFileSync(out, 'utf8');
  for (const edited of [
    `\\ scaling: my prices are times 1e3\n${text}`,
    text.replace(/^\\ sign.*\n/m, ''),
    text.replace(/^\\ step.*\n/m, ''),
  ])
    expect(await solveModelFile(saved(edited), { solver })).toMatchObject({ maximises: 'z', objective: 300 });
  const old = join(root, 'test/fixtures/v1/inspect/glpk/003/level/model.lp');
  expect(await solveModelFile(old, { solver })).toMatchObject({ step: 'level', before: { difference: 0 } });
  const alike =
    '\\ step: level, the second\n\\ optimum: 9\n\\ numerics: total is divided by 4\nmin\n x\nst\n total: x >= 2\nend';
  expect(await solveModelFile(saved(alike), { solver })).toMatchObject({
    step: undefined,
    before: undefined,
    objective: 2,
    rows: [{ rhs: 2 }],
  });
});
