// Every case under both objectives: the twelve variants on SCIP, five linear ones on each other solver, and on all of them two
// without the product, `dual`, `saturation`, 3 on chains, ref+basis, and ref on swarms. Small cases come first. With HiGHS and
// CBC, one more run, "random communities", checks that the methods agree on 30 of those.
//   npm run matrix -- cbc glpk               only these solvers
//   npm run matrix -- --only 'thirds .* fair' only the runs whose "case solver variant objective" matches
//   npm run matrix -- --log FILE             also writes to FILE, and skips the runs that it calls right
// `--jobs N` and `--step-time-limit S` suit it to a busy machine. `--tuning` and `--no-guard` are as for `solve`.
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import pLimit from 'p-limit';
import { exact, solve } from '../dist/lib/index.js';
import { checkAgreement } from './support/agreement.js';
import { caseNames, errorOf, expectedOf, readCase } from './support/cases.js';

const text = { type: 'string' };
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: text,
    log: text,
    jobs: text,
    'step-time-limit': text,
    tuning: text,
    'no-guard': { type: 'boolean' },
  },
});
const solvers = positionals.length > 0 ? positionals : ['glpk', 'cbc', 'highs', 'scip', 'highs-wasm'];
const stepTimeLimit = flags['step-time-limit'] && Number(flags['step-time-limit']);

const TWELVE = ['ref', ...Array.from({ length: 11 }, (_, i) => String(i + 1))];
const LINEAR = ['ref', '1', '2', '3', '5+mccormick'];
const NO_PRODUCT = ['11+no-product', '4+no-product'];

const OURS = ['dual', 'saturation', '3/chains', 'ref+basis', 'ref/swarms'];
const chains = join(import.meta.dirname, '..', 'examples', 'switches', 'chains.js');

const titleOf = ({ name, solver, variant, objective }) => [name, solver, variant, objective].join(' ').trim();
const sessionsOf = (name) => expectedOf(name, 'fair').length;

function say(line) {
  console.log(line);
  if (flags.log) appendFileSync(flags.log, `${line}\n`);
}

async function isRight(run) {
  const community = readCase(run.name);
  const out = mkdtempSync(join(tmpdir(), 'fairswarm-matrix-'));
  const [variant, flows] = run.variant.split('/');
  const record = await solve(community, {
    ...run,
    variant,
    flows,
    switches: flows === 'chains' ? [chains] : [],
    stepTimeLimit,
    tuning: flags.tuning,
    guard: !flags['no-guard'],
    out,
    keep: 'none',
  });
  const error = errorOf(community, record.allocation, expectedOf(run.name, run.objective));
  const right = record.status === 'solved' && error <= 1;
  const { seconds, repairs, solverFailures, retries, stepTimeouts } = record.totals;
  const counts = `${repairs} repairs, ${solverFailures} solver failures, ${retries} retries, ${stepTimeouts} step timeouts`;
  if (right) rmSync(out, { recursive: true });
  say(
    right
      ? `right ${titleOf(run)}: ${seconds.toFixed(1)} s, ${counts}`
      : `WRONG ${titleOf(run)}: ${record.message ?? out}`,
  );
  return right;
}

async function agrees(run) {
  const out = mkdtempSync(join(tmpdir(), 'fairswarm-matrix-'));
  try {
    await checkAgreement({ exact, solve }, out, 30);
  } catch (error) {
    say(`WRONG ${titleOf(run)}: ${error.message}\n${error.cause?.message}\n${out}`);
    return false;
  }
  rmSync(out, { recursive: true });
  say(`right ${titleOf(run)}: the methods agree`);
  return true;
}

const random = { name: 'random communities' };
const runs = caseNames
  .toSorted((a, b) => sessionsOf(a) - sessionsOf(b))
  .flatMap((name) =>
    solvers.flatMap((solver) =>
      [...(solver === 'scip' ? TWELVE : LINEAR), ...NO_PRODUCT, ...OURS].flatMap((variant) =>
        ['paper', 'fair'].map((objective) => ({ name, solver, variant, objective })),
      ),
    ),
  )
  .concat(['highs', 'cbc'].every((solver) => solvers.includes(solver)) ? [random] : [])
  .filter((run) => new RegExp(flags.only ?? '').test(titleOf(run)));
if (runs.length === 0) throw new Error(`no run matches ${flags.only}`);

const logged = flags.log && existsSync(flags.log) ? readFileSync(flags.log, 'utf8') : '';
const done = new Set(logged.match(/(?<=^right )[^:]+/gm));
const left = runs.filter((run) => !done.has(titleOf(run)));
const limit = pLimit(Number(flags.jobs ?? availableParallelism()));
const results = await Promise.all(left.map((run) => limit(run === random ? agrees : isRight, run)));
const failed = results.filter((right) => !right).length;
const earlier = left.length < runs.length ? ` (${runs.length - left.length} of them earlier)` : '';
say(`${runs.length - failed} passed${earlier}, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
