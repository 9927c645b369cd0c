import { distinct, groupBy, smallest, sum } from '../support/arrays.js';
import { seededRandom } from '../support/random.js';
import { type Cell, bySeries, isPaperVariant } from './cells.js';
import type { Network } from './networks.js';
import { ALPHA, LEAST_NETWORKS } from './rules.js';
import { anyEstimated, mean } from './statistics.js';
import { fieldOf } from './winners.js';

export const FEATURES = ['kind', 'edges', 'sessions', 'levels'] as const;
export type Feature = (typeof FEATURES)[number];

const PERMUTATIONS = 399;

export interface Predictor {
  feature: Feature;
  /** The time of the variant that it picks, over the fastest's, on networks that it has not seen. */
  loss: number;
  p: number;
  predicts: boolean;
  /** The variant that it picks, and the kinds or the values for which it does. */
  picks: { variant: string; values: (string | number)[] }[];
}

export interface Prediction {
  series: string;
  networks: number;
  variants: number;
  estimated: boolean;
  /** The best variant on average, and the loss of picking by the average alone. */
  always: { variant: string; loss: number };
  predictors: Predictor[];
}

/** A least-squares fit on one feature: the fitted values of a column, and each network's weight in its own. */
interface Fit {
  of: (column: readonly number[]) => number[];
  leverage: number[];
}

function fitByGroup(groups: readonly unknown[]): Fit {
  const members = groupBy(groups.keys(), (i) => groups[i]);
  return {
    of: (column) => {
      const fitted = [...column];
      for (const own of members.values()) {
        const centre = mean(own.map((i) => column[i]));
        for (const i of own) fitted[i] = centre;
      }
      return fitted;
    },
    leverage: groups.map((group) => 1 / (members.get(group)?.length ?? 1)),
  };
}

function fitByLine(values: readonly number[]): Fit {
  const logs = values.map((value) => Math.log(Math.max(1, value)));
  const centre = mean(logs);
  const xs = logs.map((log) => log - centre);
  const spread = sum(xs.map((x) => x * x));
  return {
    of: (column) => {
      const [level, slope] = [mean(column), sum(xs.map((x, i) => x * column[i])) / spread];
      return xs.map((x) => level + slope * x);
    },
    leverage: xs.map((x) => 1 / xs.length + (x * x) / spread),
  };
}

/** Undefined where the feature is unknown, or cannot be learnt without some one network. */
function fitOf(feature: Feature, networks: readonly Network[]): Fit | undefined {
  const values = networks.flatMap((network) => network[feature] ?? []);
  if (values.length < networks.length || distinct(values).length < 2) return undefined;
  const fit = feature === 'kind' ? fitByGroup(values) : fitByLine(values.map(Number));
  return fit.leverage.every((own) => own < 1 - 1e-9) ? fit : undefined;
}

function lowestIn(columns: readonly number[][], row: number): number {
  return columns.reduce((best, column, i) => (column[row] < columns[best][row] ? i : best), 0);
}

/** `columns[v][n]` is the log of variant v's time over the fastest on network n. Each network is left out in turn. */
function lossOf(columns: readonly number[][], { of, leverage }: Fit): number {
  const unseen = columns.map((column) => of(column).map((fit, n) => column[n] - (column[n] - fit) / (1 - leverage[n])));
  return mean(leverage.map((_, n) => columns[lowestIn(unseen, n)][n]));
}

/**
 * The paper's open question: which structure favours which variant. A feature predicts when picking by it loses less
 * time than it does with the networks dealt out at random.
 */
export function predictionsOf(cells: readonly Cell[]): Prediction[] {
  return bySeries(cells.filter(isPaperVariant)).flatMap(([series, own]): Prediction[] => {
    const { parts, networks, rows } = fieldOf(own);
    if (parts.length < 2 || networks.length < 2 * LEAST_NETWORKS) return [];
    const fastest = rows.map((row) => smallest(row.map((cell) => cell.mean)));
    const columns = parts.map((_, v) => rows.map((row, n) => Math.log(row[v].mean / fastest[n])));
    const random = seededRandom(1);
    const dealt = Array.from({ length: PERMUTATIONS }, () => {
      const order = random.shuffled([...networks.keys()]);
      return columns.map((column) => order.map((n) => column[n]));
    });
    const blind = fitByGroup(networks.map(() => 'all'));
    const blindLoss = lossOf(columns, blind);
    const predictors = FEATURES.flatMap((feature): Predictor[] => {
      const fit = fitOf(feature, networks);
      if (!fit) return [];
      const loss = lossOf(columns, fit);
      const p = (1 + dealt.filter((other) => lossOf(other, fit) <= loss + 1e-12).length) / (1 + PERMUTATIONS);
      const fitted = columns.map(fit.of);
      const picks = [...groupBy(networks.keys(), (n) => parts[lowestIn(fitted, n)])].map(([variant, some]) => ({
        variant,
        values: distinct(some.flatMap((n) => networks[n][feature] ?? [])),
      }));
      const predicts = p <= ALPHA / FEATURES.length && loss < blindLoss && picks.length > 1;
      return [{ feature, loss: Math.exp(loss), p, predicts, picks }];
    });
    const always = { variant: parts[lowestIn(columns.map(blind.of), 0)], loss: Math.exp(blindLoss) };
    const estimated = anyEstimated(rows.flat());
    return [{ series, networks: networks.length, variants: parts.length, estimated, always, predictors }];
  });
}
