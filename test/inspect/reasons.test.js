// Why sessions are stuck: each reason is worked out afresh from the community.
import { expect, test } from 'vitest';
import { inspect } from '../../src/index.js';
import { inspectionText } from '../../src/report/inspect/text.js';
import { sum } from '../../src/support/arrays.js';
import { readCase } from '../support/cases.js';
import { everyCause, KINDS } from '../support/reasons.js';
import { exampleCommunity, keptRun } from '../support/runs.js';

const nameOf = ({ torrent, user }) => `${torrent} ${user}`;

/** Checks that every session has a reason whose sum gives its rate, and returns the causes. */
async function causesOf(context, community, options) {
  const { folder, iterations } = await keptRun(context, community, options);
  const capacityOf = (ids, side) => sum(community.users.filter(({ id }) => ids.includes(id)).map((user) => user[side]));
  const causes = [];
  for (const { iteration } of iterations) {
    const [{ sessions, fixed, holds }] = (await inspect(folder, { iteration })).iterations;
    const rates = new Map(sessions.map((session) => [nameOf(session), session.rate]));
    expect(new Set(holds.flatMap((hold) => hold.sessions.map(nameOf))).size).toBe(fixed);
    for (const { cause, sessions, sharing, uploaders = [], downloaders = [], upload, download, floor = 0 } of holds) {
      expect(upload?.capacity ?? 0).toBeCloseTo(capacityOf(uploaders, 'upload'), 3);
      expect(download?.capacity ?? 0).toBeCloseTo(capacityOf(downloaders, 'download'), 3);
      const share = ((upload?.left ?? 0) + (download?.left ?? 0) - floor) / sharing;
      for (const name of sessions.map(nameOf)) expect(rates.get(name), name).toBeCloseTo(share, 3);
      causes.push(...sessions.map((session) => `${nameOf(session)}: ${cause}`));
    }
  }
  return causes.sort();
}

test('a tight row is no cause if a faster session could give way', async (context) => {
  // In iteration 1 Cy's uploaders are saturated too.
  const causes = await causesOf(context, exampleCommunity);
  expect(causes).toEqual(['book ann: upload', 'film bob: upload', 'film cy: download']);
});

test.for(Object.keys(KINDS))('with %s, the reasons add up to the rates, under the floor too', async (kind, context) => {
  const causes = await causesOf(context, readCase('overdemand-20-10-s1'), KINDS[kind]);
  expect(causes.filter((line) => line.endsWith('floor'))).toEqual(
    expect.arrayContaining(['t1 u16: floor', 't2 u16: floor']),
  );
});

test('sessions that nobody can feed have a reason too', async (context) => {
  expect(await causesOf(context, readCase('nobody-to-upload'))).toHaveLength(3);
});

test('the causes are the same on another solver and other flows', async (context) => {
  const causes = await causesOf(context, everyCause, { objective: 'fair' });
  expect(await causesOf(context, everyCause, { objective: 'fair', flows: 'swarms', solver: 'cbc' })).toEqual(causes);
});

test("the terminal gives a reason's sum, and keeps the user's terms of the objective", async (context) => {
  const { folder } = await keptRun(context, everyCause, { variant: '3' });
  const text = async (options) => inspectionText(await inspect(folder, options), options);
  expect(await text({ iteration: 1, user: 'a' })).toContain(
    'Stuck (t2,a): To keep the total at its floor, the free sessions must carry 740, but 3 uploaders (hub, s2, s3) have 721 of upload. ' +
      'a has 20 of download, and the missing 19 can only go to other sessions of a. That leaves 1, all for this session.',
  );
  expect(await text({ step: 'select', user: 'p' })).toContain('x(t2,a) + x(h2,p) + x(h4,p) + [6 more] + x(h6,q):');
});
