// What inspect says of a model and its solution, on every solver.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspect } from '../../src/index.js';
import { mixed } from '../support/models.js';
import { exampleCommunity, keptRun } from '../support/runs.js';
import { cli, root, scratch } from '../support/tools.js';

const byName = (items) => Object.fromEntries(items.map((item) => [item.name, item]));
const zerosOf = ({ columns }) => columns.flatMap(({ name, value }) => (/^x\(/.test(name) && value === 0 ? name : []));
const namesOf = (sessions) => sessions.map(({ torrent, user }) => `${torrent} ${user}`).sort();
const near = (value) => expect.closeTo(value, 4);

/** Works each row out afresh from its text and the columns' values. */
function expectRowsToFollow({ rows, columns }) {
  const values = byName(columns);
  for (const { name, terms, sense, rhs, activity, slack } of rows) {
    const parts = `+ ${terms}`.replace('+ - ', '- ').split(/ (?=[+-] )/);
    const total = parts.reduce((sum, part) => {
      const [sign, ...factors] = part.split(/ (?:\* )?/);
      return (
        sum + factors.reduce((product, word) => product * (values[word]?.value ?? Number(word)), Number(`${sign}1`))
      );
    }, 0);
    // Coefficients are printed to seven digits.
    expect(activity, name).toBeCloseTo(total, 2);
    const room = sense === '>=' ? total - rhs : rhs - total;
    // GLPK rounds a binary within 1e-5 itself. A row that only this breaks is shown with no slack.
    const rounding = 1e-5 * Number(/([\d.]+) x\(/.exec(terms)?.[1] ?? 0);
    expect(slack, name).toBeCloseTo(room < 0 && room >= -rounding ? 0 : room, 2);
    expect(slack, name).toBeGreaterThanOrEqual(0);
  }
}

const SETUPS = [
  { solver: 'highs', format: 'mps' },
  { solver: 'highs', format: 'lp', flows: 'swarms' },
  { solver: 'highs-wasm' },
  { solver: 'cbc', format: 'mps', flows: 'swarms' },
  { solver: 'cbc', format: 'lp' },
  { solver: 'scip', format: 'lp', variant: '5' },
  { solver: 'scip', format: 'mps', variant: '5', flows: 'swarms' },
  { solver: 'glpk', format: 'lp', flows: 'swarms' },
  { solver: 'glpk', format: 'mps' },
  { solver: 'nl' },
];

test.for(SETUPS)('step 6 has the same stuck sessions, zeros included, with %j', async (setup, context) => {
  const { folder, steps } = await keptRun(context, mixed, { variant: '3', ...setup });
  const { iterations } = await inspect(folder);
  expect(iterations.map(({ level, by, sessions }) => [level, by, namesOf(sessions)])).toEqual([
    [near(150), 'select', ['my film line\nbreak']],
    [near(700), 'select', ['e1 end']],
    // The three share the uploads of 2000, 100 and 3000, less the 150.
    [near(1650), 'select', ['e1 7', 'my film 007', 'my film end']],
  ]);
  const zeros = [];
  for (const { iteration, step, rows, columns } of steps.filter((call) => !call.retry)) {
    const shown = await inspect(folder, { iteration, step, all: true });
    if (shown.calls === 1) expect([shown.rows.length, shown.columns.length]).toEqual([rows, columns]);
    expectRowsToFollow(shown);
    if (step === 'select') zeros.push(zerosOf(shown).sort());
  }
  expect(zeros).toEqual([
    ['x(my_film.1,line_break.5)'],
    ['x(e1,end)'],
    ['x(e1,7)', 'x(my_film.1,007)', 'x(my_film.1,end)'],
  ]);
});

test.for([
  { solver: 'cbc' },
  { solver: 'glpk' },
  { solver: 'highs', variant: '3+basis' },
  { solver: 'highs-wasm', variant: '3+basis' },
])("a dual is what the maximum gains per unit of a row's right side, with %j", async (setup, context) => {
  const { folder } = await keptRun(context, exampleCommunity, setup);
  const rows = byName((await inspect(folder, { iteration: 2, step: 'level' })).rows);
  expect(rows['upload(bob)']).toMatchObject({ activity: near(300), slack: 0, tight: true, dual: near(1) });
  expect(rows['level(book,ann)']).toMatchObject({ tight: true, dual: near(-1) });
  expect(rows['download(ann)']).toMatchObject({ activity: near(300), slack: near(200), tight: false, dual: 0 });
  expect((await inspect(folder, { step: 'select' })).rows.filter((row) => 'dual' in row)).toEqual([]);
});

test("values are in the community's unit, which is named", async (context) => {
  const users = exampleCommunity.users.map((u) => ({ ...u, upload: u.upload * 1e6, download: u.download * 1e6 }));
  const { folder, scaleExponent } = await keptRun(context, { ...exampleCommunity, users, unit: 'bit/s' });
  expect(scaleExponent).not.toBe(0);
  const step = await inspect(folder, { iteration: 2, step: 'select' });
  const [columns, rows] = [byName(step.columns), byName(step.rows)];
  expect([step.unit, step.objectiveValue, columns['x(film,bob)'].value]).toEqual(['bit/s', 1, 1]);
  expect(columns['f(book,ann)'].value / 1e6).toBeCloseTo(300, 4);
  expect(rows['p_off(book,ann)'].terms).toBe('p(book,ann) - 500000000 x(book,ann)');
  expect(rows['download(ann)'].slack / 1e6).toBeCloseTo(200, 4);
  expect(byName((await inspect(folder, { iteration: 2, step: 'level' })).rows)['upload(bob)'].dual).toBeCloseTo(1, 6);
  expect((await cli(['inspect', folder])).stdout).toContain('level (bit/s)');
  expect((await cli(['inspect', folder, '--step', 'level'])).stdout).toContain('the level 200000000 bit/s');
});

test("--user gives one user's rows and columns, also where torrents have the users' ids", async (context) => {
  const users = ['1', '2', '3'].map((id) => ({ id, upload: 100 * id, download: 1000 }));
  const torrents = [
    { id: '1', seeders: ['2'], leechers: ['3'] },
    { id: '2', seeders: ['3'], leechers: ['1', '2'] },
  ];
  const named = async (flows) => {
    const { folder } = await keptRun(context, { users, torrents }, { flows });
    const { rows, columns } = await inspect(folder, { step: 'level', user: '1' });
    return [...rows, ...columns].map(({ name }) => name).sort();
  };
  const shared = ['download(1)', 'f(2,1)', 'level(2,1)', 'upload(1)'];
  expect(await named('edges')).toEqual([...shared, 'flow(2,1)', 'y(1,2,2)', 'y(2,2,1)', 'y(3,2,1)'].sort());
  expect(await named('swarms')).toEqual([...shared, 'others(2,1)', 'w(2,1)'].sort());
});

test("the rows and columns of a user's switch are shown, and its code is not run", async (context) => {
  const [file, mark] = [join(scratch(), 'spare.js'), join(scratch(), 'mark')];
  const code = `export default { name: 'spare', description: 'Spare download', level(step) {
    const each = step.users.filter((user) => user.sessions.length > 0);
    const left = step.addColumns({ name: 'left', each, upper: 5000 });
    step.addRows({ name: 'spare', comment: 'What is left', each, sense: '=', rhs: (user) => user.download,
      terms: (user) => [[1, left(user)], ...user.sessions.map((s) => [1, step.columns.f(s)])] });
  } };`;
  writeFileSync(file, code);
  const { folder } = await keptRun(context, exampleCommunity, { variant: 'ref+spare', switches: [file] });
  writeFileSync(mark, 'not run');
  writeFileSync(
    join(folder, 'switches', 'spare.js'),
    `(await import('node:fs')).writeFileSync(${JSON.stringify(mark)}, 'run');`,
  );
  const step = await inspect(folder, { iteration: 2, step: 'level', user: 'ann' });
  expect(byName(step.columns)['left(ann)'].value).toBeCloseTo(200, 4);
  expect(byName(step.rows)['spare(ann)']).toMatchObject({ activity: 500, slack: 0 });
  expect([step.comments.rows.spare, readFileSync(mark, 'utf8')]).toEqual(['What is left', 'not run']);
});

test.for(['highs', 'cbc', 'scip', 'glpk'])('a folder that version 0.1.0 wrote with %s opens', async (solver) => {
  const folder = join(root, 'test', 'fixtures', 'v1', 'inspect', solver);
  const { iterations } = await inspect(folder);
  expect(iterations.map(({ level, sessions }) => [level, ...namesOf(sessions)])).toEqual([
    [near(0.2), 'film cy'],
    [near(0.3), 'book Zoë'],
    [near(0.8), 'film bob'],
  ]);
  const step = await inspect(folder, { iteration: 3, step: 'select', all: true });
  expect(zerosOf(step)).toEqual(['x(film,bob)']);
  expect(byName(step.columns)['y(Zoe.1,film,bob)'].value).toBeCloseTo(0.7, 6);
  expectRowsToFollow(step);
});
