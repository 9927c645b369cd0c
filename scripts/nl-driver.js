// Builds the tests' driver for AMPL's protocol, unless it is there, and prints its path.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execaSync } from 'execa';

const root = join(import.meta.dirname, '..');
const source = join(root, 'test', 'support', 'nl-driver.c');
const hash = createHash('sha256').update(readFileSync(source)).digest('hex').slice(0, 12);
const program = join(root, '.cache', hash, 'aslglpk');

if (!existsSync(program)) {
  mkdirSync(dirname(program), { recursive: true });
  // Several test files may build it at once.
  const own = `${program}.${process.pid}`;
  const libraries = ['-lamplsolver', '-lglpk', '-lm', '-ldl'];
  const built = execaSync('gcc', ['-I/usr/include/ampl-netlib-solvers', source, '-o', own, ...libraries], {
    reject: false,
  });
  if (built.failed) {
    console.error(`the NL driver needs gcc, libamplsolver-dev and libglpk-dev: ${built.stderr || built.shortMessage}`);
    process.exit(1);
  }
  renameSync(own, program);
}
console.log(program);
