import { quote } from '../support/words.js';
import { idSuggestion } from './id-spellings.js';
import type { Community, Torrent } from './types.js';
import { unboundedSessions } from './unlimited.js';

/** Keeps every sum of capacities finite. */
export const MAX_CAPACITY = 1e100;

export function capacityProblem(value: number): string | undefined {
  if (value === Infinity) return undefined;
  if (value < 0) return `must not be negative, found ${value}`;
  if (value > MAX_CAPACITY) return `must be at most ${MAX_CAPACITY} or "unlimited", found ${value}`;
  return value > 0 && value < 1 / MAX_CAPACITY
    ? `must be 0 or at least ${1 / MAX_CAPACITY}, found ${value}`
    : undefined;
}

/** The problems that the schema cannot find, such as repeated or unknown ids, each with its key. */
export function communityProblems({ users, torrents }: Community): string[] {
  const problems: string[] = [];
  const userIds = distinctIds(users, 'user', problems);
  distinctIds(torrents, 'torrent', problems);
  users.forEach((user, i) => {
    for (const key of ['upload', 'download'] as const) {
      const problem = capacityProblem(user[key]);
      if (problem) problems.push(`users[${i}].${key}: ${problem} (user ${quote(user.id)})`);
    }
  });
  torrents.forEach((torrent, t) => checkTorrent(torrent, `torrents[${t}]`, userIds, problems));
  return problems.length > 0 ? problems : unboundedSessions({ users, torrents }).map(({ cause }) => cause);
}

function distinctIds(items: readonly { id: string }[], kind: string, problems: string[]): Map<string, number> {
  const first = new Map<string, number>();
  items.forEach(({ id }, i) => {
    const earlier = first.get(id);
    if (earlier === undefined) first.set(id, i);
    else problems.push(`${kind}s[${i}].id: the ${kind} ${quote(id)} is repeated; it is also ${kind}s[${earlier}]`);
  });
  return first;
}

function checkTorrent(torrent: Torrent, place: string, userIds: Map<string, number>, problems: string[]): void {
  const roles = new Map<string, string>();
  const name = (): string => `torrent ${quote(torrent.id)}`;
  for (const role of ['seeders', 'leechers'] as const) {
    torrent[role].forEach((id, i) => {
      const earlier = roles.get(id);
      roles.set(id, role);
      if (userIds.has(id) && !earlier) return;
      const cause = !userIds.has(id)
        ? `unknown user ${quote(id)} in ${name()}${idSuggestion(id, userIds.keys(), problems)}`
        : `the user ${quote(id)} ${earlier === role ? 'is repeated in' : 'both seeds and leeches'} ${name()}`;
      problems.push(`${place}.${role}[${i}]: ${cause}`);
    });
  }
  const seen = new Set<string>();
  torrent.links?.forEach(([from, to], i) => {
    const key = `${from.length}:${from}${to}`;
    const cause = linkProblem(from, to, roles, problems) ?? (seen.has(key) ? 'it is repeated' : undefined);
    seen.add(key);
    if (cause)
      problems.push(`${place}.links[${i}]: the link from ${quote(from)} to ${quote(to)} in ${name()}: ${cause}`);
  });
}

function linkProblem(from: string, to: string, roles: Map<string, string>, earlier: string[]): string | undefined {
  const nonMember = [from, to].find((id) => !roles.has(id));
  if (nonMember !== undefined)
    return `${quote(nonMember)} is not a member${idSuggestion(nonMember, roles.keys(), earlier)}`;
  if (roles.get(to) !== 'leechers') return `${quote(to)} is not a leecher`;
  return from === to ? 'nobody uploads to themselves' : undefined;
}
