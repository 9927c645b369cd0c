import { distinct, groupBy, sum } from '../support/arrays.js';
import type { Entry, Results } from './entries.js';
import { hardwareOf, wasTimed } from './machines.js';
import { standing } from './runs.js';

/** A run counts once. Made on other hardware or with another job count, it is another measurement, which stays. */
export function mergeResults(parts: readonly Results[]): Results {
  const byKey = groupBy(
    parts.flatMap(({ entries }) => entries),
    ({ key }) => key,
  );
  const entries = [...byKey.values()].flatMap((own) => {
    const made = groupBy(own, ({ result }) => wasTimed(result) && `${hardwareOf(result.host)} ${result.jobs}`);
    made.delete(false);
    return made.size > 0 ? [...made.values()].map(standing) : [standing(own)];
  });
  const resultsIn = (some: readonly Entry[]): number => some.filter(({ result }) => result).length;
  return {
    name: distinct(parts.flatMap(({ name }) => name.split(' + '))).join(' + '),
    entries,
    others: sum(parts.map(({ others }) => others)),
    duplicates: sum(parts.map((part) => resultsIn(part.entries))) - resultsIn(entries),
  };
}
