import { groupBy, largest } from '../support/arrays.js';
import { seededRandom } from '../support/random.js';
import type { Plan, RunInfo, WorkItem } from './types.js';

/**
 * A plan's runs in the order in which they are made: repeat by repeat, community by community, and within a
 * community in a new seeded order each time. So runs that are compared lie close together, and a machine that
 * drifts favours none of them.
 */
export function runsOf(plan: Plan): WorkItem[] {
  const random = seededRandom(1);
  const communities = [...groupBy(plan.cases, ({ info }) => info.community.hash).values()];
  return Array.from({ length: largest(plan.cases.map(({ repeats }) => repeats)) }, (_, i) => i + 1).flatMap((repeat) =>
    communities.flatMap((cases) =>
      random
        .shuffled(cases.filter(({ repeats }) => repeats >= repeat))
        .map((each) => ({ ...each, repeat, key: `${each.hash}-${repeat}` })),
    ),
  );
}

export function infoOf({ key, repeat, info }: WorkItem): RunInfo {
  return { key, ...info, repeat };
}

export function describeRun({ community, variant, solver, repeat }: RunInfo): string {
  return `${community.name}, ${variant} on ${solver}, repeat ${repeat}`;
}
