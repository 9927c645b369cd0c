import { hardwareOf } from '../experiment/host.js';
import type { Result } from '../experiment/types.js';
import { distinct, groupBy } from '../support/arrays.js';
import { counted } from '../support/words.js';

/** Hosts with the same hardware, as the nodes of a cluster are. */
export interface Machine {
  letter: string;
  host: Result['host'];
  ids: string[];
  jobs: number[];
}

/** A run that no solver could take was timed nowhere. */
export function wasTimed(result?: Result): result is Result {
  return result !== undefined && result.status !== 'unsupported';
}

/** Lettered in the order of their first results. */
export function machinesOf(runs: readonly { result?: Result }[]): Machine[] {
  const results = runs.map(({ result }) => result).filter(wasTimed);
  results.sort((a, b) => a.finished.localeCompare(b.finished));
  return [...groupBy(results, ({ host }) => hardwareOf(host)).values()].map((own, i) => ({
    letter: i < 26 ? String.fromCharCode(65 + i) : String(i + 1),
    host: own[0].host,
    ids: distinct(own.map(({ host }) => host.id)),
    jobs: distinct(own.map(({ jobs }) => jobs)).sort((a, b) => a - b),
  }));
}

/** Names a run's machine and job count, as far as they differ between runs. */
export function conditionsNamer(machines: readonly Machine[]): (result: Result) => string {
  const letters = new Map(machines.map(({ host, letter }) => [hardwareOf(host), letter]));
  const jobsDiffer = distinct(machines.flatMap(({ jobs }) => jobs)).length > 1;
  return ({ host, jobs }) =>
    [machines.length > 1 && `machine ${letters.get(hardwareOf(host))}`, jobsDiffer && counted(jobs, 'job')]
      .filter(Boolean)
      .join(' with ');
}
