/* global document */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspectPage } from '../../../src/index.js';
import { openPage } from '../../support/browser.js';
import { readCase } from '../../support/cases.js';
import { exampleCommunity, keptRun } from '../../support/runs.js';
import { cli, root, scratch } from '../../support/tools.js';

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

  await page.click('.sessions.stuck');
  expect(await page.inputValue('#user')).toBe('ann');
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
  expect(await page.textContent('#picture-note')).toContain('one way to split it');
  await page.click('h1');
  expect((await walk()).join()).toContain('Stuck ("<script>","</script><script>alert(1)</script>")');
  expect([await page.locator('script').count(), await page.locator('img, b, h1 i').count()]).toEqual([2, 0]);
  expect(complaints).toEqual([]);
});

test("a large run gets a summary or a user's neighbourhood, and says so", async (context) => {
  const community = readCase('overdemand-40-20-s1');
  const { folder, iterations } = await keptRun(context, community, { variant: 'dual' });
  const summary = await opened(context, folder);
  expect([summary.shows, await summary.page.locator('#picture').count()]).toEqual(['summary', 0]);
  expect(await summary.texts('.notice:visible')).toEqual([
    expect.stringContaining('too large to draw whole: the limit is 50'),
  ]);
  const captions = await summary.walk();
  expect(captions.filter((text) => text.startsWith('Step 7'))).toHaveLength(iterations.length);
  expect(captions.filter((text) => text.startsWith('Once more'))).toHaveLength(1);
  expect(await summary.page.locator('.bar.fixed:visible').count()).toBe(84);

  const near = await opened(context, folder, { user: 'u18', iteration: 3 });
  expect([near.shows, await near.place()]).toEqual(['neighbourhood', 'Iteration 3: 4 · Level']);
  const own = community.torrents.filter(({ leechers }) => leechers.includes('u18')).map(({ id }) => `${id}, u18`);
  expect(await near.texts('.sessions.own .label')).toEqual(own);
  expect(await near.page.locator('.sessions').count()).toBeLessThanOrEqual(20);
  for (const name of await near.texts('#model td.code:first-child')) expect(name).toMatch(/u18\)$/);
  expect([...summary.complaints, ...near.complaints]).toEqual([]);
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

  const cut = await keptRun(context, exampleCommunity, { timeLimit: 1e-6 });
  const stopped = await opened(context, cut.folder);
  expect((await stopped.walk()).at(-1)).toMatch(/The run ended as timeout.*fixed 0 of 3 sessions/);
  expect([old, bare, stopped].flatMap(({ complaints }) => complaints)).toEqual([]);

  const killed = await keptRun(context, exampleCommunity, { keep: 'last' });
  rmSync(join(killed.folder, 'record.json'));
  await expect(inspectPage(killed.folder, join(scratch(), 'a.html'))).rejects.toThrow('has no record.json');
});
