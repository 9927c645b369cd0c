import assert from 'node:assert/strict';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { errorOf } from './cases.js';
import { communities } from './communities.js';

/**
 * Throws unless methods, flow models, HiGHS and CBC agree on `numRuns` random communities, in any unit and order.
 * The tests give the library's sources and a few runs, and `npm run matrix` its build and many.
 */
export async function checkAgreement({ exact, solve }, folder, numRuns) {
  const property = fc.asyncProperty(communities(), fc.constantFrom(1e-7, 1 / 3, 1024, 1e9), async (community, unit) => {
    const fair = exact(community).allocation;
    const changed = {
      users: community.users
        .map(({ id, upload, download }) => ({ id, upload: upload * unit, download: download * unit }))
        .reverse(),
      torrents: community.torrents.toReversed(),
    };
    const answer = async (input, options) => {
      const record = await solve(input, { ...options, out: mkdtempSync(join(folder, 'run')), keep: 'none' });
      assert.equal(record.status, 'solved', record.message);
      return record.allocation.map((entry) => ({ ...entry, rate: input === changed ? entry.rate / unit : entry.rate }));
    };
    for (const objective of ['fair', 'paper']) {
      const answers = [
        await answer(community, { variant: 'dual', solver: 'highs', objective }),
        await answer(changed, { variant: 'ref+basis', solver: 'cbc', objective }),
        await answer(community, { variant: 'ref', flows: 'swarms', solver: 'highs', objective }),
      ];
      const errors = answers.map((rates) => errorOf(community, rates, objective === 'fair' ? fair : answers[0]));
      assert.ok(Math.max(...errors) <= 1, `under ${objective}, the errors are ${errors.join(', ')}`);
    }
  });
  await fc.assert(property, { seed: 2026, numRuns, endOnFailure: true });
}
