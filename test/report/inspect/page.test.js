/* global document */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspect, inspectPage } from '../../../src/index.js';
import { readCalls } from '../../../src/report/inspect/page-calls.js';
import { iterationsOf } from '../../../src/inspect/iterations.js';
import { openRun } from '../../../src/inspect/open.js';
import { sharedBrowser } from '../../support/browser.js';
import { readCase } from '../../support/cases.js';
import { exampleCommunity, keptRun } from '../../support/runs.js';
import { cli, root, scratch } from '../../support/tools.js';

const openPage = sharedBrowser();

async function opened(context, folder, options) {
  const written = await inspectPage(folder, join(scratch(), 'steps.html'), options);
  const { page, complaints } = await openPage(context, written.file);
  return { ...written, page, complaints, ...readersOf(page) };
}

function readersOf(page) {
  const texts = (selector) => page.locator(selector).allTextContents();
  return {
    texts,
    place: async () => `${await texts('#part')}: ${await texts('#steps [aria-current=true]')}`,
    /** Presses the key up to the end, and returns every caption on the way. */
    async walk() {
      const captions = [];
      await page.keyboard.press('Home');
      for (let left = Number(await page.getAttribute('#slider', 'max')); left >= 0; left--) {
        captions.push((await texts('#caption > *')).join(' '));
        await page.keyboard.press('ArrowRight');
      }
      expect(captions.join()).not.toMatch(/NaN|undefined/);
      return captions;
    },
  };
}

test('a small run is stepped through by clicks and by keys', async (context) => {
  const { folder } = await keptRun(context, { ...exampleCommunity, unit: 'kbit/s' });
  const file = join(scratch(), 'steps.html');
  expect(await cli(['inspect', folder, '--html', file])).toMatchObject({ exitCode: 0, stdout: file, stderr: '' });
  const { page, complaints } = await openPage(context, file);
  const { texts, place } = readersOf(page);
  const heights = () => page.$$eval('.bar', (bars) => bars.map((bar) => parseFloat(bar.style.height)));
  expect(await place()).toBe('Start: The community');
  expect(await page.locator('#picture path').count()).toBe(5 + 3);

  for (let i = 0; i < 4; i++) await page.click('#next');
  expect(await place()).toBe('Iteration 1: 5, 7 · Presolve and fix');
  expect(await texts('.sessions.stuck .label')).toEqual(['film, cy']);
  expect(await texts('.downloaders.bottleneck .label')).toEqual(['cy']);
  const [low] = await heights();
  expect(await heights()).toEqual([low, low, low]);

  await page.click('tr[data-iteration="2"]');
  expect(await page.textContent('#caption')).toContain('can have at once: 300 kbit/s');
  expect(await texts('#model tr:has-text("upload(bob)") td')).toEqual([
    'upload(bob)',
    '300',
    '0',
    '1',
    'y(bob,film,cy) + y(bob,book,ann) <= 300',
  ]);
  await page.getByRole('button', { name: '7 · Fix' }).click();
  expect(await texts('.sessions .value')).toEqual(['800', 'fixed 200', 'stuck 300']);
  expect(await texts('.uploaders.bottleneck .label')).toEqual(['bob']);
  expect((await texts('.uploaders.full .label')).sort()).toEqual(['ann', 'cy']);
  expect((await heights()).map((height) => height / low)).toEqual([1, 1.5, 1.5].map((part) => expect.closeTo(part, 3)));

  const keys = [
    ['ArrowLeft', 'Iteration 2: Confirm'],
    ['Shift+ArrowRight', 'Iteration 3: 4 · Level'],
    ['End', 'End: The result'],
    ['ArrowRight', 'End: The result'],
    ['Shift+ArrowLeft', 'Iteration 3: 4 · Level'],
    ['Shift+ArrowLeft', 'Iteration 2: 4 · Level'],
    ['ArrowRight', 'Iteration 2: 6 · Select'],
  ];
  for (const [key, reached] of keys) {
    await page.keyboard.press(key);
    expect(await place(), key).toBe(reached);
  }
  await page.waitForURL(/#6$/);
  await page.reload();
  expect(await place()).toBe('Iteration 2: 6 · Select');

  await page.selectOption('#user', 'ann');
  expect(await texts('#model td:first-child:text-matches("^x")')).toEqual(['x(book,ann)']);
  await page.keyboard.press('Escape');
  expect(await texts('#model td:first-child:text-matches("^x")')).toEqual(['x(book,ann)', 'x(film,bob)']);

  await page.locator('#slider').fill('10');
  await page.keyboard.press('p');
  await page.waitForFunction(() => document.querySelector('#part').textContent === 'End');
  expect([await texts('#play'), await texts('.sessions.fixed .value')]).toEqual([
    ['Play'],
    ['fixed 800', 'fixed 200', 'fixed 300'],
  ]);
  expect(complaints).toEqual([]);
});

test('ids stay text, and swarms are drawn as flows between users', async (context) => {
  const ids = {
    ann: '</script><script>alert(1)</script>',
    bob: '<!-- "&amp;\u2028',
    cy: '__proto__',
    film: '<img src=x>',
    book: '<script>',
  };
  const community = JSON.parse(JSON.stringify(exampleCommunity), (_, value) => ids[value] ?? value);
  const { folder } = await keptRun(context, { ...community, unit: 'Mbit/s' }, { flows: 'swarms', name: '<i>{{name}}' });
  const { page, complaints, texts, walk } = await opened(context, folder, {
    iteration: 2,
    step: 'level',
    user: ids.ann,
  });
  expect(await page.title()).toBe('<i>{{name}}: fair rates, step by step');
  expect(await texts('option')).toEqual(['everybody', ids.ann, ids.bob, ids.cy]);
  expect(await page.$eval('#user', (list) => list.selectedIndex)).toBe(1);
  await page.selectOption('#user', { index: 0 });
  const flows = (await texts('path.flow > title')).filter((text) => !text.startsWith('('));
  expect(flows.map((text) => text.replace(/[\d.]+$/, Math.round)).sort()).toEqual(
    [
      `${ids.ann} → (${ids.film}, ${ids.bob}): 700`,
      `${ids.ann} → (${ids.film}, ${ids.cy}): 200`,
      `${ids.bob} → (${ids.book}, ${ids.ann}): 300`,
      `${ids.cy} → (${ids.film}, ${ids.bob}): 100`,
    ].sort(),
  );
  await page.selectOption('#user', { index: 1 });
  expect(await texts('#followed h3, #followed button')).toEqual([
    `What holds ${ids.ann} back`,
    `${ids.book}, ${ids.ann}`,
  ]);
  expect(await page.textContent('#picture-note')).toContain('one way to split it');
  await page.click('h1');
  expect((await walk()).join()).toContain('Stuck ("<script>","</script><script>alert(1)</script>")');
  expect([await page.locator('script').count(), await page.locator('img, h1 i').count()]).toEqual([2, 0]);
  expect(complaints).toEqual([]);
});

test("following a user shows the uploader's row that limits them, and a session leads to its reason", async (context) => {
  const { folder } = await keptRun(context, exampleCommunity);
  const { page, complaints, texts, place } = await opened(context, folder, { iteration: 3 });
  const bobsRow = 'upload(bob): y(bob,film,cy) + y(bob,book,ann) <= 300';
  await page.click('.downloaders:has-text("ann")');
  expect(await page.inputValue('#user')).toBe('ann');
  expect(await texts('#followed code')).toEqual([bobsRow]);
  expect(await page.textContent('#followed')).toContain('fixed at 300 in iteration 2');
  expect(await texts('#model .holds td:first-child')).toEqual(['upload(bob)']);
  expect(await texts('#model td:first-child')).not.toContain('upload(cy)');
  expect(await texts('#tight *')).toEqual([]);

  await page.click('#followed button:text("book, ann")');
  expect([await place(), await texts('#tight code')]).toEqual(['Iteration 2: 7 · Fix', [bobsRow]]);
  expect(await texts('#tight small')).toEqual(['(slack 0, dual 1)']);
  await page.click('.sessions:has-text("film, cy")');
  expect(await place()).toBe('Iteration 1: 5, 7 · Presolve and fix');
  expect(await texts('#tight code')).toEqual(['download(cy): f(film,cy) <= 200']);
  await page.locator('.bar').last().click();
  expect([await place(), complaints]).toEqual(['Iteration 3: 7 · Fix', []]);
});

test('the floor is a reason with a row too, and step 6 reads as if it were neither scaled nor eased', async (context) => {
  const { folder } = await keptRun(context, readCase('floor-changes-answer'), { variant: '3' });
  const { page, texts } = await opened(context, folder, { step: 'select' });
  const cells = (name) => texts(`#model tr:has(td:first-child:text-matches("^${name}")) td:not(:first-child)`);
  expect((await cells('total')).at(-1)).toMatch(/^p\(.* >= 36$/);
  expect(await cells('least.t3,c')).toEqual(['1', '0', 'f(t3,c) >= 1']);
  await page.click('tr[data-iteration="2"]');
  await page.getByRole('button', { name: '7 · Fix' }).click();
  expect(await page.textContent('#caption')).toContain('below the floor');
  expect(await texts('#tight b')).toContain('total');
});

test('users who take no part neither count against the limit nor fill the list', async (context) => {
  const idle = Array.from({ length: 60 }, (_, i) => ({ id: `idle${i}`, upload: 5, download: 5 }));
  const { folder } = await keptRun(context, {
    users: [...idle, ...exampleCommunity.users],
    torrents: [...exampleCommunity.torrents, { id: 'unwanted', seeders: idle.map(({ id }) => id), leechers: [] }],
  });
  const { shows, notes, page, texts, complaints } = await opened(context, folder, { user: 'idle7' });
  expect([shows, notes]).toEqual(['whole', []]);
  expect(await texts('option')).toEqual(['everybody', 'idle7', 'ann', 'bob', 'cy']);
  expect(await page.textContent('#caption')).toContain('Only 3 of the users');
  expect([await page.textContent('#followed'), complaints]).toEqual(['idle7 has no session here.', []]);
});

test('a large run keeps its reasons, and any user can be followed', async (context) => {
  const community = readCase('overdemand-40-20-s1');
  const { folder, iterations, allocation } = await keptRun(context, community, { variant: 'dual' });
  const { shows, page, texts, walk, place, complaints } = await opened(context, folder);
  expect([shows, await texts('.notice:visible')]).toEqual(['summary', [expect.stringContaining('the limit is 50')]]);
  const captions = await walk();
  const fixings = captions.filter((text) => text.startsWith('Step 7'));
  expect(fixings).toHaveLength(iterations.length);
  for (const text of fixings) expect(text).toMatch(/Stuck \(.*: (the leecher's download|all who can upload|any more)/);
  expect(captions.filter((text) => text.startsWith('Once more'))).toHaveLength(1);
  expect(await page.locator('.bar.fixed:visible').count()).toBe(84);

  // The command line gives the same reasons for the same user.
  for (const user of ['u18', 'u3']) {
    await page.selectOption('#user', user);
    const own = allocation.filter((session) => session.user === user).map(({ torrent }) => `${torrent}, ${user}`);
    expect(await texts('.sessions.own .label')).toEqual(own);
    await page.locator('.sessions.own').first().click();
    const iteration = Number(/^Iteration (\d+): 7 · Fix$/.exec(await place())[1]);
    const [{ sessions, holds, discarded }] = (await inspect(folder, { iteration, user })).iterations;
    expect([discarded, sessions.map(({ torrent }) => `${torrent}, ${user}`)]).toEqual([
      undefined,
      expect.arrayContaining([own[0]]),
    ]);
    const item = '#followed [aria-current=true]';
    for (const button of await page.locator(`${item} .link`).all()) await button.click();
    const rowsOf = ({ cause, uploaders = [user] }) =>
      cause === 'floor' ? 'total' : uploaders.map((id) => `${cause}(${id})`);
    expect((await texts(`${item} b`)).sort()).toEqual(holds.flatMap(rowsOf).sort());
  }

  const near = await opened(context, folder, { user: 'u18', iteration: 3 });
  expect([near.shows, await near.place()]).toEqual(['neighbourhood', 'Iteration 3: 4 · Level']);
  expect(await near.page.locator('.sessions').count()).toBeLessThanOrEqual(16);
  expect(await near.texts('#model td:first-child')).toContainEqual(expect.stringMatching(/^f\(.*,u18\)$/));
  expect([...complaints, ...near.complaints]).toEqual([]);
});

test('a page without room for every model still has every reason', async (context) => {
  const { folder } = await keptRun(context, readCase('balanced-100-50-s1'), { flows: 'swarms' });
  const run = openRun(folder);
  const { byCall } = readCalls(run, iterationsOf(run), { iteration: 5, user: 'u18' }, 180_000);
  const levels = [...byCall].filter(([call]) => call.step === 'level');
  expect(levels.map(([, { reasons }]) => reasons[0].rows.length > 0)).toEqual(run.record.iterations.map(() => true));
  const shown = levels.filter(([, { solution }]) => solution).map(([call]) => call.iteration);
  // Iteration 3 fixes the sessions of u18, and 15 is the last.
  expect(shown).toEqual(expect.arrayContaining([5, 3, 15]));
  expect(shown).not.toContain(1);
});

test('on a phone the rates and the buttons stay in view, wherever the page is scrolled', async (context) => {
  const { folder } = await keptRun(context, readCase('overdemand-20-10-s1'), { variant: 'dual', objective: 'fair' });
  const { page, complaints, place } = await opened(context, folder, { iteration: 1 });
  await page.setViewportSize({ width: 390, height: 700 });
  await page.waitForSelector('#picture[viewBox^="0 0 366"]');
  const boxes = (selector) => page.$$eval(selector, (all) => all.map((each) => each.getBoundingClientRect().toJSON()));
  for (const top of [0, 600, 100_000]) {
    await page.evaluate((y) => document.documentElement.scrollTo(0, y), top);
    const fixed = await boxes('#chart, nav button, #user');
    expect(fixed.filter((box) => box.top < 0 || box.bottom > 700 || box.height === 0)).toEqual([]);
    const all = await boxes('#chart, nav button, #user, .node, #model td');
    expect(all.filter((box) => box.left < 0 || box.right > 390)).toEqual([]);
  }
  expect(Math.min(...(await boxes('.sessions .value')).map(({ height }) => height))).toBeGreaterThan(11);
  await page.click('#next');
  expect([await place(), complaints]).toEqual(['Iteration 1: 7 · Fix', []]);
});

test.for([
  ['4+relaxed', 'glpk', 'An LP lifts', 'x below 1 for (book,ann)', 'relaxed MIP', '1 (at its upper bound)'],
  ['4+indicator', 'scip', 'A MIP lifts', 'x = 0 for (book,ann)', 'MIP', '1'],
])('step 6 of variant %s is described as it is', async ([variant, solver, kind, stuck, by, value], context) => {
  const { folder } = await keptRun(context, exampleCommunity, { variant, solver });
  const { page, texts, walk, notes, complaints } = await opened(context, folder, { iteration: 2, step: 'select' });
  const caption = await page.textContent('#caption');
  for (const part of [kind, stuck]) expect(caption).toContain(part);
  expect(await texts('#model tr:has(td:text-is("x(film,bob)")) td')).toEqual(['x(film,bob)', value]);
  expect(await texts('#iterations td:nth-child(4)')).toEqual([by, by, by]);
  expect([(await walk()).length, notes, complaints]).toEqual([16, [], []]);
});

test('an edited model costs the page only that step', async (context) => {
  const { folder } = await keptRun(context, exampleCommunity, { format: 'lp' });
  const model = join(folder, '001', 'level', 'model.lp');
  writeFileSync(model, readFileSync(model, 'utf8').replace('<= 300', '<= 400'));
  const { notes, walk, complaints } = await opened(context, folder);
  expect(notes).toEqual([expect.stringMatching(/leaves out the files of 1 solver call.*solve-model/s)]);
  expect([(await walk()).join(), complaints]).toEqual([expect.stringContaining('saturated (bob)'), []]);
  await expect(inspectPage(folder, join(scratch(), 'a.html'), { step: 'level' })).rejects.toThrow('model.lp');
});

test('a long family unfolds at a click', async (context) => {
  const { folder } = await keptRun(context, readCase('overdemand-20-10-s1'), { variant: 'dual', objective: 'fair' });
  const { page, complaints, texts } = await opened(context, folder, { step: 'level' });
  const rates = () => texts('#model td:first-child:text-matches("^f[(]")');
  expect(await rates()).toHaveLength(4);
  await page.getByRole('button', { name: 'Show 16 more f', exact: true }).click();
  expect([(await rates()).length, complaints]).toEqual([20, []]);
});

test('runs without all their files, old ones too, show what they have', async (context) => {
  const old = await opened(context, join(root, 'test', 'fixtures', 'v1', 'inspect', 'cbc'), { iteration: 2 });
  expect(old.notes).toEqual([expect.stringContaining('those of iteration 3 only')]);
  expect(await old.texts('.sessions .value')).toEqual(['', 'fixed 0.2', '']);
  expect(await old.page.textContent('#model')).toBe("This step's model is not on this page.");
  expect((await old.walk()).at(-1)).toContain('from 0.2 to 0.8, and add up to 1.3');

  const { folder } = await keptRun(context, exampleCommunity, { keep: 'none' });
  const bare = await opened(context, folder);
  expect(bare.notes).toEqual([expect.stringContaining('there is no picture and no model')]);
  expect((await bare.walk()).join()).toContain('Stuck: (book,ann)');
  await bare.page.selectOption('#user', 'ann');
  await bare.page.click('#followed button');
  expect(await bare.place()).toBe('Iteration 2: 7 · Fix');

  const cut = await keptRun(context, exampleCommunity, { timeLimit: 1e-6 });
  const stopped = await opened(context, cut.folder);
  expect((await stopped.walk()).at(-1)).toMatch(/The run ended as timeout.*fixed 0 of 3 sessions/);
  expect([old, bare, stopped].flatMap(({ complaints }) => complaints)).toEqual([]);

  const killed = await keptRun(context, exampleCommunity, { keep: 'last' });
  rmSync(join(killed.folder, 'record.json'));
  await expect(inspectPage(killed.folder, join(scratch(), 'a.html'))).rejects.toThrow('has no record.json');
});
