import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { unlessMissing } from '../../support/files.js';

/** The programs that can be installed, each with the name of its package on conda-forge. */
export const PACKAGES = new Map([
  ['highs', 'highs'],
  ['cbc', 'coin-or-cbc'],
  ['scip', 'scip'],
]);

/** Where `fairswarm solvers install` puts its solvers. Those from Debian testing are in its `bin` and `lib`. */
export function installFolder(): string {
  const cache =
    process.env.FAIRSWARM_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'fairswarm');
  return resolve(cache, 'solvers');
}

/** The conda environment of environment.yml. */
export function pinnedFolder(): string {
  return join(installFolder(), 'pinned');
}

/** The conda environment of one other version of a program. */
export function versionFolder(program: string, version: string): string {
  return join(installFolder(), `${program}@${version}`);
}

/** The names, such as `highs@1.12.0`, of the versions that are installed beside the pinned ones. */
export function installedVersions(): string[] {
  const pattern = new RegExp(`^(${[...PACKAGES.keys()].join('|')})@\\d[\\w.]*$`);
  return (unlessMissing(() => readdirSync(installFolder())) ?? []).filter((name) => pattern.test(name));
}
