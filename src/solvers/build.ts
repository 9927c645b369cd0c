import { createHash } from 'node:crypto';
import { readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { packagesIn } from './install/conda.js';
import { installFolder, PACKAGES } from './install/places.js';

/** Tells two builds of one version apart: the conda package's build string, or else a hash of the program. */
export function buildOf(program: string): string | undefined {
  try {
    const file = realpathSync(program);
    const name = basename(file);
    const packaged = packagesIn(dirname(dirname(file))).find((one) => one.name === PACKAGES.get(name));
    if (packaged) return packaged.build;
    // A program from Debian testing is started by a script, which is the same for every build.
    const binary = dirname(program) === join(installFolder(), 'bin') ? join(installFolder(), 'lib', name) : file;
    return `sha256:${createHash('sha256').update(readFileSync(binary)).digest('hex').slice(0, 12)}`;
  } catch {
    // A site may let its users run a program but not read it.
    return undefined;
  }
}
