import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { onTestFinished } from 'vitest';
import which from 'which';
import { loadSolverConfig } from '../../src/solvers/config.js';
import { findSolver, isFound, isFullyUsable } from '../../src/solvers/find.js';

export const root = join(import.meta.dirname, '..', '..');
export const program = join(root, 'dist', 'bin', 'fairswarm.js');
export const example = join(root, 'examples', 'community.json');

/** Skips a test with the reason or, in CI, fails it. */
export function lacking(context, reason) {
  if (process.env.FAIRSWARM_REQUIRE_TOOLS) throw new Error(reason);
  context.skip(reason);
}

export function needProgram(context, name) {
  return (
    which.sync(name, { nothrow: true, path: `${process.env.PATH}:/usr/sbin` }) ??
    lacking(context, `${name} is not installed`)
  );
}

let driver;

/**
 * Writes a solver configuration whose entry `nl` is a real driver for AMPL's protocol, with `changes` laid over it.
 * Returns the configuration's file.
 */
export async function needDriver(context, changes) {
  const built = await (driver ??= execa(process.execPath, [join(root, 'scripts', 'nl-driver.js')], { reject: false }));
  if (built.failed) lacking(context, built.stderr);
  const nl = {
    adapter: 'nl',
    command: [built.stdout],
    driver: { timeOption: 'timelim', startUsed: '^start accepted', startRefused: '^start refused' },
    ...changes,
  };
  const file = join(scratch(), 'driver.json');
  writeFileSync(file, JSON.stringify({ solvers: { nl } }));
  return file;
}

const found = new Map();

function find(name) {
  if (!found.has(name)) found.set(name, entryOf(name).then(findSolver));
  return found.get(name);
}

async function entryOf(name) {
  const { solvers } = await loadSolverConfig();
  return name === 'debian-cbc' ? { ...solvers.get('cbc'), command: ['/usr/bin/cbc'] } : solvers.get(name);
}

/** Beside the packaged entries, `nl` is the tests' driver, and `debian-cbc` the system's CBC, which the pinned one hides. */
export async function needSolver(context, name) {
  if (name === 'nl') return findSolver((await loadSolverConfig(await needDriver(context))).solvers.get(name));
  const solver = await find(name);
  return isFound(solver) ? solver : lacking(context, `${name} is not installed: ${solver.reason}`);
}

/** For tests that any HiGHS serves. The embedded one is always there, but takes ten times as long to start. */
export const anyHighs = await find('highs').then((native) => (isFullyUsable(native) ? native : find('highs-wasm')));

/** A folder for one test. Its name has a space, as users' paths do. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'fairswarm test '));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

export function cli(args, options) {
  return execa(process.execPath, [program, ...args], { reject: false, ...options });
}

export async function until(condition, what) {
  for (let tries = 0; tries < 1200; tries++) {
    const value = await condition();
    if (value) return value;
    await sleep(50);
  }
  throw new Error(`gave up waiting for ${what}`);
}
