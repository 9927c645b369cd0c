import { existsSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { execa } from 'execa';
import which from 'which';
import { InputError } from '../support/errors.js';
import { temporaryFolder } from '../support/files.js';
import { programCommand } from '../support/package.js';
import { quote, suggestion } from '../support/words.js';
import { adapters } from './adapters/index.js';
import type { SolverConfig } from './config.js';
import type { Solver, SolverEntry } from './types.js';
import { isTooOld, limitedByVersion } from './versions.js';

export interface Missing extends SolverEntry {
  reason: string;
}

/** Where `fairswarm solvers install` puts its solvers. */
export function installFolder(): string {
  const cache =
    process.env.FAIRSWARM_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'fairswarm');
  return resolve(cache, 'solvers');
}

export function entryOf(config: SolverConfig, name: string): SolverEntry {
  const entry = config.solvers.get(name);
  if (entry) return entry;
  const known = ['auto', ...config.solvers.keys()];
  throw new InputError(`unknown solver ${quote(name)}${suggestion(name, known)}; the solvers are ${known.join(', ')}`);
}

export function installHint({ install }: SolverEntry): string {
  return process.platform === 'darwin' ? install.macos : install.linux;
}

/**
 * Looks for an entry's program on PATH, then among the installed ones, and asks it for its version. An old one, or
 * another program of the same name, does not hide a later one that can do more.
 */
export async function findSolver(entry: SolverEntry): Promise<Solver | Missing> {
  if (entry.adapter === 'highs-wasm' && ['', programCommand('highs-wasm').join()].includes(entry.command.join())) {
    const manifest = join(dirname(createRequire(import.meta.url).resolve('highs')), '..', 'package.json');
    const { version } = JSON.parse(readFileSync(manifest, 'utf8')) as { version: string };
    return { ...entry, command: programCommand('highs-wasm'), version };
  }
  const [program = ''] = entry.command;
  const path = [process.env.PATH, join(installFolder(), 'bin')].join(delimiter);
  const tried: (Solver | Missing)[] = [];
  for (const candidate of new Set(which.sync(program, { nothrow: true, all: true, path }))) {
    const solver = await identify(entry, resolve(candidate));
    if (isWhole(solver)) return solver;
    tried.push(solver);
  }
  const reason = `${program} ${existsSync(program) ? 'cannot be run' : 'was not found'}`;
  return tried.find(isFound) ?? tried.at(0) ?? { ...entry, reason };
}

async function identify(entry: SolverEntry, program: string): Promise<Solver | Missing> {
  const command = [program, ...entry.command.slice(1)];
  const { version: asking, fit } = adapters[entry.adapter];
  // Some solvers leave a log wherever they are started.
  const cwd = temporaryFolder();
  const options = { reject: false, all: true, stdin: 'ignore', cwd, env: entry.env, timeout: 30_000 } as const;
  const asked = await execa(program, [...command.slice(1), ...asking.arguments], options);
  const { all = '', exitCode = 127, signal, timedOut } = asked;
  rmSync(cwd, { recursive: true, force: true });
  if (signal) {
    const fate = timedOut ? `gave no answer in ${options.timeout / 1000} s` : `was ended by ${signal}`;
    return { ...entry, reason: `${program} ${fate} when asked for its version, after ${quote(all)}` };
  }
  // These are the codes of a shell or a loader that could not start it.
  const version =
    exitCode === 126 || exitCode === 127 ? undefined : (asking.pattern.exec(all)?.[1] ?? asking.otherwise);
  if (!version) return { ...entry, reason: `${program} gave no version, but ${quote(all)}` };
  if (entry.driver?.banner && !new RegExp(entry.driver.banner).test(all))
    return { ...entry, reason: `${program} is not AMPL's driver: it said ${quote(all.trim())}` };
  const solver = { ...entry, command, version };
  return limitedByVersion(fit?.(solver, all) ?? solver);
}

/** It was found, and in a version that can do all that its entry says. */
export function isWhole(solver: Solver | Missing): boolean {
  return isFound(solver) && !solver.lacks && !isTooOld(solver);
}

export function isFound(solver: Solver | Missing): solver is Solver {
  return !('reason' in solver);
}
