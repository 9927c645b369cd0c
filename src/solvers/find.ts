import { existsSync } from 'node:fs';
import { basename, delimiter, join, resolve } from 'node:path';
import { execa } from 'execa';
import which from 'which';
import { InputError } from '../support/errors.js';
import { programCommand } from '../support/package.js';
import { inTemporaryFolder } from '../support/space.js';
import { printable, quote, suggestion } from '../support/words.js';
import { adapters } from './adapters/index.js';
import { buildOf } from './build.js';
import type { SolverConfig } from './config.js';
import { embeddedSolver } from './embedded.js';
import { installFolder, PACKAGES, pinnedFolder, versionFolder } from './install/places.js';
import { withUsableTuning } from './tuned.js';
import type { Missing, Solver, SolverEntry } from './types.js';
import { isTooOld, limitedByVersion } from './versions.js';

export type { Missing };

/** `highs@1.12.0` is the entry `highs`, in that version only. */
export function splitName(name: string): { base: string; version?: string } {
  const [base, version] = name.split(/@(.*)/s, 2) as [string, string?];
  if (version === undefined || /^\d[\w.]*$/.test(version)) return { base, version };
  throw new InputError(`solver ${quote(name)}: a version must follow the @, as in highs@1.12.0`);
}

export function entryOf(config: SolverConfig, name: string): SolverEntry {
  const { base, version } = splitName(name);
  const entry = config.solvers.get(base);
  if (!entry) {
    const known = [...(version ? [] : ['auto']), ...config.solvers.keys()];
    throw new InputError(
      `unknown solver ${quote(base)}${suggestion(base, known)}; the solvers are ${known.join(', ')}`,
    );
  }
  if (!version) return entry;
  const hint = isInstallable(entry)
    ? `fairswarm solvers install ${entry.command[0]}@${version}`
    : `install that version, and name its program as the command of ${base} in your solver configuration`;
  return { ...entry, name, install: { linux: hint, macos: hint } };
}

export function installHint({ install }: SolverEntry): string {
  return process.platform === 'darwin' ? install.macos : install.linux;
}

/** The entry names, without a path, a program that `solvers install` gets. AMPL's drivers only share those names. */
function isInstallable({ adapter, command: [program] }: SolverEntry): boolean {
  return PACKAGES.has(program) && adapter === program;
}

/** The programs that an entry may mean, in the order of choice. */
function candidatesFor(entry: SolverEntry, version?: string): string[] {
  const [program = ''] = entry.command;
  const [pinned, debian] = [pinnedFolder(), installFolder()].map((folder) => join(folder, 'bin'));
  const onPath = process.env.PATH?.split(delimiter) ?? [];
  const own = version ? [join(versionFolder(program, version), 'bin')] : [];
  const folders = isInstallable(entry) ? [...own, pinned, ...onPath, debian] : [...onPath, pinned, debian];
  const found = which.sync(program, { nothrow: true, all: true, path: folders.join(delimiter) }) ?? [];
  return [...new Set(found.map((file) => resolve(file)))];
}

/**
 * Looks for an entry's program among the installed ones and on PATH, and asks it for its version. An old one, or
 * another program of the same name, does not hide a later one that can do more.
 */
export async function findSolver(entry: SolverEntry): Promise<Solver | Missing> {
  const { version } = splitName(entry.name);
  if (entry.adapter === 'highs-wasm' && ['', programCommand('highs-wasm').join()].includes(entry.command.join()))
    return inVersion(entry, embeddedSolver(entry), version);
  const tried: (Solver | Missing)[] = [];
  for (const candidate of candidatesFor(entry, version)) {
    const solver = inVersion(entry, await identify(entry, candidate), version);
    if (version ? isFound(solver) : isFullyUsable(solver)) return solver;
    tried.push(solver);
  }
  const [program = ''] = entry.command;
  const reason = `${program} ${existsSync(program) ? 'cannot be run' : 'was not found'}`;
  return tried.find(isFound) ?? tried.at(0) ?? { ...entry, reason };
}

function inVersion(entry: SolverEntry, solver: Solver | Missing, version?: string): Solver | Missing {
  if (!version || !isFound(solver) || solver.version === version) return solver;
  const [program] = solver.command;
  // Some releases print another version than their package has.
  if (program === join(versionFolder(basename(program), version), 'bin', basename(program))) return solver;
  const found = entry.adapter === 'highs-wasm' ? 'the embedded solver' : program;
  return { ...entry, reason: `version ${version} was not found (${found} is ${solver.version})` };
}

async function identify(entry: SolverEntry, program: string): Promise<Solver | Missing> {
  const command = [program, ...entry.command.slice(1)];
  const { version: asking, fit } = adapters[entry.adapter];
  const options = { reject: false, all: true, stdin: 'ignore', env: entry.env, timeout: 30_000 } as const;
  // Some solvers leave a log wherever they are started.
  const asked = await inTemporaryFolder((cwd) =>
    execa(program, [...command.slice(1), ...asking.arguments], { ...options, cwd }),
  );
  const { all = '', exitCode = 127, signal, timedOut } = asked;
  if (signal) {
    const end = timedOut ? `gave no answer in ${options.timeout / 1000} s` : `was ended by ${signal}`;
    const cause = signal === 'SIGILL' ? '; it was built for a newer CPU' : '';
    return { ...entry, reason: `${program} ${end} when asked for its version, after ${quote(all)}${cause}` };
  }
  // These are the codes of a shell or a loader that could not start it.
  const version =
    exitCode === 126 || exitCode === 127 ? undefined : (asking.pattern.exec(all)?.[1] ?? asking.otherwise);
  if (!version) return { ...entry, reason: `${program} gave no version, but "${printable(all.slice(0, 400))}"` };
  const solver = { ...entry, command, version, build: buildOf(program) };
  const fitted = fit?.(solver, all) ?? solver;
  return typeof fitted === 'string'
    ? { ...entry, reason: `${program} ${fitted}` }
    : withUsableTuning(limitedByVersion(fitted));
}

/** It was found, and in a version that can do all that its entry says. */
export function isFullyUsable(solver: Solver | Missing): boolean {
  return isFound(solver) && !solver.lacks && !isTooOld(solver);
}

export function isFound(solver: Solver | Missing): solver is Solver {
  return !('reason' in solver);
}
