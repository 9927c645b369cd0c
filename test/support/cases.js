import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';

const folder = join(import.meta.dirname, '..', 'cases');

export const caseNames = readdirSync(folder).flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? []);
export const caseFile = (name) => join(folder, `${name}.json`);
export const readCase = (name) => JSON.parse(readFileSync(caseFile(name), 'utf8'));

/** The ε at which the cases' rates under the floor were found. */
export const CASES_EPSILON = 1e-9;

/** The reference rates of a case. Fair ones are stored as fractions. */
export function expectedOf(name, objective) {
  return parse(readFileSync(join(folder, `${name}.expected.csv`)), { columns: true }).map((row) => {
    const [numerator, denominator = 1] = row[objective].split('/');
    return { torrent: row.torrent, user: row.user, rate: numerator / denominator };
  });
}

/**
 * The largest distance between two allocations as a share of what counts as right; Infinity if their sessions differ.
 * A rate may miss by 1e-4 of its reference (a zero: of the smallest positive one), and by no more than 1e-6 of the
 * largest finite download capacity, unless that asks for more than twelve digits.
 */
export function errorOf(community, allocation, reference) {
  const key = ({ torrent, user }) => JSON.stringify([torrent, user]);
  const rates = new Map(allocation.map((entry) => [key(entry), entry.rate]));
  if (allocation.length !== reference.length) return Infinity;
  const downloads = community.users.map(({ download }) => download).filter(Number.isFinite);
  const ceiling = 1e-6 * downloads.reduce((a, b) => Math.max(a, b), 0) || Infinity;
  const least = reference.reduce((low, { rate }) => (rate > 0 && (low === 0 || rate < low) ? rate : low), 0);
  return reference.reduce((worst, entry) => {
    const error = Math.abs((rates.get(key(entry)) ?? Infinity) - entry.rate);
    const size = entry.rate || least;
    return error === 0 ? worst : Math.max(worst, error / Math.min(1e-4 * size, Math.max(ceiling, 1e-12 * size)));
  }, 0);
}
