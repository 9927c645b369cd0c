import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';

const folder = join(import.meta.dirname, '..', 'cases');

export const caseNames = readdirSync(folder).flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? []);
export const caseFile = (name) => join(folder, `${name}.json`);
export const readCase = (name) => JSON.parse(readFileSync(caseFile(name), 'utf8'));

/** The reference rates of a case. Fair ones are stored as fractions. */
export function expectedOf(name, objective) {
  return parse(readFileSync(join(folder, `${name}.expected.csv`)), { columns: true }).map((row) => {
    const [numerator, denominator = 1] = row[objective].split('/');
    return { torrent: row.torrent, user: row.user, rate: numerator / denominator };
  });
}

/** The largest distance between two allocations as a share of what counts as right; Infinity if their sessions differ. */
export function errorOf(community, allocation, reference) {
  const key = ({ torrent, user }) => JSON.stringify([torrent, user]);
  const rates = new Map(allocation.map((entry) => [key(entry), entry.rate]));
  if (allocation.length !== reference.length) return Infinity;
  const tolerance = 1e-6 * Math.max(0, ...community.users.map(({ download }) => download));
  const error = Math.max(0, ...reference.map((entry) => Math.abs((rates.get(key(entry)) ?? Infinity) - entry.rate)));
  return error === 0 ? 0 : error / tolerance;
}
