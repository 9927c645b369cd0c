import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { loadSolverConfig } from '../dist/lib/solvers/config.js';
import { entryOf, findSolver } from '../dist/lib/solvers/find.js';

export const ROOT = join(import.meta.dirname, '..');
export const SEEDS = [1, 2, 3];

const PROGRAM = join(ROOT, 'dist', 'bin', 'fairswarm.js');

/** One after another, so that no run disturbs the next. */
export async function inTurn(items, work) {
  const results = [];
  for (const item of items) results.push(await work(item));
  return results;
}

/** Runs a whole process under GNU time, in the current folder. */
async function once(command) {
  const began = performance.now();
  const { stdout } = await execa('/usr/bin/time', ['-f', '%M', '-o', 'peak.txt', ...command], { maxBuffer: 2 ** 29 });
  return {
    seconds: (performance.now() - began) / 1000,
    megabytes: (1024 * Number(readFileSync('peak.txt', 'utf8'))) / 1e6,
    stdout,
  };
}

/** The run of median time. */
export async function measure(command, repeats = 1) {
  const runs = [];
  while (runs.length < repeats) runs.push(await once(command));
  return runs.sort((a, b) => a.seconds - b.seconds)[repeats >> 1];
}

export const fairswarm = (args, repeats) => measure([process.execPath, PROGRAM, ...args], repeats);

export const solverOf = async (name) => findSolver(entryOf(await loadSolverConfig(), name));

/** Debian's python3-pulp is for Debian's own Python. */
export const baseline = (...args) =>
  measure([process.env.PYTHON ?? '/usr/bin/python3', join(import.meta.dirname, 'baseline.py'), ...args]);

export const figure = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(value < 1 ? 2 : 3));

export const listed = (values, unit) => `${values.map(figure).join(', ')}${unit}`;
export const secondsOf = (runs) => runs.map(({ seconds }) => seconds);

export function row(what, measured, target = '', met) {
  console.log(`| ${what} | ${measured} | ${target}${met === false ? ': **missed**' : ''} |`);
}

export const network = (name) => `networks/${name}-s1.json`;
export const against = (ours, theirs) => `${figure(ours.seconds)} s, ${figure(theirs.seconds / ours.seconds)}×`;

/** Writes one of the paper's networks, and returns its file. */
export async function generated(kind, users, torrents, seed) {
  const out = `${kind}-${users}-${torrents}-s${seed}.json`;
  const recipe = Object.entries({ kind, users, torrents, seed, out });
  if (!existsSync(out)) await fairswarm(['generate', ...recipe.map(([key, value]) => `--${key}=${value}`)]);
  return out;
}

export async function solve(file, variant, solver, repeats) {
  const run = await fairswarm(['solve', file, '--variant', variant, '--solver', solver, '--json'], repeats);
  rmSync('runs', { recursive: true });
  return { ...run, record: JSON.parse(run.stdout) };
}
