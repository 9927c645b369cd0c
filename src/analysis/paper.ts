import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { packagePath } from '../support/package.js';
import type { Cell } from './cells.js';
import { formFinder } from './forms.js';
import type { Network } from './networks.js';

/** Edges per users² × torrents, fitted to the paper's Table 1, whose own rows seem to be misprinted. */
const DENSITY: Record<string, number> = { balanced: 0.008, overdemand: 0.02, oversupply: 0.048 };

/** The paper's mean run times, in the form of our own results. */
export function paperCells(): Cell[] {
  const rows = parse<Record<string, string>>(readFileSync(packagePath('data', 'paper-run-times.csv')), {
    columns: true,
  });
  const formOf = formFinder([]);
  const networks = new Map<string, Network>();
  return rows.map(({ solver, kind, users, torrents, variant, mean_seconds: mean, cv_percent: variation }) => {
    const size = `${users}-${torrents}`;
    const name = `${kind}-${size}`;
    const edges = DENSITY[kind] * Number(users) ** 2 * Number(torrents);
    const network = networks.get(name) ?? { name, hash: name, kind, size, recipe: size, users: Number(users), edges };
    networks.set(name, network);
    return {
      ...{
        series: solver === 'mosek' ? 'MOSEK' : 'Gurobi',
        variant,
        form: formOf({ variant, flows: 'edges' }),
        network,
      },
      ...(mean === '' ? { status: 'failed' } : { status: 'timed', mean: Number(mean), variation: Number(variation) }),
      ...{ conditions: '', estimated: false, steps: {}, calls: [], runs: [] },
    };
  });
}
