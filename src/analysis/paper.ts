import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { packagePath } from '../support/package.js';
import type { Cell } from './cells.js';

/** Edges per users² × torrents, fitted to the paper's Table 1, whose own rows seem to be misprinted. */
const DENSITY: Record<string, number> = { balanced: 0.008, overdemand: 0.02, oversupply: 0.048 };

/** The paper's mean run times, in the form of our own results. */
export function paperCells(): Cell[] {
  const rows = parse<Record<string, string>>(readFileSync(packagePath('data', 'paper-run-times.csv')), {
    columns: true,
  });
  return rows.map(({ solver, kind, users, torrents, variant, mean_seconds: mean, cv_percent: variation }) => ({
    series: solver === 'mosek' ? 'MOSEK' : 'Gurobi',
    variant,
    community: `${kind}-${users}-${torrents}`,
    kind,
    size: `${users}-${torrents}`,
    edges: DENSITY[kind] * Number(users) ** 2 * Number(torrents),
    ...(mean === '' ? { status: 'failed' } : { status: 'solved', mean: Number(mean), variation: Number(variation) }),
    entries: [],
  }));
}
