// Many made-up comparisons with one truth and fresh noise, to count how often a rule says what.
import { normals, contendersFrom, simulate } from './simulate.js';

/** Each gives the logarithm of a run's error, in units of the spread. */
export const NOISES = {
  independent: (normal) => normal(),
  /** As in sampled runs: variants with the same step 4, or the same step 6, have the same error in it. */
  'shared calls': (normal, { key, switches }) =>
    (normal(`${key} 4 ${switches.includes('bound')}`) +
      normal(`${key} 6 ${switches.filter((name) => name !== 'bound')}`)) /
    Math.SQRT2,
  /** A switch is lucky on some networks and unlucky on others, in all its pairs alike. */
  'by network': (normal, { key, switches }) =>
    switches.reduce((total, name) => total + normal(`${key} ${name}`), normal() / 2),
  /** One run in twenty is far slower, and large networks, having fewer samples, vary more. */
  ragged: (normal, { network }) => (normal() + (normal() > 1.645 ? 4 : 0)) * (network.edges / 1e5) ** 0.2,
};

/**
 * `truth` gives a run's seconds without noise, as for `simulate`, and `limit` the seconds at which it is stopped.
 * Returns the settings of each trial.
 */
export function trials({
  networks,
  variants,
  solvers,
  truth = () => 1,
  limit = () => Infinity,
  noise = 'independent',
  spread,
  count,
}) {
  const exact = contendersFrom(simulate(networks, variants, (run) => 100 * truth(run), solvers));
  return Array.from({ length: count }, (_, trial) => {
    const normal = normals(Object.keys(NOISES).indexOf(noise) * count + trial + 1);
    return exact.map((setting) => {
      const [solver, switches] = [setting.series.name, setting.formulation.switches.map(({ name }) => name)];
      const timings = [...setting.timings].map(([network, timing]) => {
        const run = { network, solver, switches, key: `${solver} ${network.name}` };
        const seconds = timing.seconds * Math.exp(spread * NOISES[noise](normal, run));
        const stopped = { seconds: limit(run), outcome: { kind: 'censored' } };
        return [network, { ...timing, ...(seconds > limit(run) ? stopped : { seconds }) }];
      });
      return { ...setting, timings: new Map(timings) };
    });
  });
}

export const shareOf = (items, isCounted) => items.filter(isCounted).length / items.length;

/** Two and a half standard errors of a share of 5% or 95%, among so many trials. */
export const slackOf = (count) => 2.5 * Math.sqrt((0.05 * 0.95) / count);
