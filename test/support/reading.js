import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exact, readCommunity } from '../../src/index.js';
import { scratch } from './tools.js';

export const HEAD = 'user,torrent,role,upload,download\n';

export function saved(content, name = 'file.csv', folder = scratch()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** What a text gives: its community, its unit, its fair rates by user, and its warnings. `users` is a text too. */
export async function readText(text, { users, ...options } = {}) {
  const warnings = [];
  const community = await readCommunity(saved(text, 'mine'), {
    ...options,
    users: users && saved(users, 'users.csv'),
    onWarning: (warning) => warnings.push(warning),
  });
  const rates = Object.fromEntries(exact(community).allocation.map(({ user, rate }) => [user, rate]));
  return { community, unit: community.unit, rates, warnings };
}
