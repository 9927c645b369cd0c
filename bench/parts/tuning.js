// The tuned track against stock, on seeds that the tuning did not see. A batch runs the two back to back on each call.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { readResults } from '../../dist/lib/experiment/results.js';
import { groupBy, sum } from '../../dist/lib/support/arrays.js';
import { fairswarm, listed, ROOT, row, SEEDS } from '../measure.js';

const SOLVERS = ['highs', 'cbc', 'scip'];
const KINDS = ['balanced', 'overdemand', 'oversupply'];
const NOT_SLOWER = { highs: 1.1, cbc: 1.1, scip: 1.1 };
const recipe = (kind, users, torrents) => [{ kind, users, torrents, seed: SEEDS }];
const large = { what: 'balanced-300-100', communities: recipe('balanced', 300, 100), variants: ['3'] };

const TRIALS = [
  { ...large, sample: 4, most: { highs: 0.65, cbc: 1 / 3 } },
  { ...large, sample: 2, most: { scip: Infinity } },
  { what: 'each kind at 100-50', communities: recipe(KINDS, 100, 50), variants: ['ref', '3'], sample: 3 },
  // The largest LPs that are not yet wide.
  { what: 'overdemand-100-200', communities: recipe('overdemand', 100, 200), variants: ['ref'], sample: 2 },
  {
    what: 'swarm flows of balanced-300-100',
    communities: recipe('balanced', 300, 100),
    variants: ['ref', '3'],
    flows: 'swarms',
    sample: 3,
  },
  { what: 'each kind at 300-50', communities: recipe(KINDS, 300, 50), variants: ['dual'] },
];

// Real communities are not ours to ship, so one may be named.
if (process.env.COMMUNITY) {
  const communities = [resolve(process.env.INIT_CWD ?? ROOT, process.env.COMMUNITY)];
  TRIALS.push({ what: '$COMMUNITY', communities, variants: ['ref', '3', 'dual'], repeats: 3 });
}

async function resultsOf(experiment, out) {
  writeFileSync(`${out}.json`, JSON.stringify({ ...experiment, tuning: ['stock', 'tuned'] }));
  await fairswarm(['batch', `${out}.json`, '--out', out, '--jobs', '1']);
  const results = readResults(out).entries.map((entry) => entry.result ?? entry);
  const odd = results.find(({ status, sample }) => !['solved', 'estimated'].includes(status) || sample?.lowerBound);
  if (odd) throw new Error(`${odd.variant} on ${odd.solver}, ${odd.community.name}: ${odd.message ?? odd.status}`);
  return results;
}

const cpuOf = (results, track) =>
  sum(results.filter(({ tuning }) => tuning === track).map(({ measures }) => measures.processCpuSeconds));

/** A file has no seed, so its repeats stand in. */
const seedOf = ({ community, repeat }) => /-s(\d+)$/.exec(community.name)?.[1] ?? repeat;

export default async function tuning() {
  for (const [i, { what, most = NOT_SLOWER, ...experiment }] of TRIALS.entries()) {
    const solvers = SOLVERS.filter((solver) => solver in most);
    const results = await resultsOf({ ...experiment, solvers }, `tuning-${i}`);
    for (const solver of solvers) {
      const own = results.filter((result) => result.solver === solver);
      // Each variant is judged alone, so that the dearer one cannot hide the other.
      for (const [variant, runs] of groupBy(own, (result) => result.variant)) {
        const ratios = [...groupBy(runs, seedOf).values()].map((each) => cpuOf(each, 'tuned') / cpuOf(each, 'stock'));
        row(
          `Tuned over stock on ${solver}: variant ${variant}, ${what}`,
          `${experiment.sample ? '≈' : ''}${listed(ratios, '')}`,
          most[solver] < Infinity ? `at most ${most[solver].toFixed(2)} on the worst` : '',
          Math.max(...ratios) <= most[solver],
        );
      }
    }
  }
}
