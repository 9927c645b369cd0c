import { expect, test } from 'vitest';
import { directivesOf, mebibytesOf, minutesOf, timeText, valueOf } from '../../../src/experiment/slurm/directives.js';
import { USUAL_LIMITS } from '../../../src/experiment/slurm/limits.js';
import { sizeTasks } from '../../../src/experiment/slurm/sizing.js';

const MiB = 2 ** 20;
let serial = 0;
const piece = (seconds, more) => ({
  ...{ keys: [`k${serial++}`], seconds, bytes: 100 * MiB, timeLimit: Infinity, memoryLimit: Infinity },
  ...more,
});
const requests = (pieces, given = {}, limits = {}) =>
  sizeTasks(pieces, given, { ...USUAL_LIMITS, ...limits }).map(({ minutes, mebibytes, tasks }) => [
    minutes,
    mebibytes,
    tasks.map((keys) => keys.length),
  ]);

test('short work is packed, and long or large work gets its own request', () => {
  const seconds = Array.from({ length: 400 }, () => piece(1));
  expect(requests([piece(3000), ...seconds, piece(1, { bytes: 3000 * MiB }), piece(2000)])).toEqual([
    [10, 512, [25]],
    [10, 8192, [1]],
    [30, 512, [375]],
    [240, 512, [1, 1]],
  ]);
});

test('every piece is in one task, in order, with four times its time and twice its memory', () => {
  const pieces = Array.from({ length: 3000 }, (_, i) =>
    piece(1.01 ** ((i * 37) % 1100), { bytes: (50 + ((i * 91) % 4000)) * MiB }),
  );
  const places = new Map(pieces.map(({ keys }, i) => [keys[0], i]));
  const tasks = sizeTasks(pieces, {}, USUAL_LIMITS).flatMap((group) =>
    group.tasks.map((keys) => ({ ...group, own: keys.map((key) => places.get(key)) })),
  );
  expect(tasks.flatMap(({ own }) => own).sort((a, b) => a - b)).toEqual([...pieces.keys()]);
  for (const { minutes, mebibytes, own } of tasks) {
    expect(own).toEqual(own.toSorted((a, b) => a - b));
    const needed = own.reduce((total, i) => total + (4 * pieces[i].seconds) / 60, 5);
    expect(minutes >= needed && minutes <= Math.max(30, 2 * needed + 2)).toBe(true);
    expect(mebibytes * MiB).toBeGreaterThan(2 * Math.max(...own.map((i) => pieces[i].bytes)));
  }
});

test("a request stays near the experiment's limits, and within the partition's", () => {
  const day = piece(86400, { timeLimit: 86400, bytes: 9000 * MiB, memoryLimit: 9000 });
  expect(requests([day])).toEqual([[25.5 * 60, 9512, [1]]]);
  expect(requests([day], {}, { minutes: 720, mebibytes: 4000 })).toEqual([[720, 4000, [1]]]);
  expect(requests([day], {}, { mebibytes: 1 })).toEqual([[25.5 * 60, undefined, [1]]]);
  expect(requests([piece(100), piece(100)], {}, { minutes: 15 })).toEqual([[15, 512, [1, 1]]]);
});

test('what ran out gets more, even past its own limit', () => {
  const after = (shortage, more) =>
    requests([piece(1, { shortage: { timeouts: 0, minutes: 0, mebibytes: 0, ...shortage }, ...more })]);
  expect(after({ timeouts: 1, minutes: 10 })).toEqual([[60, 512, [1]]]);
  expect(after({ timeouts: 1, minutes: 10 }, { timeLimit: 5 })).toEqual([[30, 512, [1]]]);
  expect(after({ timeouts: 4 })).toEqual([[30, 512, [1]]]);
  expect(after({ mebibytes: 2048 })).toEqual([[10, 4096, [1]]]);
});

test('what the experiment fixes is left alone', () => {
  const pieces = [piece(1), piece(9000), piece(1, { bytes: 900 * MiB })];
  expect(requests(pieces, { minutes: 60, mebibytes: 100, piecesPerTask: 2 })).toEqual([[undefined, undefined, [2, 1]]]);
  expect(requests(pieces, { minutes: 60, piecesPerTask: 1 })).toEqual([
    [undefined, 512, [1, 1]],
    [undefined, 4096, [1]],
  ]);
});

test("Slurm's notations are read", () => {
  const times = ['90', '1:30', '2:30:00', '1-2', '1-2:03', '1-0:0:1', 'UNLIMITED', '0', timeText(1531)];
  expect(times.map(minutesOf)).toEqual([90, 2, 150, 1560, 1563, 1441, Infinity, Infinity, 1531]);
  expect(['500', '2048K', '8g', '1T', '0'].map(mebibytesOf)).toEqual([500, 2, 8192, 2 ** 20, Infinity]);
  const script = `#!/bin/sh\n#SBATCH -t 5 --comment="a \\"b\\" #c" # no\n\n#SBATCH --time 7 -pshort\ndate\n#SBATCH -t 9`;
  const words = directivesOf(script);
  expect(words).toEqual(['-t', '5', '--comment=a "b" #c', '--time', '7', '-pshort']);
  expect([valueOf(words, 'time', 't'), valueOf(words, 'partition', 'p'), valueOf(words, 'mem')]).toEqual([
    '7',
    'short',
    undefined,
  ]);
});
