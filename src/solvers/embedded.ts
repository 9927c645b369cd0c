import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { programCommand } from '../support/package.js';
import type { Solver, SolverEntry } from './types.js';
import { addressSpaceLimit } from './usage.js';

/** Node reserves 10 GiB of addresses for WebAssembly, beside its own, unless it is told to check each access instead. */
const ADDRESS_SPACE = 16 * 2 ** 30;
const BOUNDS_CHECKS = '--disable-wasm-trap-handler';

/** The solver of the npm package `highs`. Bounds checks slow it down, so they count as another build. */
export function embeddedSolver(entry: SolverEntry): Solver {
  const manifest = join(dirname(createRequire(import.meta.url).resolve('highs')), '..', 'package.json');
  const { version } = JSON.parse(readFileSync(manifest, 'utf8')) as { version: string };
  const solver = { ...entry, command: programCommand('highs-wasm'), version, build: 'npm-bounds-checks' };
  const { NODE_OPTIONS: options = '' } = entry.env;
  if (options.includes(BOUNDS_CHECKS)) return solver;
  if (addressSpaceLimit() >= ADDRESS_SPACE || !process.allowedNodeEnvironmentFlags.has(BOUNDS_CHECKS))
    return { ...solver, build: 'npm' };
  return { ...solver, env: { ...entry.env, NODE_OPTIONS: `${options} ${BOUNDS_CHECKS}`.trim() } };
}
