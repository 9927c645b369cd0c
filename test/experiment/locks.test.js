import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { lockArchive } from '../../src/experiment/archive.js';
import { lock, lockedKeys, stillHolds } from '../../src/experiment/locks.js';
import { thisProcess } from '../../src/run/owner.js';
import { scratch } from '../support/tools.js';

vi.mock('node:fs', { spy: true });
beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const HOUR = 3600e3;
const { readFileSync } = await vi.importActual('node:fs');

/** Another host's lock, which `beat` renews by a clock that is `ahead` of ours. */
function foreignLock({ ahead = 0, owner = { host: 'elsewhere', pid: 1 } } = {}) {
  const folder = scratch();
  const file = join(folder, 'claims', 'run.0');
  fs.mkdirSync(join(folder, 'claims'));
  fs.writeFileSync(file, JSON.stringify(owner));
  const beat = () => fs.utimesSync(file, new Date(Date.now() + ahead), new Date(Date.now() + ahead));
  beat();
  return { folder, file, beat };
}

/** After how many seconds of asking the lock is ours. */
function secondsToTake(folder, meanwhile = () => undefined) {
  for (let seconds = 0; seconds < 600; seconds += 10) {
    const release = lock(folder, 'run');
    if (release) return (release(true), seconds);
    vi.advanceTimersByTime(10_000);
    meanwhile();
  }
  return Infinity;
}

test.for([
  [0, 120],
  [-HOUR, 30],
  [HOUR, 30],
])('a lock holds while it beats and then lapses, with its clock %i ms ahead', ([ahead, silence]) => {
  const { folder, beat } = foreignLock({ ahead });
  expect(secondsToTake(folder, beat)).toBe(Infinity);
  expect(secondsToTake(folder)).toBe(silence);
  expect(fs.readdirSync(join(folder, 'claims'))).toEqual([]);
});

test("a container's lock is not judged by its number, though it has our host's name", () => {
  const { folder, beat } = foreignLock({ owner: { host: hostname(), pid: 2 ** 22 + 1, space: 'pid:[1]' } });
  expect(secondsToTake(folder, beat)).toBe(Infinity);
  expect(secondsToTake(foreignLock({ owner: { host: hostname(), pid: 2 ** 22 + 1 } }).folder)).toBe(0);
});

test('nor is that of another machine of our name, though Linux numbers its namespace as ours', () => {
  fs.readFileSync.mockImplementation((file, ...rest) =>
    /boot_id$/.test(file) ? 'other' : readFileSync(file, ...rest),
  );
  const { folder, beat } = foreignLock({ owner: { ...thisProcess(), pid: 2 ** 22 + 1 } });
  fs.readFileSync.mockImplementation(readFileSync);
  expect(secondsToTake(folder, beat)).toBe(Infinity);
});

test('the holder of an archive has opened its folder, so that NFS forgets that the file was missing', async () => {
  const folder = scratch();
  const lastOpened = await lockArchive(folder, undefined, () => fs.openSync.mock.lastCall[0]);
  expect(lastOpened).toBe(folder);
});

test('a lock that names nobody lapses', () => {
  expect(secondsToTake(foreignLock({ owner: null }).folder)).toBe(30);
});

test('our heartbeat changes the text of the lock, which stays JSON', () => {
  const folder = scratch();
  const release = lock(folder, 'run');
  const read = () => fs.readFileSync(join(folder, 'claims', 'run.0'), 'utf8');
  const before = read();
  vi.advanceTimersByTime(10_000);
  expect(read()).not.toBe(before);
  expect(JSON.parse(read())).toMatchObject({ host: hostname(), pid: process.pid });
  expect([lock(folder, 'run'), stillHolds(folder, 'run')]).toEqual([undefined, true]);
  release(true);
});

test("an owner that was outranked finds out, and leaves the other's lock alone", () => {
  const folder = scratch();
  const release = lock(folder, 'run');
  const successor = join(folder, 'claims', 'run.1');
  fs.writeFileSync(successor, JSON.stringify({ host: 'elsewhere', pid: 1 }));
  expect(stillHolds(folder, 'run')).toBe(false);
  release(true);
  expect(lock(folder, 'run')).toBeUndefined();
  // The successor gives up, and the first lock must not stand in the way for as long as we live.
  fs.rmSync(successor);
  expect(secondsToTake(folder)).toBe(30);
});

test('a stale file handle ends nothing', () => {
  const stale = () => {
    throw Object.assign(new Error('ESTALE: stale file handle'), { code: 'ESTALE' });
  };
  const { folder, file } = foreignLock();
  fs.readFileSync.mockImplementationOnce(stale);
  expect(lock(folder, 'run')).toBeUndefined();
  fs.statSync.mockImplementationOnce(stale);
  expect(lockedKeys(folder)).toEqual(new Set(['run']));

  // Its owner removes it during our read.
  fs.readFileSync.mockImplementationOnce(() => (fs.rmSync(file), stale()));
  fs.openSync.mockImplementationOnce(stale);
  const release = lock(folder, 'run');
  fs.writeSync.mockImplementationOnce(stale);
  vi.advanceTimersByTime(10_000);
  expect(stillHolds(folder, 'run')).toBe(true);
  fs.rmSync.mockImplementationOnce(stale);
  release(true);
  expect(fs.readdirSync(join(folder, 'claims'))).toEqual([]);
});
