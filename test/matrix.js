// Every case under both objectives: all twelve variants on SCIP, and five linear ones on each other solver.
// Arguments narrow it to some solvers, as in `npm run matrix -- cbc glpk`.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { solve } from '../dist/lib/index.js';
import { caseNames, errorOf, expectedOf, readCase } from './support/cases.js';

const twelve = ['ref', ...Array.from({ length: 11 }, (_, i) => String(i + 1))];
const solvers = process.argv.length > 2 ? process.argv.slice(2) : ['glpk', 'cbc', 'highs', 'scip', 'highs-wasm'];
const limit = pLimit(availableParallelism() + 1);

async function isRight(name, options) {
  const out = mkdtempSync(join(tmpdir(), 'fairswarm-matrix-'));
  const record = await solve(readCase(name), { ...options, name, out, keep: 'none' });
  const error = errorOf(readCase(name), record.allocation, expectedOf(name, options.objective));
  const right = record.status === 'solved' && error <= 1;
  const { seconds, repairs, retries, stepTimeouts } = record.totals;
  const counts = `${seconds.toFixed(1)} s, ${repairs} repairs, ${retries} retries, ${stepTimeouts} step timeouts`;
  console.log(
    `${right ? 'right' : 'WRONG'} ${name} ${Object.values(options).join(' ')}: ${right ? counts : (record.message ?? out)}`,
  );
  if (right) rmSync(out, { recursive: true });
  return right;
}

const runs = solvers.flatMap((solver) =>
  (solver === 'scip' ? twelve : ['ref', '1', '2', '3', '5+mccormick']).flatMap((variant) =>
    ['paper', 'fair'].flatMap((objective) =>
      caseNames.map((name) => limit(isRight, name, { solver, variant, objective })),
    ),
  ),
);
const failed = (await Promise.all(runs)).filter((right) => !right).length;
console.log(`${runs.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
