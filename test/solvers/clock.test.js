import { uptime } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'esbuild';
import { execa } from 'execa';
import { expect, test, vi } from 'vitest';
import { startStopwatch } from '../../src/support/clock.js';
import { root, scratch } from '../support/tools.js';

vi.mock('node:os', { spy: true });

/** Runs `script` in a process of its own, which `pause(seconds)` stops and continues. Returns what it printed. */
async function timed(script) {
  const outfile = join(scratch(), 'timed.mjs');
  const contents = `
    import { execSync, spawn } from 'node:child_process';
    import { setTimeout as sleep } from 'node:timers/promises';
    import { startStopwatch, startTimer } from './src/support/clock.ts';
    const stop = (seconds) => \`kill -STOP \${process.pid}; sleep \${seconds}; kill -CONT \${process.pid}\`;
    const UNTIL_IDLE = \`for i in $(seq 100); do grep -qs poll /proc/\${process.pid}/wchan && break; sleep 0.01; done\`;
    const pause = (seconds) => execSync(stop(seconds));
    const pauseWhileIdle = (seconds) => new Promise((done) => spawn('sh', ['-c', \`\${UNTIL_IDLE}; \${stop(seconds)}\`]).on('exit', done));
    const stopwatch = await startStopwatch();
    const began = performance.now();
    const print = async () => console.log(JSON.stringify({ ...(await stopwatch()), wall: (performance.now() - began) / 1000 }));
    ${script}`;
  await build({ stdin: { contents, resolveDir: root }, bundle: true, platform: 'node', format: 'esm', outfile });
  return JSON.parse((await execa(process.execPath, [outfile])).stdout);
}

test.for(['pause(1)', 'await pauseWhileIdle(1)'])('a stopwatch notices and leaves out %s', async (pausing) => {
  const { seconds, paused, wall } = await timed(`${pausing}; await print();`);
  expect(paused).toBe(true);
  expect(wall - seconds).toBeGreaterThan(0.9);
  expect(seconds).toBeGreaterThanOrEqual(0);
});

test('a pause does not use up a timer', async () => {
  const { seconds, wall } = await timed('startTimer(0.5, print); await sleep(1); pause(1);');
  expect(seconds).toBeGreaterThanOrEqual(0.5);
  expect(wall).toBeGreaterThan(1.4);
});

test('a process that is frozen without a signal has been paused', async () => {
  const { seconds, paused, wall } = await timed(
    "process.removeAllListeners('SIGCONT'); await pauseWhileIdle(3); await print();",
  );
  expect(paused).toBe(true);
  expect(wall - seconds).toBeGreaterThan(2);
});

test('synchronous work that computes and waits for seconds is no pause', async () => {
  const script = "while (performance.now() - began < 300); execSync('sleep 2.2'); await sleep(10); await print();";
  expect(await timed(script)).toMatchObject({ paused: false, seconds: expect.toSatisfy((seconds) => seconds >= 2.5) });
});

test("a machine's sleep, which only its uptime shows, is a pause", async () => {
  const [stopwatch, now] = [await startStopwatch(), uptime()];
  await sleep(1);
  expect(await stopwatch()).toMatchObject({ paused: false });
  uptime.mockReturnValue(now + 3600);
  expect(await stopwatch()).toMatchObject({ paused: true, seconds: expect.toSatisfy((seconds) => seconds < 3600) });
});
