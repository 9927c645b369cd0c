import { expect, test } from 'vitest';
import { measuresOf } from '../../src/experiment/measures.js';
import { entry, generated } from '../support/simulate.js';

const network = generated('balanced', 100, 50);
const causeOf = (measures, more) =>
  entry(network, '3', 40, { measures: { stepTimeouts: 1, ...measures }, ...more }).outcome.cause;

test("a limit's cause has the limit, the iteration, the bound and the best point", () => {
  const call = {
    step: 'select',
    iteration: 7,
    seconds: { process: 28 },
    atLimit: { seconds: 28, bound: 12.5, best: 11 },
  };
  const { firstLimit } = measuresOf({ steps: [call], allocation: [], totals: {}, solverPeakBytes: 0, solver: {} });
  expect(causeOf({ firstLimit })).toBe(
    'step select of iteration 7 reached its time limit of 28 s, with a bound of 12.5 and a best point of 11',
  );
});

test('of an earlier result, it has the limit and says that the rest was not stored', () =>
  expect([causeOf(), causeOf({}, { stepTimeLimit: 5 })]).toEqual(
    [28, 5].map((seconds) => expect.stringMatching(`limit of ${seconds} s; the iteration.* not stored`)),
  ));
