import { groupBy } from '../support/arrays.js';
import { seededRandom } from '../support/random.js';
import { runsOf } from './order.js';
import type { Plan, WorkItem } from './types.js';

export const CALL_PREFIX = 'call-';

function callKey(hash: string, repeat: number): string {
  return `${CALL_PREFIX}${hash}-${repeat}`;
}

export function byKey<Item extends { key: string }>(items: Iterable<Item>): Map<string, Item[]> {
  return groupBy(items, ({ key }) => key);
}

/** The keys of the work behind a run: its own, or those of its calls. */
export function keysOf({ key, repeat, design }: Pick<WorkItem, 'key' | 'repeat' | 'design'>): string[] {
  return design?.calls.map(({ hash }) => callKey(hash, repeat)) ?? [key];
}

/**
 * A plan's whole runs and distinct calls, in the order in which they are made. It is that of the runs, except that a
 * community's calls go iteration by iteration, and the rivals on one model (solvers, tracks, options) back to back in
 * a random order, so that here too what is compared lies close together.
 */
export function workOf(plan: Plan): WorkItem[] {
  const runs = runsOf(plan);
  if (!plan.cases.some(({ design }) => design)) return runs;
  const random = seededRandom(2);
  const shuffledBy = (calls: WorkItem[], keyOf: (call: WorkItem) => unknown): WorkItem[][] =>
    random.shuffled([...groupBy(calls, keyOf).values()]);
  return [...groupBy(runs, ({ repeat, info }) => `${repeat} ${info.community.hash}`).values()].flatMap((own) => {
    const whole = own.filter(({ design }) => !design);
    const sections = [...groupBy(callsOf(own), rowsKey).values()].map((calls) => {
      const iterations = shuffledBy(calls, ({ call }) => call?.iteration);
      const rivals = iterations.flatMap((some) =>
        shuffledBy(some, ({ info, call }) => `${info.variant} ${call?.step}`).sort((a, b) => isSelect(a) - isSelect(b)),
      );
      return rivals.flatMap(random.shuffled);
    });
    if (sections.length === 0) return whole;
    return startsFirst(random.shuffled([...whole.map((run) => [run]), ...sections]).flat());
  });
}

/** Steps 4 go first, or `startsFirst` would draw them away from their rivals. */
const isSelect = ([{ call }]: WorkItem[]): number => Number(call?.step === 'select');

/** Equal for calls whose models share their rows, so that one process can make them all. */
export function rowsKey({ info, repeat }: WorkItem): string {
  const { community, objective, flows, tau, epsilon, numerics, shuffle } = info;
  return JSON.stringify([community.hash, objective, flows, tau, epsilon, numerics, shuffle && repeat]);
}

/** A call that several runs share is made under the variant that most solvers run, and so under the same as its rivals. */
function callsOf(runs: readonly WorkItem[]): WorkItem[] {
  const starts = new Set(runs.flatMap(({ design }) => design?.calls.map(({ after }) => after) ?? []));
  const calls = new Map<string, WorkItem>();
  const sampled = runs.filter(({ design }) => design);
  const variants = [...groupBy(sampled, ({ info }) => `${info.variant} ${info.flows}`).values()].sort(
    (a, b) => b.length - a.length,
  );
  for (const { design, info, setup, repeat, repeats, group } of variants.flat()) {
    for (const { hash, step, iteration, after } of design?.calls ?? []) {
      const call = { step, iteration, after: after && callKey(after, repeat), isStart: starts.has(hash) };
      if (!calls.has(hash))
        calls.set(hash, { key: callKey(hash, repeat), hash, info, setup, repeat, repeats, group, call });
    }
  }
  return [...calls.values()];
}

function startsFirst(work: readonly WorkItem[]): WorkItem[] {
  const items = new Map(work.map((item) => [item.key, item]));
  return [...new Set(work.flatMap((item) => [items.get(item.call?.after ?? '') ?? item, item]))];
}

/** A chain is a step 4 with the steps 6 that start from its solution, and is made by one job. Other work stands alone. */
export function chainsOf(work: readonly WorkItem[]): WorkItem[][] {
  return [...groupBy(work, ({ key, call }) => call?.after ?? key).values()];
}

/** The runs to which some work belongs, in their order. */
export function runsBehind(plan: Plan, work: readonly WorkItem[]): WorkItem[] {
  if (!work.some(({ call }) => call)) return [...work];
  const keys = new Set(work.map(({ key }) => key));
  return runsOf(plan).filter((run) => keysOf(run).some((key) => keys.has(key)));
}

/** Some work, with the calls that it starts from. */
export function withStarts(plan: Plan, work: readonly WorkItem[]): readonly WorkItem[] {
  const keys = new Set(work.map(({ key }) => key));
  const lacking = new Set(work.flatMap(({ call }) => (call?.after && !keys.has(call.after) ? [call.after] : [])));
  return lacking.size === 0 ? work : startsFirst([...work, ...workOf(plan).filter(({ key }) => lacking.has(key))]);
}
