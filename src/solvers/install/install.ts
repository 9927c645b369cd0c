import { join } from 'node:path';
import { InputError, WorkError } from '../../support/errors.js';
import { quote, suggestion } from '../../support/words.js';
import { loadSolverConfig, packagedConfigFile } from '../config.js';
import { entryOf, findSolver, isFound, isFullyUsable, splitName } from '../find.js';
import { createEnvironment, findConda, holdsAll, type Package, pinnedPackages } from './conda.js';
import { DEBIAN_PROGRAMS, hasApt, installFromDebian } from './debian.js';
import { installFolder, PACKAGES, pinnedFolder, versionFolder } from './places.js';
import { runner } from './run.js';
import type { Missing, Solver } from '../types.js';

export interface InstallOptions {
  /** Install again what is already there. */
  force?: boolean;
  tell: (message: string) => void;
  signal?: AbortSignal;
}

const GET_MICROMAMBA =
  'micromamba, mamba or conda on PATH. On a cluster, try `module avail conda mamba`; ' +
  'otherwise get micromamba, which is one file and needs no root: see "Micromamba Installation" in the mamba manual';

/** Installs each of `names`, such as `highs@1.12.0`. No name, or one without a version, means the pinned solvers. */
export async function installSolvers(names: readonly string[], options: InstallOptions): Promise<void> {
  const wanted = [...new Set(names)].map(splitName);
  const programs = [...PACKAGES.keys()];
  for (const { base } of wanted.filter(({ base }) => !PACKAGES.has(base)))
    throw new InputError(
      `cannot install ${quote(base)}${suggestion(base, programs)}; \`solvers install\` gets ${programs.join(', ')}`,
    );
  if (wanted.length === 0 || wanted.some(({ version }) => !version)) await installPinned(options);
  for (const { base, version } of wanted) if (version) await installVersion(base, version, options);
}

/** The builds in environment.yml exist for one platform. Elsewhere only the solvers' versions can be pinned. */
function pinsHere(): { packages: Package[]; exact: boolean } {
  if (process.platform === 'linux' && process.arch === 'x64') return { packages: pinnedPackages(), exact: true };
  const solvers = pinnedPackages().filter(({ name }) => [...PACKAGES.values()].includes(name));
  return { packages: solvers.map(({ name, version }) => ({ name, version })), exact: false };
}

async function installPinned(options: InstallOptions): Promise<void> {
  const { force, tell } = options;
  const [{ packages, exact }, target, programs] = [pinsHere(), pinnedFolder(), [...PACKAGES.keys()]];
  if (!force && holdsAll(target, packages) && (await programsIn(target, programs)).every(isFound))
    return tell('The pinned solvers are already installed; --force installs them again.');
  const conda = findConda();
  if (!conda) return installUnpinned(`The pinned solvers need ${GET_MICROMAMBA}.`, options);
  const platform = `${process.platform} ${process.arch}`;
  if (!exact) tell(`The pinned builds are for Linux on x86-64. On ${platform}, only the solvers' versions are pinned.`);
  try {
    await installPackages({ conda, packages, target, programs }, options);
  } catch (error) {
    // Where the pinned builds exist, a failure is more likely the network's, and must not end in other builds.
    if (exact || !(error instanceof WorkError)) throw error;
    await installUnpinned(
      `${error.message}\nconda-forge may lack these versions for ${platform}; \`solvers install NAME@VERSION\` gets another.`,
      options,
    );
  }
}

async function installVersion(program: string, version: string, options: InstallOptions): Promise<void> {
  const [name, target] = [PACKAGES.get(program) ?? program, versionFolder(program, version)];
  const packages = [
    pinsHere().packages.find((pin) => pin.name === name && pin.version === version) ?? { name, version },
  ];
  const homes = holdsAll(pinnedFolder(), packages) ? [target, pinnedFolder()] : [target];
  for (const home of options.force ? [] : homes) {
    if ((await programsIn(home, [program])).every(isFound))
      return options.tell(`${program}@${version} is already installed; --force installs it again.`);
  }
  const conda = findConda();
  if (!conda) throw new WorkError(`${program}@${version} needs ${GET_MICROMAMBA}.`);
  await installPackages({ conda, packages, target, programs: [program] }, options);
}

async function installPackages(
  { programs, ...request }: { conda: string; packages: Package[]; target: string; programs: string[] },
  { tell, signal }: InstallOptions,
): Promise<void> {
  const shown = request.packages.slice(0, programs.length).map(({ name, version }) => `${name} ${version}`);
  tell(`Installing ${shown.join(', ')} from conda-forge, with ${request.conda}`);
  // A build may need a newer CPU or C library than this machine has.
  const verify = async (environment: string): Promise<void> => {
    for (const solver of await programsIn(environment, programs))
      if (!isFound(solver)) throw new WorkError(`conda-forge's ${solver.name} does not run here: ${solver.reason}`);
  };
  await createEnvironment({ ...request, verify }, runner(signal));
  tell(`Installed in ${request.target}`);
}

/** `reason` says why the pinned solvers cannot be had. */
async function installUnpinned(reason: string, { force, tell, signal }: InstallOptions): Promise<void> {
  if (!hasApt()) throw new WorkError(reason);
  tell(
    `${reason}\nUsing HiGHS and SCIP from Debian testing instead. They are unpinned: their versions change over time.`,
  );
  if (!force && (await programsIn(installFolder(), DEBIAN_PROGRAMS)).every(isFullyUsable))
    return tell('They are already installed; --force installs them again.');
  await installFromDebian(runner(signal), tell);
  for (const solver of await programsIn(installFolder(), DEBIAN_PROGRAMS))
    if (!isFound(solver)) throw new WorkError(`Debian's ${solver.name} does not run here: ${solver.reason}`);
  tell(`Installed in ${installFolder()}`);
}

/** Starts each program in the folder's `bin`. A user's configuration has no say, since it may name other programs. */
async function programsIn(folder: string, programs: readonly string[]): Promise<(Solver | Missing)[]> {
  const config = await loadSolverConfig(packagedConfigFile());
  return Promise.all(
    programs.map((name) => findSolver({ ...entryOf(config, name), command: [join(folder, 'bin', name)] })),
  );
}
