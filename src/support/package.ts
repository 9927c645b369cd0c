import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

// Searched for, since this module runs from src/, from dist/lib/ and from a bundle.
function findRoot(folder: string): string {
  return existsSync(join(folder, 'package.json')) || folder === dirname(folder) ? folder : findRoot(dirname(folder));
}

const root = findRoot(import.meta.dirname);

/** A file that ships with the package. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

/** The command that starts one of the package's own programs. */
export function programCommand(name: 'fairswarm' | 'highs-wasm' | 'worker'): string[] {
  return [process.execPath, packagePath('dist', 'bin', `${name}.js`)];
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string }).version;
}
