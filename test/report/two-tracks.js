// Made-up results of a whole comparison: both tracks, all 27 sizes, whole runs beside sampled ones, and limits.
import { entry, normals, PAPER_NETWORKS, TWELVE } from '../support/simulate.js';

const LINEAR = ['ref', '1', '2', '3', ...['5', '6', '8', '9', '10', '11'].map((name) => `${name}+mccormick`)];
const BY_EDGES = PAPER_NETWORKS.toSorted((a, b) => a.edges - b.edges);
const LIMIT = 60_000;

/** Each solver's time over HiGHS's. Tuned and without presolve, CBC overtakes it as the users grow. */
function factorOf(tuning, solver, hasPresolve, { users }) {
  if (solver !== 'cbc') return solver === 'scip' ? 4 : 1;
  if (tuning === 'stock') return hasPresolve ? 0.7 : 2;
  return hasPresolve ? 0.4 : { 100: 2, 300: 1, 500: 0.5 }[users];
}

export function twoTracks() {
  const noise = normals(1);
  const run = (network, variant, solver, tuning, { whole, cost = 1, ...more } = {}) => {
    const hasPresolve = /^(ref|dual|8|9|10|11)/.test(variant);
    const factor =
      factorOf(tuning, solver, hasPresolve, network) * (hasPresolve ? 1 : 3) * (tuning === 'stock' ? 2 : 1);
    const seconds = cost * factor * (network.edges / 2000) ** 1.4 * Math.exp(noise() / 15);
    const sample = whole ? undefined : { size: 2, lowerBound: seconds > LIMIT };
    return entry(network, variant, whole ? seconds : Math.min(seconds, LIMIT), { solver, tuning, sample, ...more });
  };
  return BY_EDGES.flatMap((network, place) => [
    run(network, 'ref', 'cbc', 'tuned', { whole: true }),
    ...['highs', 'cbc', 'scip'].flatMap((solver) => {
      const variants = solver === 'scip' ? TWELVE : LINEAR;
      const on = (tuning, names, more) => names.map((variant) => run(network, variant, solver, tuning, more));
      return [
        ...on('tuned', place < 9 ? variants : ['ref', '3']),
        ...on('stock', place < 18 ? variants : place < 24 ? ['ref', '3'] : []),
        ...(place < 24 ? [] : ['ref', '3']).map((variant) =>
          entry(network, variant, 'missing', { solver, tuning: 'stock' }),
        ),
        ...on('tuned', ['dual'], { whole: true, cost: 0.01 }),
        ...on('tuned', ['ref'], { flows: 'swarms', cost: 0.1 }),
        ...(place < 3 ? [1, 2, 3] : place < 6 ? [1] : []).flatMap((repeat) =>
          on('stock', variants, { whole: true, numerics: 'paper', repeat }),
        ),
      ];
    }),
  ]);
}
