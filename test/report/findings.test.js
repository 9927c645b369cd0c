// Holds the manual's figures and pictures to data/comparison. With `-u`, it writes them anew.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { bySeries, withoutSideStudies } from '../../src/analysis/cells.js';
import { readResults } from '../../src/analysis/entries.js';
import { findingsOf } from '../../src/analysis/findings.js';
import { mergeResults } from '../../src/analysis/merge.js';
import { batchView } from '../../src/report/batch-view.js';
import { blocksOf, ratioOf } from '../support/findings-blocks.js';
import { root } from '../support/tools.js';

const results = mergeResults([readResults(join(root, 'data', 'comparison'))]);
const findings = findingsOf(results, 'process');
const view = await batchView(findings, results.entries);

const BLOCK = /<!-- results: (\w+) ?(\S*) -->[^]*?<!-- end -->/g;

test.for(['docs/findings.md', 'README.md'])('the figures of %s are those of the stored results', async (page) => {
  const file = join(root, page);
  const blocks = blocksOf(findings, view);
  const filled = readFileSync(file, 'utf8').replace(BLOCK, (block, name, argument) =>
    [block.slice(0, block.indexOf('-->') + 3), blocks[name](argument), '<!-- end -->'].join('\n\n'),
  );
  await expect(await format(filled, { ...(await resolveConfig(file)), filepath: file })).toMatchFileSnapshot(file);
});

test.for([
  ['effects', 'effects.svg'],
  ['beside the paper', 'heat-maps.svg'],
])('the picture of %s is that of the stored results', async ([name, file]) => {
  const { svg } = view.sections.flatMap(({ figures = [] }) => figures).find((figure) => figure.name === name);
  await expect(svg).toMatchFileSnapshot(join(root, 'docs', file));
});

// What the pages say in words cannot be written anew, so new results that contradict it must fail here.
test('the stored results bear out the advice', () => {
  const findingsOn = (name) =>
    new Set(findings.effects.filter((own) => own.switch.name === name).map((own) => own.finding));
  for (const name of ['presolve', 'swarm flows', 'basis']) expect(findingsOn(name), name).toEqual(new Set(['faster']));
  const noProduct = findings.effects.filter((own) => own.switch.name === 'no-product');
  expect(noProduct.map(({ time }) => time.high < 1)).toEqual([true, true, true]);
  expect(noProduct.find(({ series }) => series === 'highs').finding).toBe('tie');
  const pairOf = (name, series, pair) =>
    findings.effects
      .find((own) => own.switch.name === name && own.series === series)
      .pairs.find((own) => own.name === pair).time;
  for (const series of ['cbc', 'highs'])
    for (const pair of ['2 : 3', '6+mccormick : 5+mccormick'])
      expect(pairOf('start', series, pair).low, `${series} ${pair}`).toBeGreaterThan(1);
  const mccormick = findings.effects.find((own) => own.switch.name === 'mccormick');
  expect([mccormick.series, mccormick.time.high < 1]).toEqual(['scip', true]);
  expect(findings.claims.find(({ claim }) => claim === 'presolve helps most').verdict).toBe('holds');
  for (const [series, cells] of bySeries(withoutSideStudies(findings.cells)))
    expect(ratioOf(cells, 'dual', 'ref').high, series).toBeLessThan(0.5);
  expect(findings.tally.states.wrong).toBe(0);
});
