import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir, tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { execa } from 'execa';
import which from 'which';
import { InputError } from '../support/errors.js';
import { programCommand } from '../support/package.js';
import { quote, suggestion } from '../support/words.js';
import { adapters } from './adapters/index.js';
import type { SolverConfig } from './config.js';
import type { Solver, SolverEntry } from './types.js';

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

/** Looks for an entry's program on PATH, then among the installed ones, and asks it for its version. */
export async function findSolver(entry: SolverEntry): Promise<Solver | Missing> {
  if (entry.adapter === 'highs-wasm' && ['', programCommand('highs-wasm').join()].includes(entry.command.join())) {
    const manifest = join(dirname(createRequire(import.meta.url).resolve('highs')), '..', 'package.json');
    const { version } = JSON.parse(readFileSync(manifest, 'utf8')) as { version: string };
    return { ...entry, command: programCommand('highs-wasm'), version };
  }
  const [program = '', ...first] = entry.command;
  const path = which.sync(program, {
    nothrow: true,
    path: [process.env.PATH, join(installFolder(), 'bin')].join(delimiter),
  });
  if (!path) return { ...entry, reason: `${program} ${existsSync(program) ? 'cannot be run' : 'was not found'}` };
  const command = [resolve(path), ...first];
  const { arguments: asking, pattern } = adapters[entry.adapter].version;
  const { all } = await execa(command[0], [...first, ...asking], {
    reject: false,
    all: true,
    stdin: 'ignore',
    cwd: tmpdir(),
    env: entry.env,
    timeout: 30_000,
  });
  const version = pattern.exec(all ?? '')?.[1];
  return version
    ? { ...entry, command, version }
    : { ...entry, reason: `${path} gave no version, but ${quote(all ?? '')}` };
}

export function isFound(solver: Solver | Missing): solver is Solver {
  return !('reason' in solver);
}
