import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ARCHIVE_FILE, archiveText } from '../../src/experiment/archive.js';
import { readResults, saveResults } from '../../src/experiment/results.js';
import { cli, root, scratch } from '../support/tools.js';

const fixture = (...parts) => join(root, 'test', 'fixtures', ...parts);
const copyOf = (...parts) => {
  const folder = scratch();
  cpSync(fixture(...parts), folder, { recursive: true });
  return folder;
};

test('a report leaves alone the results in --out that it did not read', async () => {
  const archive = copyOf('v2', 'archive');
  const { exitCode, stderr } = await cli(['report', fixture('v1', 'batch'), '--out', archive]);
  expect([exitCode, stderr]).toEqual([0, expect.stringContaining('holds 7 results that this report did not read')]);
  expect(readFileSync(join(archive, 'results.jsonl'))).toEqual(readFileSync(fixture('v2', 'archive', 'results.jsonl')));
});

test('results are saved over those that they include', async () => {
  const out = scratch();
  await saveResults(readResults(fixture('v1', 'batch')), out);
  await saveResults(readResults([fixture('v1', 'batch'), fixture('v2', 'archive')]), out);
  expect(readResults(out).entries).toHaveLength(5 + 7);
});

describe('of two results of one run', () => {
  const [{ result: first }] = readResults(fixture('v2', 'archive')).entries.filter(
    ({ outcome }) => outcome.kind === 'measured',
  );
  const later = { ...first, finished: '2999-01-01T00:00:00.000Z' };
  const archiveOf = (result) => {
    const folder = scratch();
    writeFileSync(join(folder, ARCHIVE_FILE), archiveText('study', [result]));
    return folder;
  };

  test.for([
    ['the later counts', first, later, [later]],
    ['a time counts before a later timeout', first, { ...later, status: 'timeout' }, [first]],
    ['a wrong answer is not hidden', { ...first, status: 'wrong' }, later, [first]],
    [
      'a retry replaces what it retried',
      { ...first, status: 'wrong' },
      { ...later, replaces: [first.finished] },
      [later],
    ],
    ['both count if the job counts differ', first, { ...later, jobs: 2 }, [first, later]],
    ['both count if the hardware differs', first, { ...later, host: { ...first.host, cpu: 'Other' } }, [first, later]],
  ])('%s, in either order', ([, a, b, expected]) => {
    const folders = [a, b].map(archiveOf);
    for (const order of [folders, folders.toReversed()]) {
      const kept = readResults(order).entries.map(({ result }) => result.finished);
      expect(kept.sort()).toEqual(expected.map(({ finished }) => finished));
    }
  });
});
