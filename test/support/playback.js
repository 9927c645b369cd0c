import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadSolverConfig } from '../../src/solvers/config.js';
import { call } from './models.js';
import { root, scratch } from './tools.js';

export const solverOutput = (file) => readFileSync(join(root, 'test', 'fixtures', 'solver-output', file), 'latin1');

/**
 * Calls a packaged entry whose program cannot be had. A script in its place prints `log` and leaves `files`.
 * The solution also has the script's arguments, and the folder.
 */
export async function playBack(name, model, { log = '', files = {}, exitCode = 0, ...more }) {
  const [source, folder] = [scratch(), scratch()];
  for (const [file, text] of Object.entries({ ...files, log })) writeFileSync(join(source, file), text, 'latin1');
  const script = `cp "$0"/* .; cat log; printf '%s\\n' "$@" > arguments; exit ${exitCode}`;
  const entry = (await loadSolverConfig()).solvers.get(name);
  const solution = await call({ ...entry, command: ['sh', '-c', script, source] }, model, { folder, ...more });
  return { ...solution, folder, words: readFileSync(join(folder, 'arguments'), 'utf8').trimEnd().split('\n') };
}
