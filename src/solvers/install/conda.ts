import { mkdirSync, readFileSync, renameSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import which from 'which';
import { listFolder, unlessFileError, unlessMissing, writeText } from '../../support/files.js';
import { inTheWay } from '../../support/outputs.js';
import { packagePath } from '../../support/package.js';
import { folderIn, inTemporaryFolder } from '../../support/space.js';
import type { Run } from './run.js';

/** A conda package. Without a build, any build of the version will do. */
export interface Package {
  name: string;
  version: string;
  build?: string;
}

/** The packages of environment.yml. Only `conda env` reads that file itself, and it takes no `--override-channels`. */
export function pinnedPackages(): Package[] {
  const lines = readFileSync(packagePath('environment.yml'), 'utf8').matchAll(/^ *- ([\w-]+)=([\w.]+)=(\w+)\r?$/gm);
  return Array.from(lines, ([, name, version, build]) => ({ name, version, build }));
}

/** What a conda environment holds; nothing, for any other folder. */
export function packagesIn(environment: string): Package[] {
  return listFolder(join(environment, 'conda-meta')).flatMap((file) => {
    const [, name, version, build] = /^(.+)-([^-]+)-([^-]+)\.json$/.exec(file) ?? [];
    return name ? { name, version, build } : [];
  });
}

export function holdsAll(environment: string, wanted: readonly Package[]): boolean {
  const held = packagesIn(environment);
  return wanted.every(({ name, version, build }) =>
    held.some((one) => one.name === name && one.version === version && one.build === (build ?? one.build)),
  );
}

/** A set-up shell knows these as functions, and keeps the program's path in a variable. */
export function findConda(): string | undefined {
  const names = ['micromamba', 'mamba', 'conda', process.env.MAMBA_EXE, process.env.CONDA_EXE];
  return names.map((name) => name && which.sync(name, { nothrow: true })).find(Boolean) ?? undefined;
}

export interface EnvironmentRequest {
  conda: string;
  packages: readonly Package[];
  target: string;
  /** Throws if the new environment, which is not yet in its place, is of no use. */
  verify: (environment: string) => Promise<void>;
}

/** The user's .condarc stays in force, for its proxies and mirrors. But a soft link to a program misses its libraries. */
const NO_LINKS = { CONDA_ALWAYS_SOFTLINK: 'false', MAMBA_ALWAYS_SOFTLINK: 'false' };

/** Takes a temporary folder out of the user's list of environments. micromamba cannot be told to leave it out. */
function unlist(work: string): void {
  const file = join(homedir(), '.conda', 'environments.txt');
  const lines = readFileSync(file, 'utf8').split('\n');
  writeText(file, lines.filter((line) => !line.includes(basename(work))).join('\n'));
}

/** Makes the environment beside its place and renames it, so that a failure leaves what was there before. */
export async function createEnvironment(request: EnvironmentRequest, run: Run): Promise<void> {
  const { conda, packages, target, verify } = request;
  const held = listFolder(target);
  if (held.length > 0 && !held.includes('conda-meta')) throw inTheWay(target);
  mkdirSync(dirname(target), { recursive: true });
  const specs = packages.map(({ name, version, build }) =>
    build ? `${name}=${version}=${build}` : `${name}==${version}`,
  );
  const create = async (work: string): Promise<void> => {
    const [fresh, old] = [join(work, 'new'), join(work, 'old')];
    const channel = ['--override-channels', '--channel', 'conda-forge'];
    await run(conda, ['create', '--yes', '--prefix', fresh, '--copy', '--no-pin', ...channel, ...specs], NO_LINKS);
    unlessFileError(() => unlist(work));
    await verify(fresh);
    // conda-forge's programs find their libraries by relative paths, so they run wherever the folder is moved.
    unlessMissing(() => renameSync(target, old));
    renameSync(fresh, target);
  };
  await inTemporaryFolder(create, { folder: folderIn(dirname(target), '.partial-') });
}
