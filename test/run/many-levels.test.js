import { expect, test } from 'vitest';
import { buildGraph } from '../../src/community/graph.js';
import { generate, solve } from '../../src/index.js';
import { bottleneckCalls, watchLevels } from '../../src/run/many-levels.js';
import { range } from '../../src/support/arrays.js';
import { readCase } from '../support/cases.js';
import { keptRun } from '../support/runs.js';
import { scratch } from '../support/tools.js';

/** Torrents with one seeder each, all of different uploads. Either these set the rates, or the leechers' downloads do. */
function islands(count, leechers, heldBy) {
  const torrents = Array.from(range(count), (t) => ({
    id: `t${t}`,
    seeders: [`s${t}`],
    leechers: Array.from(range(leechers), (j) => `l${t}-${j}`),
  }));
  const users = torrents.flatMap(({ seeders, leechers: ids }, t) => [
    { id: seeders[0], upload: leechers * (1000 + t), download: 0 },
    ...ids.map((id) => ({ id, upload: 0, download: heldBy === 'upload' ? 9000 : 1 + t / count })),
  ]);
  return { users, torrents };
}

function warningsAt(community, calls, keep = 'all') {
  const warnings = [];
  const hear = watchLevels(
    buildGraph(community),
    { variant: 'dual', flows: 'swarms', objective: 'paper' },
    keep,
    (warning) => warnings.push(warning),
  );
  return calls.map(([iteration, step]) => (hear({ iteration, step }), warnings.splice(0)));
}

test('dual makes one LP for each level at which uploaders run out, and one in all for shares', async (context) => {
  for (const [heldBy, fair, made] of [
    ['upload', 12, 12],
    ['download', 0, 1],
  ]) {
    const community = islands(12, 2, heldBy);
    expect(bottleneckCalls(buildGraph(community))).toEqual({ fair, floor: 12 });
    const record = await keptRun(context, community, { variant: 'dual', objective: 'fair' });
    expect(record).toMatchObject({ status: 'solved', totals: { solverCalls: made } });
  }
});

test('under the floor it makes about one LP for each fair rate', async (context) => {
  const community = readCase('overdemand-20-10-s1');
  const { steps, check } = await keptRun(context, community, { variant: 'dual' });
  const made = steps.length - 1 - steps.findIndex(({ step }) => step === 'throughput');
  expect(check.floor).toBeDefined();
  expect(Math.abs(Math.log2(bottleneckCalls(buildGraph(community)).floor / made))).toBeLessThan(1);
});

test('a large community of many levels is sent to exact before the first call', async () => {
  const stop = new AbortController();
  const warnings = [];
  const options = { variant: 'dual', solver: 'highs-wasm', objective: 'fair', out: scratch(), keep: 'none' };
  const run = solve(islands(500, 50, 'upload'), {
    ...options,
    signal: stop.signal,
    onWarning: (warning) => warnings.push(warning),
    onProgress: () => stop.abort(new Error('heard enough')),
  });
  await expect(run).rejects.toThrow('heard enough');
  expect(warnings).toEqual([
    expect.stringMatching(/about 500 LPs of 51,001 columns.*`fairswarm exact --objective fair`/),
  ]);
});

test('a smaller one is told once, after the usual calls, and of its folder too', () => {
  const calls = [10, 11, 12].map((iteration) => [iteration, 'level']);
  expect(warningsAt(islands(2000, 1, 'upload'), calls)).toEqual([
    [],
    [expect.stringContaining('about 2,000 LPs'), expect.stringContaining('--keep last')],
    [],
  ]);
});

test('many shares are no reason to warn until the floor binds', () => {
  const calls = [
    [11, 'level'],
    [11, 'throughput'],
    [12, 'level'],
  ];
  expect(warningsAt(islands(2000, 1, 'download'), calls, 'none')).toEqual([
    [],
    [],
    [expect.stringMatching(/^The floor binds.*about 2,000 LPs/)],
  ]);
});

test("one of the paper's large networks gets no warning", () => {
  const community = generate({ kind: 'oversupply', users: 500, torrents: 200, seed: 1 });
  expect(warningsAt(community, [[11, 'level']])).toEqual([[]]);
});
