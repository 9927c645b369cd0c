// Each rule, on made-up comparisons with its effect, with the opposite, with none, and with too much noise to tell.
import { setImmediate } from 'node:timers/promises';
import { afterEach, describe, expect, test } from 'vitest';
import { judgeClaims } from '../../src/analysis/claims/index.js';
import { networksOf, PAPER_NETWORKS, contendersFrom, simulate, TWELVE } from '../support/simulate.js';
import { trials } from '../support/trials.js';

const OPEN = 'too little data';
// These tests never wait, so the runner needs a turn between them to report.
afterEach(() => setImmediate());

const NINE = networksOf([100, 300, 500], [50]);
const none = () => 1;
const times = (factors) => (run) =>
  Object.entries(factors).reduce((total, [name, factor]) => (run.has(name) ? total * factor : total), 1);
const byKind = (balanced, overdemand, oversupply) => (run) => ({ balanced, overdemand, oversupply })[run.network.kind];
const byEdges = (exponent) => (run) => run.network.edges ** exponent;
const favours = (variantFor) => (run) => (run.variant === variantFor(run.network) ? 0.6 : 1);
const opposed = (name, other) => (run) => (run.has(name) ? (run.has(other) ? 1.25 : 0.8) : 1);

const comparisons = (truth, more) =>
  trials({ networks: PAPER_NETWORKS, variants: TWELVE, truth, spread: 0.04, count: 5, ...more });
const claimIn = (contenders, start) => judgeClaims(contenders).find(({ claim }) => claim.startsWith(start));
const said = ({ verdict, on }) => (verdict === 'depends' ? `depends on ${on.join(', ')}` : verdict);

/** What is said in at least four of five trials. */
function usually(answers) {
  return answers.find((answer) => answers.filter((other) => other === answer).length >= 4) ?? answers;
}

const hardlyMatters = (name) => [
  ['holds', 'no effect', none],
  ['holds', 'an effect of 3%', times({ [name]: 1.03 })],
  ['does not hold', 'a cost', times({ [name]: 1.3 })],
  ['does not hold', 'a saving', times({ [name]: 0.7 })],
];

const CASES = {
  'The kind of community': [
    ['holds', 'that order', byKind(1, 3, 9)],
    ['does not hold', 'another order', byKind(1, 9, 3)],
    ['tie', 'two equal kinds', byKind(1, 3, 3)],
    ['tie', 'no effect', none],
  ],
  'The kinds keep': [
    ['holds', 'that order at equal edges', (run) => byKind(1, 3, 9)(run) * byEdges(1.5)(run)],
    ['does not hold', 'an order that comes from the edges', (run) => byKind(1, 0.6, 0.3)(run) * byEdges(2)(run)],
    ['tie', 'edges alone', byEdges(1.5)],
  ],
  'Time is roughly': [
    ['holds', 'an exponent of 1', byEdges(1)],
    ['does not hold', 'an exponent of 1.7', byEdges(1.7)],
    ['does not hold', 'slower kinds that have more edges', byKind(1, 3, 9)],
  ],
  'presolve helps': [
    ['holds', 'the largest saving', times({ presolve: 0.4, bound: 0.8 })],
    ['does not hold', 'a larger saving by another', times({ presolve: 0.8, bound: 0.4 })],
    ['does not hold', 'a cost', times({ presolve: 1.5 })],
    ['tie', 'an equal saving by another', times({ presolve: 0.5, bound: 0.5 })],
    ['tie', 'no effect', none],
    ['depends on start', 'a saving in some pairs', ({ has }) => (has('presolve') ? (has('start') ? 0.4 : 1.25) : 1)],
  ],
  'mccormick always': [
    ['holds', 'a cost', times({ mccormick: 1.5 })],
    ['does not hold', 'a saving', times({ mccormick: 0.7 })],
    ['does not hold', 'a saving in one pair', opposed('mccormick', 'start')],
    ['tie', 'no effect', none],
  ],
  'bound hardly': [
    ...hardlyMatters('bound'),
    ['depends on kind', 'an effect on one kind', (run) => (run.has('bound') ? byKind(0.7, 1, 1)(run) : 1)],
  ],
  'start hardly': [
    ...hardlyMatters('start'),
    ['depends on mccormick', 'opposite effects', opposed('start', 'mccormick')],
    [
      'depends on presolve',
      'a cost that is small in some pairs',
      ({ has }) => (has('start') ? (has('presolve') ? 1.04 : 1.4) : 1),
    ],
  ],
  'product-start hardly': hardlyMatters('product-start'),
  'No variant wins': [
    ['holds', 'a winner for each kind', favours(({ kind }) => (kind === 'balanced' ? '3' : '8'))],
    ['holds', 'a winner for each size', favours(({ edges }) => (edges < 150_000 ? '3' : '8'))],
    ['does not hold', 'one winner', favours(() => '8')],
    ['tie', 'five equal winners', times({ presolve: 0.3 })],
    ['tie', 'no effect', none],
  ],
};

describe.for(Object.entries(CASES))('%s', ([start, cases]) => {
  const verdict = (...how) => usually(comparisons(...how).map((contenders) => said(claimIn(contenders, start))));

  test.for(cases)('%s, given %s', ([expected, , truth]) => expect(verdict(truth)).toBe(expected));

  test('noise is no tie, and two networks are no evidence', () => {
    expect(verdict(start.startsWith('Time') ? byEdges(1) : none, { networks: NINE, spread: 1 })).toBe(OPEN);
    expect(verdict(cases[0][2], { networks: NINE.slice(0, 2) })).toBe(OPEN);
  });
});

describe('over several solvers', () => {
  const verdicts = (factors, more) =>
    comparisons((run) => times({ mccormick: factors[run.solver] })(run), {
      ...{ solvers: Object.keys(factors), variants: ['3', '4'], ...more },
    }).map((contenders) => said(claimIn(contenders, 'mccormick')));

  test.for([
    ['holds', { a: 1.5, b: 2, c: 1.3 }],
    ['depends on the solver', { a: 1.5, b: 1.5, c: 0.7 }],
    ['depends on the solver', { a: 1.5, b: 1.5, c: 1 }],
  ])('%s, given the ratios %j', ([expected, factors]) => expect(usually(verdicts(factors))).toBe(expected));

  test('one effect at the edge of a tie does not depend on the solver', () => {
    const all = verdicts({ a: 1.075, b: 1.075, c: 1.075 }, { count: 40 });
    expect(all).toEqual(expect.arrayContaining(['tie', 'holds']));
    expect(all.filter((verdict) => verdict.startsWith('depends')).length).toBeLessThanOrEqual(2);
  });
});

describe('Solvers differ in the optimum they reach', () => {
  const verdict = (networks, isRepaired, sample) => {
    const seconds = ({ network, solver }) => [
      1,
      { sample, measures: { repairs: isRepaired(solver, networks.indexOf(network)) ? 3 : 0 } },
    ];
    return claimIn(contendersFrom(simulate(networks, ['ref', '3'], seconds, ['cbc', 'highs'])), 'Solvers').verdict;
  };

  test.for([
    ['holds', 'one repaired on many networks', PAPER_NETWORKS, (solver, i) => solver === 'highs' && i < 8],
    ['tie', 'no repair', PAPER_NETWORKS, () => false],
    ['tie', 'repairs on one network of 27', PAPER_NETWORKS, (solver, i) => solver === 'highs' && i === 0],
    [OPEN, 'repairs on one network of 9', NINE, (solver, i) => solver === 'highs' && i === 0],
    [OPEN, 'both repaired as often', PAPER_NETWORKS, (solver, i) => (solver === 'highs') === (i % 2 === 0)],
  ])('%s, given %s', ([expected, , networks, isRepaired]) => expect(verdict(networks, isRepaired)).toBe(expected));

  test('samples without a fault are no tie', () =>
    expect(verdict(PAPER_NETWORKS, () => false, { size: 2 })).toBe(OPEN));
});

test('the interval for solvers that differ in their optima counts only the networks with whole runs', () => {
  const seconds = ({ network }) => [1, { sample: PAPER_NETWORKS.indexOf(network) < 10 ? undefined : { size: 2 } }];
  const { solvers } = claimIn(contendersFrom(simulate(PAPER_NETWORKS, ['ref'], seconds, ['cbc', 'highs'])), 'Solvers');
  expect(solvers).toMatchObject([{ networks: { length: 10 }, evidence: [{ estimate: { n: 10 } }] }]);
});

test('a few runs under other numerics are judged, but have no vote', () => {
  const truth = (run) => (run.solver === 'cbc' ? 2 : 1) * times({ mccormick: 2 })(run);
  const swings = [0.2, 1, 5];
  const noisy = ({ network, solver, variant }) => [
    solver === 'cbc' && variant === '3' ? swings[PAPER_NETWORKS.indexOf(network)] : 1,
    { numerics: 'paper' },
  ];
  const contenders = contendersFrom([
    ...simulate(PAPER_NETWORKS, ['3', '4'], truth, ['cbc', 'highs']),
    ...simulate(PAPER_NETWORKS.slice(0, 3), ['3', '4'], noisy, ['cbc', 'highs']),
  ]);
  const baseline = contenders.find(({ series }) => series.name === 'highs').series;
  const claims = judgeClaims(contenders, 'edges', baseline);
  const [slows, faster] = ['mccormick', 'One solver is'].map((start) =>
    claims.find(({ claim }) => claim.startsWith(start)),
  );
  expect(slows).toMatchObject({ verdict: 'holds', solvers: { length: 4 } });
  expect(faster).toMatchObject({ verdict: 'holds', solvers: [{ verdict: 'holds' }, { verdict: OPEN }] });
});

describe('the claims on solvers', () => {
  const onCbc = (truth) => (run) => (run.solver === 'cbc' ? truth(run) : 1);
  const mixed = ({ has }) => (has('presolve') ? 0.7 : 2);

  test.for([
    ['One solver is faster', 'holds', 'a steady lead', () => 2],
    ['One solver is faster', 'depends on start/product-start/presolve', 'a lead that changes sides', mixed],
    ['One solver is faster', 'tie', 'no lead', none],
    ['One solver gains', 'holds', 'a lead that changes sides', mixed],
    ['One solver gains', 'tie', 'a steady lead', () => 2],
  ])('%s: %s, given %s', ([start, expected, , truth]) => {
    const all = comparisons(onCbc(truth), { solvers: ['cbc', 'highs'], variants: ['ref', '3'] });
    expect(usually(all.map((contenders) => said(claimIn(contenders, start))))).toBe(expected);
  });

  test.for([
    ['holds', 8],
    ['tie', 0],
    [OPEN, 4],
  ])('One solver crashes more: %s, given failures on %i networks of 27', ([expected, count]) => {
    const seconds = ({ solver, network }) =>
      solver === 'highs' && PAPER_NETWORKS.indexOf(network) < count ? 'failed' : 1;
    const contenders = contendersFrom(simulate(PAPER_NETWORKS, ['ref'], seconds, ['cbc', 'highs']));
    expect(claimIn(contenders, 'One solver crashes').verdict).toBe(expected);
  });
});
