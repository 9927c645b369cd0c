// How often the statistics are wrong, on made-up comparisons whose truth is known.
import { describe, expect, test } from 'vitest';
import { effectsOf } from '../../src/analysis/effects.js';
import { predictionsOf } from '../../src/analysis/predictors.js';
import { judgeClaims } from '../../src/analysis/verdicts.js';
import { groupBy } from '../../src/support/arrays.js';
import { networksOf, PAPER_NETWORKS, TWELVE } from '../support/simulate.js';
import { NOISES, shareOf, slackOf, trials } from '../support/trials.js';

const THREE = networksOf([100], [50]);
const NINE = networksOf([100, 300, 500], [50]);
const covers = ({ low, high }, truth) => low <= truth && truth <= high;

describe('95% intervals', () => {
  const count = 400;
  const expectCoverage = (estimates, truth) =>
    expect(Math.abs(shareOf(estimates, (each) => covers(each, truth)) - 0.95)).toBeLessThan(slackOf(count));

  test.for([
    [3, 'by network', THREE],
    [3, 'shared calls', THREE],
    [9, 'independent', NINE],
    [9, 'ragged', NINE],
  ])("cover a switch's effect and a pair's, on %i networks with noise %s", ([, noise, networks]) => {
    const truth = ({ has }) => (has('presolve') ? 0.3 : 1);
    const effects = trials({ networks, variants: ['4', '5', '10', '11'], truth, noise, spread: 0.2, count }).map(
      (cells) => effectsOf(cells).find((effect) => effect.switch.name === 'presolve'),
    );
    for (const estimateOf of [({ time }) => time, ({ pairs }) => pairs[0].time])
      expectCoverage(effects.map(estimateOf), 0.3);
  });

  test("cover the growth of time and of an effect, though the networks' noise differs", () => {
    const truth = ({ network, has }) => network.edges ** (has('presolve') ? 1.4 : 1.6);
    const all = trials({ networks: PAPER_NETWORKS, variants: ['5', '11'], truth, noise: 'ragged', spread: 0.2, count });
    const claims = all.map((cells) => judgeClaims(cells).map(({ solvers }) => solvers[0]));
    const [exponents, factors] = [claims.map((own) => own[1].evidence), claims.map((own) => own[2].bySize.evidence)];
    // A standard error that assumes no common variance errs on the safe side.
    for (const [evidence, value] of [
      [exponents, 1.5],
      [factors, 10 ** -0.2],
    ]) {
      const share = shareOf(evidence, ([{ estimate }]) => covers(estimate, value));
      expect(share).toBeGreaterThan(0.95 - slackOf(count));
      expect(share).toBeLessThan(0.99);
    }
  });
});

describe('on identical variants', () => {
  const expectRare = (findings) => {
    for (const [name, own] of groupBy(findings, ([name]) => name))
      expect(
        shareOf(own, ([, isFalse]) => isFalse),
        name,
      ).toBeLessThanOrEqual(0.05 + slackOf(own.length));
  };
  const showsDifference = ({ claim, verdict }) =>
    !['too little data', claim.endsWith('hardly matters') ? 'holds' : 'tie'].includes(verdict);

  test.for([
    ['3 networks and 3 solvers', THREE, ['cbc', 'highs', 'scip']],
    ['9 networks and 2 solvers', NINE, ['cbc', 'highs']],
    ["the paper's 27 networks", PAPER_NETWORKS, ['scip']],
  ])('no verdict or finding shows a difference in more than about 5% of trials, with %s', ([, networks, solvers]) => {
    const all = Object.keys(NOISES).flatMap((noise, i) =>
      trials({ networks, solvers, variants: TWELVE, noise, spread: [0.06, 0.3, 0.1, 0.15][i], count: 40 }),
    );
    expectRare(all.flatMap((cells) => judgeClaims(cells).map((claim) => [claim.claim, showsDifference(claim)])));
    expectRare(
      all
        .flatMap((cells) => effectsOf(cells.filter(({ series }) => series === solvers[0])))
        .map((effect) => [effect.switch.name, !['too little data', 'tie'].includes(effect.finding)]),
    );
  });

  test('nor does any structure predict the winner', () => {
    const all = trials({ networks: NINE, variants: ['4', '5', '11'], spread: 0.2, count: 80 });
    expectRare(all.map((cells) => ['any', predictionsOf(cells)[0].predictors.some(({ predicts }) => predicts)]));
  });
});
