import { groupBy, largest, sum } from '../support/arrays.js';
import { seededRandom } from '../support/random.js';
import type { Case, Plan, Result, RunInfo, WorkItem } from './types.js';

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

const SETTINGS = [
  'solverOptions',
  'flows',
  'numerics',
  'tuning',
  'sampleSize',
  'objective',
  'format',
  'guard',
  'tau',
  'epsilon',
  'shuffle',
  'timeLimit',
  'stepTimeLimit',
  'memoryLimit',
] as const;
type SettingName = (typeof SETTINGS)[number];

/** Describes a run by those settings that are needed to tell the plan's runs apart, as in `cuts=off, flows=swarms`. */
export function settingsNamer({ cases }: Plan): (run: Case['info']) => string {
  const describe = (run: Case['info'], settings: readonly SettingName[]): string =>
    settings
      .flatMap((setting) =>
        setting === 'solverOptions' ? Object.entries(run[setting] ?? {}) : [[setting, run[setting]]],
      )
      .flatMap(([name, value]) => (value === undefined ? [] : `${name === 'sampleSize' ? 'sample' : name}=${value}`))
      .join(', ');
  const twins = [...groupBy(cases, ({ info }) => `${info.community.hash} ${info.variant} ${info.solver}`).values()];
  const namesBy = (settings: readonly SettingName[]): number =>
    sum(twins.map((own) => (own.length > 1 ? new Set(own.map(({ info }) => describe(info, settings))).size : 1)));
  const needed: SettingName[] = [];
  for (const setting of SETTINGS) if (namesBy([...needed, setting]) > namesBy(needed)) needed.push(setting);
  return (run) => describe(run, needed);
}

/** Names a run or a call of the plan for a progress line or a message. */
export function runNamer(plan: Plan): (run: RunInfo & Pick<Result, 'call'>) => string {
  const settingsOf = settingsNamer(plan);
  return (run) => {
    const { community, variant, solver, repeat, call } = run;
    const what = call ? `step ${call.step} of iteration ${call.iteration} of ${variant}` : variant;
    const settings = settingsOf(run);
    return `${community.name}, ${what} on ${solver}${settings && ` (${settings})`}, repeat ${repeat}`;
  };
}
