import { distinct } from '../support/arrays.js';
import { describeHost } from './host.js';
import type { Result, Work } from './types.js';

/** Equal for hosts whose times may be compared. Memory is rounded, since each kernel keeps a little of it. */
export function hardwareOf({ cpu, cores, memoryBytes, system }: Result['host']): string {
  return JSON.stringify([cpu, cores, Math.round(memoryBytes / 2 ** 30), system]);
}

/** The communities that some work would go on with here, though they were begun on other hardware. */
export function begunElsewhere(work: readonly Work[], results: readonly Result[]): string[] {
  const here = hardwareOf(describeHost());
  const foreign = results.filter(({ host, status }) => status !== 'unsupported' && hardwareOf(host) !== here);
  const begun = new Set(foreign.map(({ community }) => community.hash));
  return distinct(
    work.flatMap(({ setup, info: { community } }) => (setup && begun.has(community.hash) ? community.name : [])),
  );
}
