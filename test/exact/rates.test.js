import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildGraph, toAllocation } from '../../src/community/graph.js';
import { exactRates } from '../../src/exact/rates.js';
import { sum } from '../../src/support/arrays.js';
import { caseNames, CASES_EPSILON, errorOf, expectedOf, readCase } from '../support/cases.js';
import { communities } from '../support/communities.js';

test.for(caseNames)('gives the reference rates of %s', (name) => {
  const graph = buildGraph(readCase(name));
  const errorUnder = (objective) =>
    errorOf(
      readCase(name),
      toAllocation(graph, exactRates(graph, objective, CASES_EPSILON).rates),
      expectedOf(name, objective),
    );
  expect(errorUnder('fair')).toBe(0);
  expect(errorUnder('paper')).toBeLessThan(0.01);
});

test('the floor binds just when the fair rates miss it, and is then met exactly', () => {
  const property = fc.property(communities(), fc.constantFrom(0, 1e-9, 0.01, 0.5), (community, epsilon) => {
    const graph = buildGraph(community);
    const fair = exactRates(graph, 'fair');
    const { rates, minRate, throughput, floorBinds } = exactRates(graph, 'paper', epsilon);
    const floor = (1 - epsilon) * throughput;
    expect(minRate).toBe(fair.minRate);
    expect(floorBinds).toBe(sum(fair.rates) < floor * (1 - 1e-14));
    if (floorBinds) expect(sum(rates) / floor).toBeCloseTo(1, 14);
    else expect(rates).toEqual(fair.rates);
  });
  fc.assert(property, { seed: 4, numRuns: 1500 });
});
