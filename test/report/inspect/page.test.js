/* global CSSStyleSheet, document, history, KeyboardEvent, dispatchEvent, innerWidth */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { inspect, inspectPage } from '../../../src/index.js';
import { iterationsOf } from '../../../src/inspect/iterations.js';
import { openRun } from '../../../src/inspect/open.js';
import { readCalls } from '../../../src/report/inspect/page-calls.js';
import { sharedBrowser } from '../../support/browser.js';
import { readCase } from '../../support/cases.js';
import { everyCause, KINDS } from '../../support/reasons.js';
import { exampleCommunity, keptRun } from '../../support/runs.js';
import { cli, root, scratch } from '../../support/tools.js';

const openPage = sharedBrowser({ closesPages: false });
const file = join(mkdtempSync(join(tmpdir(), 'fairswarm test ')), 'steps.html');
afterAll(() => rmSync(dirname(file), { recursive: true }));
let tab;

async function openTab(context) {
  writeFileSync(file, '');
  const opened = await openPage(context, file);
  await opened.page.emulateMedia({ reducedMotion: 'reduce' });
  // A transparent page is laid out and takes clicks, but costs no painting.
  await opened.page.addInitScript(() => {
    document.adoptedStyleSheets = [new CSSStyleSheet()];
    document.adoptedStyleSheets[0].insertRule('body { opacity: 0 }');
  });
  return opened;
}

/**
 * All tests share one tab, since a tab costs more than a run. Playwright's locators are dear too, so the page is read
 * by scripts, and clicked by coordinates.
 */
async function useTab(context) {
  const { page, complaints } = (tab ??= await openTab(context));
  complaints.length = 0;
  await page.setViewportSize({ width: 1366, height: 768 });
  const texts = (selector) =>
    page.evaluate((all) => [...document.querySelectorAll(all)].map((each) => each.textContent), selector);
  const visit = (hash = '') => page.goto(`${pathToFileURL(file)}${hash}`);
  return {
    page,
    complaints,
    texts,
    visit,
    text: async (selector) => (await texts(selector)).join(' '),
    place: async () => (await texts('#part, #steps [aria-current=true], #user :checked')).join(' | '),
    async load(folder, options) {
      const written = await inspectPage(folder, file, options);
      await visit();
      return written;
    },
    /** With the mouse, on the first match that has the text. */
    async click(selector, text = '') {
      const { x, y, width, height } = await page.evaluate(
        ([all, wanted]) => {
          const found = [...document.querySelectorAll(all)].find((each) => each.textContent.includes(wanted));
          found.scrollIntoView({ block: 'center' });
          return found.getBoundingClientRect().toJSON();
        },
        [selector, text],
      );
      await page.mouse.click(x + width / 2, y + height / 2);
    },
    follow: (id) =>
      page.evaluate((wanted) => {
        const list = document.querySelector('#user');
        list.selectedIndex = [...list.options].findIndex(({ textContent }) => textContent === wanted);
        list.dispatchEvent(new Event('change'));
      }, id),
    /** The cells of the model's row or column of this name. */
    cells: async (name) =>
      (await page.evaluate(readSlides, false))[0].lines.find(({ cells }) => cells[0] === name).cells,
    async walk() {
      const slides = await page.evaluate(readSlides, true);
      expect(JSON.stringify(slides)).not.toMatch(/NaN|undefined|null/);
      return slides;
    },
  };
}

/** Runs in the page. Reads this slide or all of them, with the capacities' rows unfolded. */
function readSlides(walk) {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const texts = (selector) => all(selector).map((each) => each.textContent);
  const press = (key) => dispatchEvent(new KeyboardEvent('keydown', { key }));
  const nodes = (state) =>
    [
      ...texts(`.uploaders${state} .label`).map((id) => `upload(${id})`),
      ...texts(`.downloaders${state} .label`).map((id) => `download(${id})`),
    ].sort();
  // A hidden page needs no layout, which is most of a slide's cost.
  document.body.hidden = walk;
  if (walk) press('Home');
  const slides = Array.from({ length: walk ? Number(all('#slider')[0].max) + 1 : 1 }, (_, i) => {
    if (i > 0) press('ArrowRight');
    for (const button of all('#model .link')) if (/^Show.*load$/.test(button.textContent)) button.click();
    let kind;
    const lines = all('#model tr').flatMap((row) => {
      const cells = [...row.children].map((cell) => cell.textContent);
      if (row.matches('.kind *')) kind = cells[0];
      return row.matches(':has(.code)') ? { kind, cells, holds: row.matches('.holds') } : [];
    });
    return {
      caption: texts('#caption > *').join(' '),
      why: texts('.why'),
      rows: texts('.rows code'),
      objective: texts('.objective').join(),
      drawn: nodes(''),
      usedUp: nodes(':is(.full, .bottleneck)'),
      bottlenecks: nodes('.bottleneck'),
      lines,
    };
  });
  document.body.hidden = false;
  return slides;
}

const captionsOf = (slides) => slides.map(({ caption }) => caption);

test('a small run is stepped through by clicks and keys, and its places have addresses', async (context) => {
  const { folder } = await keptRun(context, { ...exampleCommunity, unit: 'kbit/s' });
  const { page, complaints, visit, texts, text, place, click, follow, cells } = await useTab(context);
  expect(await cli(['inspect', folder, '--html', file])).toMatchObject({ exitCode: 0, stdout: file, stderr: '' });
  await visit();
  const heights = () => page.evaluate(() => [...document.querySelectorAll('.bar')].map((bar) => bar.getBBox().height));
  expect([await place(), (await texts('#picture path')).length]).toEqual(['Start | The community | everybody', 5 + 3]);

  for (let i = 0; i < 4; i++) await click('#next');
  expect(await place()).toBe('Iteration 1 | 5, 7 · Presolve and fix | everybody');
  expect(await texts('.sessions.stuck .label, .downloaders.bottleneck .label')).toEqual(['film, cy', 'cy']);
  const [low] = await heights();
  expect(await heights()).toEqual([low, low, low]);

  await click('tr[data-iteration="2"]');
  expect(await text('#caption')).toContain('can have at once: 300 kbit/s');
  const bobsRow = 'y(bob,film,cy) + y(bob,book,ann) <= 300';
  expect(await cells('upload(bob)')).toEqual(['upload(bob)', '300', '0', '1', bobsRow]);
  await click('#steps button', '7 · Fix');
  expect(await texts('.sessions .value')).toEqual(['800', 'fixed 200', 'stuck 300']);
  expect(await texts('.rows code, .rows code + small')).toEqual([`upload(bob): ${bobsRow}`, '(dual 1)']);
  expect((await heights()).map((height) => height / low)).toEqual([1, 1.5, 1.5].map((part) => expect.closeTo(part, 3)));

  for (const [key, reached] of [
    ['ArrowLeft', 'Iteration 2 | Confirm'],
    ['Shift+ArrowRight', 'Iteration 3 | 4 · Level'],
    ['End', 'End | The result'],
    ['ArrowRight', 'End | The result'],
    ['Shift+ArrowLeft', 'Iteration 3 | 4 · Level'],
    ['Shift+ArrowLeft', 'Iteration 2 | 4 · Level'],
    ['ArrowRight', 'Iteration 2 | 6 · Select'],
  ]) {
    await page.keyboard.press(key);
    expect(await place(), key).toBe(`${reached} | everybody`);
  }
  const binaries = async () => (await texts('#model td:first-child')).filter((name) => name.startsWith('x('));
  await click('.downloaders', 'ann');
  await page.reload();
  expect([await place(), await binaries()]).toEqual(['Iteration 2 | 6 · Select | ann', ['x(book,ann)']]);
  await page.keyboard.press('Escape');
  expect(await binaries()).toEqual(['x(book,ann)', 'x(film,bob)']);

  // A session is shown alike from the picture, the chart and the list of rates.
  await follow('ann');
  await click('.sessions', 'film, cy');
  expect(await place()).toBe('Iteration 1 | 5, 7 · Presolve and fix | cy');
  expect(await texts('#reasons h3, .rows code')).toEqual([
    'What holds (film, cy) back',
    'download(cy): f(film,cy) <= 200',
  ]);
  await click('.bar', 'film, bob');
  expect(await place()).toBe('Iteration 3 | 7 · Fix | bob');
  await page.keyboard.press('End');
  await click('.session', 'book, ann');
  expect([await place(), new URL(page.url()).hash]).toEqual([
    'Iteration 2 | 7 · Fix | ann',
    '#slide=8&user=ann&torrent=book',
  ]);
  const back = () =>
    page.evaluate(() => new Promise((done) => ((globalThis.onhashchange = () => done()), history.back())));
  for (const earlier of ['End | The result | bob', 'Iteration 3 | 7 · Fix | bob']) {
    await back();
    expect(await place()).toBe(earlier);
  }

  // Playing moves the address along, and is one move for Back.
  await visit('#slide=5&user=ann');
  await page.keyboard.press('p');
  await page.waitForURL(/slide=7/);
  await click('#play', 'Pause');
  const paused = await place();
  await page.reload();
  expect([await place(), paused]).toEqual([paused, expect.not.stringMatching(/2 . 4 · Level|everybody/)]);
  await back();
  expect(await place()).toBe('Iteration 2 | 4 · Level | ann');
  await page.evaluate(() =>
    Object.assign(document.querySelector('#slider'), { value: 12 }).dispatchEvent(new Event('input')),
  );
  await click('#play');
  expect(await texts('#part, #play, .sessions.fixed .value')).toEqual([
    'Play',
    'End',
    'fixed 800',
    'fixed 200',
    'fixed 300',
  ]);

  await visit('#slide=x&user=nobody&torrent=%');
  expect([await place(), complaints]).toEqual(['Start | The community | everybody', []]);
});

test('on every flow model and method, only tight rows are marked, and reasons give their sums', async (context) => {
  const { load, walk, follow, texts, click, cells, complaints } = await useTab(context);
  for (const [kind, options] of Object.entries(KINDS)) {
    await load((await keptRun(context, everyCause, options)).folder);
    const slides = await walk();
    const isCapacity = (name) => /^(up|down)load/.test(name);
    const capacities = (lines) =>
      lines
        .map(({ cells }) => cells[0])
        .filter(isCapacity)
        .sort();
    for (const { drawn, usedUp, lines } of slides)
      expect(usedUp, kind).toEqual(
        capacities(lines.filter((line) => line.kind === 'Tight rows' && drawn.includes(line.cells[0]))),
      );
    expect(
      slides.flatMap(({ why }) => why),
      kind,
    ).toEqual(
      expect.arrayContaining([
        'r has 150 of download, shared by 3 sessions: 50 each.',
        'hub has 550 of upload left (700 less 150 for sessions fixed earlier), shared by 4 sessions: 137.5 each. Nobody else has any left for them.',
        expect.stringContaining('the missing 19 can only go to other sessions of a. That leaves 1,'),
      ]),
    );
    expect(slides.flatMap(({ rows }) => rows).join(), kind).toMatch(/total: f\(/);
    expect((await texts('#reasons td:nth-child(2)')).join(' '), kind).toBe(
      '1 1 19 19 50 50 50 137.5 137.5 137.5 137.5',
    );
    expect(await texts('#reasons tr:last-child td:is(:first-child, :last-child)')).toEqual(['h6, q', 'uploaders']);

    await follow('p');
    const followed = await walk();
    for (const { bottlenecks, lines } of [...slides, ...followed]) {
      const marked = lines.filter(({ holds }) => holds);
      for (const line of marked) expect([line.kind, line.cells[2]], kind).toEqual(['Tight rows', '0']);
      expect(bottlenecks, kind).toEqual(capacities(marked));
    }
    // The hub's row has slack, or is tight by chance, until p is stuck.
    expect(followed.flatMap(({ bottlenecks }, i) => (bottlenecks.length > 0 ? i : [])).length).toBeGreaterThan(1);
    expect([followed[3].bottlenecks, followed.at(-1).bottlenecks], kind).toEqual([[], ['upload(hub)']]);
    const own = /h2,(p|hub)\) \+ \S+h4,(p|hub)\) \+ \[2 more\]/;
    expect([followed[0].rows[0], (await cells('upload(hub)')).at(-1)], kind).toEqual([
      expect.stringMatching(own),
      expect.stringMatching(own),
    ]);
    const step2 = followed.find(({ caption }) => caption.startsWith('Step 2'));
    expect(step2.objective, kind).toContain('f(h2,p) + f(h4,p) + [6 more]');

    await click('.session', 'h4, p');
    expect(await texts('#reasons .session, .sessions.own .label'), kind).toEqual(['h4, p', 'h4, p']);
  }
  expect(complaints).toEqual([]);
});

test('ids stay text, also in an address, and swarms are drawn as flows between users', async (context) => {
  const ids = {
    ann: '</script><script>alert(1)</script>#&=+%',
    bob: '<!-- "&amp;\u2028',
    cy: '__proto__',
    film: '<img src=x>',
    book: '<script>',
  };
  const community = JSON.parse(JSON.stringify(exampleCommunity), (_, value) => ids[value] ?? value);
  const { folder } = await keptRun(context, { ...community, unit: 'Mbit/s' }, { flows: 'swarms', name: '<i>{{name}}' });
  const { page, load, complaints, texts, text, follow, walk } = await useTab(context);
  await load(folder, { iteration: 2, step: 'level', user: ids.cy });
  expect(await page.title()).toBe('<i>{{name}}: fair rates, step by step');
  expect([await texts('option'), await text(':checked')]).toEqual([['everybody', ids.ann, ids.bob, ids.cy], ids.cy]);
  const flows = (await texts('path.flow > title')).filter((title) => !title.startsWith('('));
  expect(flows.map((title) => title.replace(/[\d.]+$/, Math.round)).sort()).toEqual(
    [
      `${ids.ann} → (${ids.film}, ${ids.bob}): 700`,
      `${ids.ann} → (${ids.film}, ${ids.cy}): 200`,
      `${ids.bob} → (${ids.book}, ${ids.ann}): 300`,
      `${ids.cy} → (${ids.film}, ${ids.bob}): 100`,
    ].sort(),
  );
  await follow(ids.ann);
  await page.reload();
  expect(await texts('#reasons h3, #reasons button')).toEqual([
    `What holds ${ids.ann} back`,
    `${ids.book}, ${ids.ann}`,
  ]);
  expect(await text('#picture-note')).toContain('one way to split it');
  expect(captionsOf(await walk()).join()).toContain(`("<script>","${ids.ann}")`);
  expect([(await texts('script')).length, await texts('img, h1 i'), complaints]).toEqual([2, [], []]);
});

test('a large run keeps its reasons, lets any user be followed, and fits a desk and a phone', async (context) => {
  const { folder, iterations, allocation } = await keptRun(context, readCase('overdemand-40-20-s1'), {
    variant: 'dual',
  });
  const { page, load, texts, walk, place, click, follow, complaints } = await useTab(context);
  expect(await load(folder)).toMatchObject({ shows: 'summary', notes: [expect.stringContaining('the limit is 50')] });
  const slides = await walk();
  const fixings = slides.filter(({ caption }) => caption.startsWith('Step 7'));
  expect(fixings).toHaveLength(iterations.length);
  for (const { why } of fixings)
    for (const text of why.length > 0 ? why : ['']) expect(text).toMatch(/ each\.|all for this/);
  expect(captionsOf(slides).filter((text) => text.startsWith('Once more'))).toHaveLength(1);
  for (const selector of ['g:not([style*=none]) > .bar.fixed', '#reasons .session'])
    expect(await texts(selector)).toHaveLength(84);

  // The command line gives the same reasons for the same user.
  for (const user of ['u18', 'u3']) {
    await follow(user);
    const own = allocation.filter((session) => session.user === user);
    expect(await texts('.sessions.own .label')).toEqual(own.map(({ torrent }) => `${torrent}, ${user}`));
    await click('.sessions.own');
    expect(await texts('.sessions .label')).toEqual([`${own[0].torrent}, ${user}`]);
    const iteration = Number(/^Iteration (\d+) \| 7 · Fix/.exec(await place())[1]);
    const [{ holds, discarded }] = (await inspect(folder, { iteration, user })).iterations;
    const rows = holds
      .filter(({ sessions }) => sessions.some(({ torrent }) => torrent === own[0].torrent))
      .flatMap(({ uploaders = [], downloaders = [], floor }) => [
        ...(floor ? ['total'] : []),
        ...downloaders.map((id) => `download(${id})`),
        ...uploaders.map((id) => `upload(${id})`),
      ]);
    if (rows.length > 3) await click('.rows .link', `Show ${rows.length - 2} more rows`);
    expect([discarded, (await texts('.rows b')).sort()]).toEqual([undefined, rows.sort()]);
  }

  const boxes = (selector) =>
    page.evaluate(
      (all) => [...document.querySelectorAll(all)].map((each) => each.getBoundingClientRect().toJSON()),
      selector,
    );
  const expectToFit = async (width) => {
    const all = await boxes('#chart, nav > button, #user, .node, .reason, td');
    expect(all.filter((box) => box.left < 0 || box.right > width)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth)).toBe(true);
    expect(Math.min(...(await boxes('.sessions .value')).map(({ height }) => height))).toBeGreaterThan(11);
  };
  await expectToFit(1366);
  await page.setViewportSize({ width: 390, height: 700 });
  await page.waitForFunction(() => document.querySelector('#picture[viewBox^="0 0 366"]'));
  await expectToFit(390);
  await page.keyboard.press('End');
  await expectToFit(390);

  // On a phone the rates and the buttons stay in view, wherever the page is scrolled.
  expect((await load(folder, { user: 'u18', iteration: 3 })).shows).toBe('neighbourhood');
  for (const top of [0, 600, 100_000]) {
    await page.evaluate((y) => document.documentElement.scrollTo(0, y), top);
    const fixed = await boxes('#chart, nav button, #user');
    expect(fixed.filter((box) => box.top < 0 || box.bottom > 700 || box.height === 0)).toEqual([]);
  }
  expect((await texts('.sessions')).length).toBeLessThanOrEqual(16);
  expect(await texts('#model td:first-child')).toContainEqual(expect.stringMatching(/^f\(.*,u18\)$/));
  await click('#next');
  expect([await place(), complaints]).toEqual(['Iteration 3 | 7 · Fix | u18', []]);

  // Without room for every model, there is still every reason.
  const run = openRun(folder);
  const { byCall } = readCalls(run, iterationsOf(run), { iteration: 10 }, 50_000);
  const levels = [...byCall].filter(([call]) => call.step === 'level');
  expect(levels.map(([, { reasons }]) => reasons.length > 0)).toEqual(iterations.map(() => true));
  const shown = levels.filter(([, { solution }]) => solution).map(([call]) => call.iteration);
  // Iteration 3 fixes the most sessions.
  expect([shown.slice(0, 2), shown.includes(1)]).toEqual([[10, 3], false]);
});

test('each kind of step 6 is described as it is, and reads as if it were neither scaled nor eased', async (context) => {
  const { load, texts, text, cells, click, walk, complaints } = await useTab(context);
  await load((await keptRun(context, everyCause, { variant: '3' })).folder, { step: 'select' });
  expect((await cells('total')).at(-1)).toMatch(/^p\(.* >= 729$/);
  expect(await cells('least(t3,c)')).toEqual(['least(t3,c)', '1', '0', 'f(t3,c) >= 1']);
  const rates = async () => (await texts('#model td:first-child')).filter((name) => name.startsWith('f(')).length;
  const folded = await rates();
  await click('.tables > :last-child .link', 'Show 7 more f');
  expect([folded, await rates()]).toEqual([4, 11]);

  for (const [variant, solver, words, by, value] of [
    ['4+relaxed', 'glpk', /An LP lifts.*x below 1 for \(book,ann\)/, 'relaxed MIP', '1 (at its upper bound)'],
    ['4+indicator', 'scip', /A MIP lifts.*x = 0 for \(book,ann\)/, 'MIP', '1'],
  ]) {
    const { folder } = await keptRun(context, exampleCommunity, { variant, solver });
    const { notes } = await load(folder, { iteration: 2, step: 'select' });
    expect(await text('#caption')).toMatch(words);
    expect(await cells('x(film,bob)')).toEqual(['x(film,bob)', value]);
    expect(await texts('#iterations td:nth-child(4)')).toEqual([by, by, by]);
    expect([(await walk()).length, notes, complaints]).toEqual([16, [], []]);
  }
});

test('runs with idle users, or with edited, missing or old files, show what they have', async (context) => {
  const { load, texts, text, walk, follow, click, place, complaints } = await useTab(context);
  const idle = Array.from({ length: 60 }, (_, i) => ({ id: `idle${i}`, upload: 5, download: 5 }));
  const community = {
    users: [...idle, ...exampleCommunity.users],
    torrents: [...exampleCommunity.torrents, { id: 'unwanted', seeders: idle.map(({ id }) => id), leechers: [] }],
  };
  const { folder } = await keptRun(context, community, { format: 'lp' });
  expect(await load(folder, { user: 'idle7' })).toMatchObject({ shows: 'whole', notes: [] });
  expect(await texts('option')).toEqual(['everybody', 'idle7', 'ann', 'bob', 'cy']);
  expect(await text('#explanation')).toMatch(/Only 3 of the users.*idle7 has no session here\.$/);

  const model = join(folder, '001', 'level', 'model.lp');
  writeFileSync(model, readFileSync(model, 'utf8').replace('<= 300', '<= 400'));
  expect((await load(folder)).notes).toEqual([
    expect.stringMatching(/leaves out the files of 1 solver call.*solve-model/s),
  ]);
  const reasons = (await walk()).flatMap(({ why }) => why).slice(0, 2);
  expect(reasons).toEqual([expect.stringContaining('do not show why'), expect.stringContaining('bob has 300')]);
  const other = join(scratch(), 'a.html');
  await expect(inspectPage(folder, other, { step: 'level' })).rejects.toThrow('model.lp');
  rmSync(join(folder, 'record.json'));
  await expect(inspectPage(folder, other)).rejects.toThrow('has no record.json');

  const old = await load(join(root, 'test', 'fixtures', 'v1', 'inspect', 'cbc'), { iteration: 2 });
  expect(old.notes).toEqual([expect.stringContaining('those of iteration 3 only')]);
  expect(await texts('.sessions .value, #model')).toEqual([
    '',
    'fixed 0.2',
    '',
    "This step's model is not on this page.",
  ]);
  expect((await walk()).at(-1).caption).toContain('from 0.2 to 0.8, and add up to 1.3');

  const bare = await load((await keptRun(context, exampleCommunity, { keep: 'none' })).folder);
  expect(bare.notes).toEqual([expect.stringContaining('there is no picture and no model')]);
  await walk();
  await follow('ann');
  await click('.session');
  expect(await place()).toBe('Iteration 2 | 7 · Fix | ann');

  await load((await keptRun(context, exampleCommunity, { timeLimit: 1e-6 })).folder);
  expect((await walk()).at(-1).caption).toMatch(/The run ended as timeout.*fixed 0 of 3 sessions/);
  expect(complaints).toEqual([]);
});
