// How often the statistics are wrong, on made-up comparisons whose truth is known.
import { setImmediate } from 'node:timers/promises';
import { afterEach, describe, expect, test } from 'vitest';
import { judgeClaims } from '../../src/analysis/claims/index.js';
import { timeIsProportional } from '../../src/analysis/claims/networks.js';
import { compare } from '../../src/analysis/compare.js';
import { comparisonsOf } from '../../src/analysis/factors.js';
import { rank } from '../../src/analysis/ranking.js';
import { solverTable } from '../../src/analysis/solvers.js';
import { groupBy } from '../../src/support/arrays.js';
import { networksOf, PAPER_NETWORKS, TWELVE } from '../support/simulate.js';
import { NOISES, shareOf, slackOf, trials } from '../support/trials.js';

const THREE = networksOf([100], [50]);
// These tests never wait, so the runner needs a turn between them to report.
afterEach(() => setImmediate());

const NINE = networksOf([100, 300, 500], [50]);
const covers = ({ low = 0, high = Infinity } = {}, truth) => low <= truth && truth <= high;
const fastestIn = (contenders) =>
  solverTable(contenders, rank(contenders, contenders[0])).rows.flatMap((row) => row.fastest ?? []);

describe('95% intervals', () => {
  const count = 400;
  const expectCoverage = (estimates, truth, most = 0.95 + slackOf(count)) => {
    const share = shareOf(estimates, (each) => covers(each, truth));
    expect(share).toBeGreaterThan(0.95 - slackOf(count));
    expect(share).toBeLessThan(most);
  };

  test.for([
    [3, 'by network', THREE],
    [3, 'shared calls', THREE],
    [9, 'independent', NINE],
    [9, 'ragged', NINE],
  ])("cover a switch's effect and a pair's, on %i networks with noise %s", ([, noise, networks]) => {
    const truth = ({ has }) => (has('presolve') ? 0.3 : 1);
    const effects = trials({ networks, variants: ['4', '5', '10', '11'], truth, noise, spread: 0.2, count }).map(
      (contenders) => comparisonsOf(contenders).find((effect) => effect.this === 'presolve'),
    );
    for (const estimateOf of [({ time }) => time, ({ pairs }) => compare([pairs[0]]).time])
      expectCoverage(effects.map(estimateOf), 0.3);
  });

  test("cover the growth of time, though the networks' noise differs", () => {
    const truth = ({ network }) => network.edges ** 1.5;
    const all = trials({ networks: PAPER_NETWORKS, variants: ['5'], truth, noise: 'ragged', spread: 0.2, count });
    // A standard error that assumes no common variance errs on the safe side.
    expectCoverage(
      all.map((contenders) => timeIsProportional(contenders).evidence[0].estimate),
      1.5,
      0.995,
    );
  });

  test.for([
    ['a third of one side, on 27 networks', PAPER_NETWORKS, 250],
    ['half of one side, on 9 networks', NINE, 200],
  ])('cover a ratio when a limit censors %s', ([, networks, seconds]) => {
    const truth = ({ solver }) => (solver === 'a' ? 2 : 1);
    const all = trials({
      networks,
      variants: ['ref'],
      solvers: ['a', 'b'],
      truth,
      limit: () => seconds,
      spread: 0.4,
      count,
    });
    const results = all.map((contenders) => compare([contenders]));
    expect(shareOf(results, ({ limits }) => limits[0] > 1)).toBeGreaterThan(0.95);
    expectCoverage(
      results.map(({ time }) => time),
      2,
      0.995,
    );
  });
});

describe('with nothing to find', () => {
  const expectRare = (findings) => {
    for (const [name, own] of groupBy(findings, ([name]) => name))
      expect(
        shareOf(own, ([, isFalse]) => isFalse),
        name,
      ).toBeLessThanOrEqual(0.05 + slackOf(own.length));
  };
  const isClaim = ({ verdict }) => !['too little data', 'tie'].includes(verdict);

  test.for([
    ['3 networks and 3 solvers', THREE, ['cbc', 'highs', 'scip']],
    ['9 networks and 2 solvers', NINE, ['cbc', 'highs']],
    ["the paper's 27 networks", PAPER_NETWORKS, ['scip']],
  ])('no verdict shows a difference in more than about one trial in 20, with %s', ([, networks, solvers]) => {
    const all = Object.keys(NOISES).flatMap((noise, i) =>
      trials({ networks, solvers, variants: TWELVE, noise, spread: [0.06, 0.3, 0.1, 0.15][i], count: 25 }),
    );
    // Equal times are a true finding against proportional growth, and for a switch that hardly matters.
    const claims = all
      .flatMap((contenders) => judgeClaims(contenders))
      .filter(({ claim }) => !claim.startsWith('Time'));
    expectRare(
      claims.map((own) => [own.claim, isClaim(own) && !(own.claim.endsWith('matters') && own.verdict === 'holds')]),
    );
    const effects = all.flatMap((contenders) =>
      comparisonsOf(contenders.filter(({ series }) => series.name === solvers[0])),
    );
    expectRare(effects.map((effect) => [effect.this, isClaim(effect)]));
  });

  test.for([
    ['without a limit', Infinity],
    ['with a limit that a third of the runs reach', 110],
  ])('identical solvers are told apart in at most one trial in 20, %s', ([, seconds]) => {
    const all = Object.keys(NOISES).flatMap((noise) =>
      trials({
        networks: NINE,
        solvers: ['a', 'b', 'c'],
        variants: ['ref', '3'],
        limit: () => seconds,
        noise,
        spread: 0.2,
        count: 60,
      }),
    );
    const pooled = all.flatMap((contenders) => comparisonsOf(contenders)).filter(({ factor }) => factor === 'solver');
    expect(shareOf(pooled, isClaim)).toBeLessThanOrEqual(0.05);
    expect(
      shareOf(
        pooled.flatMap(({ pairs }) => pairs.map((pair) => compare([pair]))),
        isClaim,
      ),
    ).toBeLessThanOrEqual(0.05);
    expect(shareOf(all, (contenders) => fastestIn(contenders).length > 0)).toBeLessThanOrEqual(0.05);
  });
});

describe('a solver that reaches its limit on the hard networks', () => {
  const isHard = ({ users }) => users === 500;
  const run = (easy, hard, seconds) =>
    trials({
      networks: PAPER_NETWORKS,
      variants: ['ref'],
      solvers: ['a', 'b'],
      truth: ({ solver, network }) => (isHard(network) ? 10 : 1) * (solver === 'b' ? 1 : isHard(network) ? hard : easy),
      limit: ({ solver }) => (solver === 'a' ? seconds : 5000),
      spread: 0.1,
      count: 50,
    }).map((contenders) => compare([contenders]));

  test('is not faster for having been stopped early', () => {
    const all = run(1, 1, 200);
    expect(all.every(({ verdict, qualified }) => verdict !== 'faster' || qualified)).toBe(true);
    expect(Math.min(...all.map(({ time }) => time.value))).toBeGreaterThan(0.88);
    expect(Math.min(...all.map(({ lost }) => lost))).toBeGreaterThanOrEqual(9);
  });

  test('is not faster for winning the easy ones', () => {
    for (const { time } of run(0.8, 50, 5000)) expect(time.value).toBeGreaterThan(1);
    for (const seconds of [200, 1200, 5000])
      expect(run(0.5, 50, seconds).filter(({ verdict, qualified }) => verdict === 'faster' && !qualified)).toEqual([]);
  });
});
