import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { generate, paperRecipes } from '../../src/community/generate.js';
import { buildGraph, sizeOf } from '../../src/community/graph.js';
import { communityJson, parseCommunity } from '../../src/community/json/read.js';
import { BUILT_IN } from '../../src/formulation/catalogue.js';
import { buildProblem, initialState } from '../../src/formulation/problem.js';
import { modelSize } from '../../src/formulation/size.js';
import { minRateModel } from '../../src/formulation/steps.js';
import { parseVariant } from '../../src/formulation/variants.js';
import { countOf } from '../../src/model/blocks.js';
import { caseNames, readCase } from '../support/cases.js';

test("the 27 networks are valid and have the paper's edge counts, within 25%", () => {
  const density = { balanced: 0.008, overdemand: 0.02, oversupply: 0.048 };
  expect(paperRecipes()).toHaveLength(27);
  for (const recipe of [1, 2].flatMap(paperRecipes)) {
    const { edges } = sizeOf(buildGraph(parseCommunity(generate(recipe))));
    expect(
      Math.abs(edges / (density[recipe.kind] * recipe.users ** 2 * recipe.torrents) - 1),
      JSON.stringify(recipe),
    ).toBeLessThan(0.25);
  }
});

// Stored results are keyed by these bytes, so they must be the same in every release.
test('a seed gives the same bytes, and another seed others', () => {
  const digest = (seed) =>
    createHash('sha256')
      .update(
        paperRecipes(seed)
          .map((recipe) => communityJson(generate(recipe)))
          .join(''),
      )
      .digest('hex')
      .slice(0, 16);
  expect(digest(1)).toMatchInlineSnapshot(`"46c8e8d330dd37ec"`);
  expect(digest(2)).not.toBe(digest(1));
});

test.for(BUILT_IN.flowModels)('the size that info gives for $name is that of the model', (flowModel) => {
  for (const graph of caseNames.map((name) => buildGraph(readCase(name)))) {
    const problem = buildProblem(graph, { name: '', variant: parseVariant('ref'), objective: 'paper', flowModel });
    const { columns, rows } = minRateModel(problem, initialState(problem));
    expect(modelSize(graph, flowModel)).toMatchObject({ columns: countOf(columns), rows: countOf(rows) });
  }
});
