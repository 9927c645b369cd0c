import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { groupBy } from '../support/arrays.js';
import { packagePath } from '../support/package.js';
import { formulationFinder, PAPER } from './formulations.js';
import type { Network } from './networks.js';
import type { Contender, Timing } from './timings.js';

/** Edges per users² × torrents, fitted to the paper's Table 1, whose own rows seem to be misprinted. */
const DENSITY: Record<string, number> = { balanced: 0.008, overdemand: 0.02, oversupply: 0.048 };

function timingOf({ mean_seconds: seconds, cv_percent: variation }: Record<string, string>): Timing {
  const timing = { conditions: '', estimated: false, failed: seconds === '', steps: {}, runs: [] };
  if (seconds === '')
    return { ...timing, outcome: { kind: 'failed', cause: 'the paper gives no time: its run crashed' } };
  return { ...timing, outcome: { kind: 'measured' }, seconds: Number(seconds), variation: Number(variation) };
}

/** The paper's mean run times, in the form of our own results. */
export function paperContenders(): Contender[] {
  const rows = parse<Record<string, string>>(readFileSync(packagePath('data', 'paper-run-times.csv')), {
    columns: true,
  });
  const formulationOf = formulationFinder([]);
  const networks = new Map<string, Network>();
  const networkOf = ({ kind, users, torrents }: Record<string, string>): Network => {
    const size = `${users}-${torrents}`;
    const name = `${kind}-${size}`;
    const edges = DENSITY[kind] * Number(users) ** 2 * Number(torrents);
    const network = networks.get(name) ?? { name, hash: name, kind, size, recipe: size, users: Number(users), edges };
    networks.set(name, network);
    return network;
  };
  return [...groupBy(rows, ({ solver }) => solver)].flatMap(([solver, ofSolver]) => {
    const name = solver === 'mosek' ? 'MOSEK' : 'Gurobi';
    const series = { name, solver: name, tags: ['paper'], factors: { solver } };
    return [...groupBy(ofSolver, ({ variant }) => variant)].map(([variant, own]) => ({
      series,
      formulation: formulationOf({ variant, flows: PAPER.flows }),
      timings: new Map(own.map((row) => [networkOf(row), timingOf(row)])),
      runs: [],
    }));
  });
}
