// Whether a feature of the network predicts the fastest variant. Only findings.json has this.
import type { Network } from '../../analysis/networks.js';
import { ALPHA, LEAST_NETWORKS } from '../../analysis/rules.js';
import { anyEstimated, mean } from '../../analysis/statistics.js';
import { distinct, groupBy, smallest, sum } from '../../support/arrays.js';
import { seededRandom } from '../../support/random.js';
import type { Field } from './rankings.js';

const FEATURES = ['kind', 'edges', 'sessions', 'levels'] as const;
const PERMUTATIONS = 399;

/** A least-squares fit on one feature: an orthonormal basis of its fitted values, and each network's weight in its own. */
interface Fit {
  basis: number[][];
  leverage: number[];
}

function fitOn(orthogonal: readonly number[][]): Fit {
  const basis = orthogonal.map((vector) => {
    const length = Math.sqrt(sum(vector.map((x) => x * x)));
    return vector.map((x) => x / length);
  });
  return { basis, leverage: basis[0].map((_, n) => sum(basis.map((vector) => vector[n] ** 2))) };
}

/** A mean for each kind, or a line in a count's logarithm. Undefined where it cannot be learnt without some one network. */
function fitOf(feature: (typeof FEATURES)[number], networks: readonly Network[]): Fit | undefined {
  const values = networks.flatMap((network) => network[feature] ?? []);
  if (values.length < networks.length || distinct(values).length < 2) return undefined;
  const logs = values.map((value) => Math.log(Math.max(1, Number(value))));
  const centre = mean(logs);
  const fit = fitOn(
    feature === 'kind'
      ? distinct(values).map((kind) => values.map((value) => Number(value === kind)))
      : [logs.map(() => 1), logs.map((log) => log - centre)],
  );
  return fit.leverage.every((own) => own < 1 - 1e-9) ? fit : undefined;
}

/** It runs for every permutation, so it has plain loops and can reuse an array. */
function fittedValues(column: readonly number[], { basis }: Fit, into = new Float64Array(column.length)): Float64Array {
  into.fill(0);
  for (const vector of basis) {
    let weight = 0;
    for (let n = 0; n < column.length; n++) weight += vector[n] * column[n];
    for (let n = 0; n < column.length; n++) into[n] += weight * vector[n];
  }
  return into;
}

function lowestIn(columns: readonly Float64Array[], row: number): number {
  return columns.reduce((best, column, i) => (column[row] < columns[best][row] ? i : best), 0);
}

/** `columns[v][n]` is the log of variant v's time over the fastest on network n. Each network is left out in turn. */
function lossOf(columns: readonly number[][], fit: Fit): number {
  const { leverage } = fit;
  const fitted = new Float64Array(leverage.length);
  const lowest = leverage.map(() => Infinity);
  const losses = leverage.map(() => Infinity);
  for (const column of columns) {
    fittedValues(column, fit, fitted);
    for (let n = 0; n < column.length; n++) {
      const unseen = column[n] - (column[n] - fitted[n]) / (1 - leverage[n]);
      if (unseen >= lowest[n]) continue;
      lowest[n] = unseen;
      losses[n] = column[n];
    }
  }
  return mean(losses);
}

/** A feature predicts when picking by it loses less time than it does with the networks permuted at random. */
export function predictionOf({ networks, columns: cells }: Field): object[] {
  if (cells.length < 2 || networks.length < 2 * LEAST_NETWORKS) return [];
  const variants = cells.map(([{ variant }]) => variant);
  const times = cells.map((column) => column.flatMap((cell) => cell.mean ?? []));
  const fastest = networks.map((_, n) => smallest(times.map((column) => column[n])));
  const columns = times.map((column) => column.map((time, n) => Math.log(time / fastest[n])));
  const fits = FEATURES.flatMap((feature) => {
    const fit = fitOf(feature, networks);
    return fit ? [{ feature, fit, loss: lossOf(columns, fit), asGood: 0 }] : [];
  });
  const random = seededRandom(1);
  for (let i = 0; i < PERMUTATIONS; i++) {
    const order = random.shuffled([...networks.keys()]);
    const permuted = columns.map((column) => order.map((n) => column[n]));
    for (const own of fits) if (lossOf(permuted, own.fit) <= own.loss + 1e-12) own.asGood++;
  }
  const blind = fitOn([networks.map(() => 1)]);
  const blindLoss = lossOf(columns, blind);
  const predictors = fits.map(({ feature, fit, loss, asGood }) => {
    const p = (1 + asGood) / (1 + PERMUTATIONS);
    const fitted = columns.map((column) => fittedValues(column, fit));
    const picks = [...groupBy(networks.keys(), (n) => variants[lowestIn(fitted, n)])].map(([variant, some]) => ({
      variant,
      values: distinct(some.flatMap((n) => networks[n][feature] ?? [])),
    }));
    const predicts = p <= ALPHA / FEATURES.length && loss < blindLoss && picks.length > 1;
    return { feature, loss: Math.exp(loss), p, predicts, picks };
  });
  const always = {
    variant:
      variants[
        lowestIn(
          columns.map((column) => fittedValues(column, blind)),
          0,
        )
      ],
    loss: Math.exp(blindLoss),
  };
  const [[{ series }]] = cells;
  return [
    {
      series,
      networks: networks.length,
      variants: variants.length,
      estimated: anyEstimated(cells.flat()),
      always,
      predictors,
    },
  ];
}
