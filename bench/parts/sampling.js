import { readFileSync, writeFileSync } from 'node:fs';
import { median } from '../../dist/lib/analysis/statistics.js';
import { readResults } from '../../dist/lib/experiment/results.js';
import { intervalOf, totalOf } from '../../dist/lib/experiment/sampling/estimate.js';
import { draw, strataOf } from '../../dist/lib/experiment/sampling/strata.js';
import { groupBy, sum } from '../../dist/lib/support/arrays.js';
import { seededRandom } from '../../dist/lib/support/random.js';
import { fairswarm, figure, row } from '../measure.js';

const SAMPLE = 4;
const REDRAWS = 500;

// Iterations grow with the users, and their cost with the torrents: these have 55 to 84, and whole runs stay short.
const of300 = (kind, torrents, seed) => ({ kind, users: 300, torrents, seed });
const [small, large] = [
  [of300('balanced', 10, [1, 2, 3]), of300('overdemand', 10, 2)],
  [of300('oversupply', 10, 1), of300('balanced', 50, 1)],
];
const PARTS = [
  { communities: small, solvers: ['highs'], variants: ['ref', '2', '3'] },
  { communities: [of300('balanced', 10, 3)], solvers: ['cbc'], variants: ['2', '3'] },
  { communities: [of300('balanced', 10, [1, 3])], solvers: ['scip'], variants: ['ref', '7'] },
  { communities: large, solvers: ['highs'], variants: ['ref', '3'] },
  { communities: [...small, ...large], solvers: ['cbc'], variants: ['ref'] },
];

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));
const percent = (share) => `${figure(100 * share)}%`;
const titleOf = ({ community, solver, variant }) => `${variant} on ${solver}, ${community.name}`;

async function batch(out, settings, status) {
  writeFileSync(`${out}.json`, JSON.stringify({ ...settings, parts: PARTS }));
  const { seconds } = await fairswarm(['batch', `${out}.json`, '--out', out, '--jobs', '2']);
  const results = readResults(out).entries.map((entry) => entry.result ?? entry);
  const odd = results.find((one) => one.status !== status || one.sample?.lowerBound || one.measures.iterations < 50);
  if (odd) throw new Error(`${titleOf(odd)}: ${odd.message ?? 'fewer than 50 iterations'}`);
  return { seconds, results };
}

/** Other samples of a whole run's own calls. They show the error of sampling apart from the drift between runs. */
function redrawn({ folder }, random) {
  const steps = readJson(`whole/${folder}/record.json`).steps.filter(({ guard }) => !guard);
  const iterations = Math.max(...steps.map(({ iteration }) => iteration));
  const whole = sum(steps.map(({ seconds }) => seconds.process));
  return Array.from({ length: REDRAWS }, () => {
    const randomKeys = Array.from({ length: iterations + 1 }, () => random.integer(0, 2 ** 30));
    const calls = [...groupBy(steps, ({ step }) => step)].flatMap(([series, own]) => {
      const all = own.map(({ iteration, seconds }) => ({
        position: iteration - 1,
        randomKey: randomKeys[iteration],
        value: seconds.process,
      }));
      const drawn = all.length <= SAMPLE ? all.map((item) => ({ item })) : draw(all, strataOf(iterations, SAMPLE));
      return drawn.map(({ item, weight = 1 }) => ({ series, weight, value: item.value }));
    });
    return compare(totalOf(calls), intervalOf(calls, 0), whole);
  });
}

function compare(estimate, [low, high], measured) {
  return {
    error: Math.abs(estimate / measured - 1),
    covered: low <= measured && measured <= high,
    width: high / estimate,
  };
}

const errorOf = (some) => median(some.map(({ error }) => error));
const coveredOf = (some) => some.filter(({ covered }) => covered).length;

export default async function sampling() {
  const sampled = await batch('sampled', { sample: SAMPLE }, 'estimated');
  const whole = await batch('whole', { keep: 'last' }, 'solved');
  const pairs = whole.results.map((run) => {
    const { measures, sample } = sampled.results.find((other) => titleOf(other) === titleOf(run));
    const comparison = compare(measures.processSeconds, sample.intervals.process, run.measures.processSeconds);
    return { ...comparison, run, cost: sample.spentSeconds / run.wallSeconds };
  });

  const bySolver = [...groupBy(pairs, ({ run }) => run.solver)].sort(([a], [b]) => a.localeCompare(b));
  const worst = pairs.reduce((a, b) => (b.error > a.error ? b : a));
  row(
    `samples of ${SAMPLE} against ${pairs.length} whole runs: median error`,
    `${percent(errorOf(pairs))} (${bySolver.map(([solver, own]) => `${solver} ${percent(errorOf(own))}`).join(', ')})`,
    'at most 10%',
    errorOf(pairs) <= 0.1,
  );
  row('their largest error', `${percent(worst.error)}: ${titleOf(worst.run)}`);
  const cost = sampled.seconds / whole.seconds;
  row(
    "the sampled batch's time over the whole one's",
    `${figure(sampled.seconds)} s of ${figure(whole.seconds)} s, ${percent(cost)}`,
    'at most 10%',
    cost <= 0.1,
  );
  row('the same for one run that shares no call, median', percent(median(pairs.map((pair) => pair.cost))));
  // Two standard errors of a share of 95%.
  const least = 0.95 - 2 * Math.sqrt((0.95 * 0.05) / pairs.length);
  row(
    'intervals that hold the whole run',
    `${coveredOf(pairs)} of ${pairs.length}; median width ×/÷ ${figure(median(pairs.map(({ width }) => width)))}`,
    'about 95%',
    coveredOf(pairs) / pairs.length >= least,
  );
  const random = seededRandom(1);
  const others = whole.results.flatMap((run) => redrawn(run, random));
  const share = coveredOf(others) / others.length;
  row(
    `${REDRAWS} samples redrawn from each whole run's own calls`,
    `median error ${percent(errorOf(others))}, ${percent(share)} covered`,
    'about 95%',
    Math.abs(share - 0.95) <= 0.03,
  );
}
