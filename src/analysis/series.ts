import { distinct, groupBy } from '../support/arrays.js';
import type { Entry } from './entries.js';
import { type Form, formFinder } from './forms.js';
import { conditionsNamer, machinesOf, wasTimed } from './machines.js';
import { byText } from './networks.js';

/** A run among those with which it may be compared. */
export interface Placed extends Entry {
  form: Form;
  /** The solver, with whatever keeps these runs from being compared with its others. */
  series: string;
  /** Equal for two series that differ only in shuffling or in their machines. */
  family: string;
  /** The settings that change the models or the answers, whatever the solver. */
  problem: string;
  /** Its machine and job count, where those differ between runs. */
  conditions: string;
}

export const DIFFERENCES = [
  'solver versions',
  'methods',
  'tolerances',
  'solver options',
  'machines or job counts',
] as const;
export type Difference = (typeof DIFFERENCES)[number];

interface Draft {
  entry: Entry;
  form: Form;
  labels: string[];
}

/** A limit is not among them: it changes no time, unless a run reaches it and so gives only a bound. */
function settingsOf({ objective, guard }: Entry): string[] {
  return [...(objective === 'paper' ? [] : [objective]), ...(guard ? [] : ['no guard'])];
}

/** Results of format version 1 do not give them. */
export function tolerancesOf({ tau = 1e-3, epsilon = 1e-9 }: Entry): { tau: number; epsilon: number } {
  return { tau, epsilon };
}

export function optionLabels(options: object = {}, prefix = ''): string[] {
  return Object.entries(options)
    .map(([name, value]) => `${prefix}${name}=${String(value)}`)
    .sort();
}

function commonest<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item | undefined {
  return [...groupBy(items, keyOf).values()].sort((a, b) => b.length - a.length).at(0)?.[0];
}

const familyOf = ({ entry, labels }: Draft): string => JSON.stringify([entry.solver, labels]);

/**
 * Within each group, labels the runs by the facts in which they differ, and tells whether any did. A run that failed
 * early or has not been made lacks some facts, and goes with the most.
 */
function separate(groups: Iterable<Draft[]>, factsOf: (entry: Entry) => string[] | undefined): boolean {
  let found = false;
  for (const group of groups) {
    const facts = group.map(({ entry }) => factsOf(entry));
    const known = facts.filter((own) => own !== undefined);
    const sets = [...groupBy(known, String).values()].map(([own]) => own);
    if (sets.length < 2) continue;
    found = true;
    const usual = commonest(known, String) ?? [];
    for (const [i, { labels }] of group.entries())
      labels.push(...(facts[i] ?? usual).filter((fact) => !sets.every((own) => own.includes(fact))));
  }
  return found;
}

/**
 * Sorts runs into series. Ratios are taken within a network, so a series may have some networks on one machine and
 * some on another. What ran on a network's other machines goes into series of its own.
 */
export function placeRuns(entries: readonly Entry[]): { runs: Placed[]; differences: Difference[] } {
  const formOf = formFinder(entries);
  const drafts = entries.map((entry): Draft => ({ entry, form: formOf(entry), labels: [] }));
  const bySolver = [...groupBy(drafts, ({ entry }) => entry.solver).values()];
  const versions = separate(bySolver, ({ solverVersion }) => (solverVersion ? [solverVersion] : undefined));
  const methods = separate([drafts], ({ method = 1 }) => [`method ${method}`]);
  const tolerances = separate([drafts], (entry) => optionLabels(tolerancesOf(entry)));
  for (const { entry, labels } of drafts) labels.push(...settingsOf(entry), ...optionLabels(entry.solverOptions));
  separate(bySolver, ({ format }) => [format]);
  const options = separate(groupBy(drafts, familyOf).values(), ({ result }) => {
    const given = result?.measures;
    return (
      given && [
        ...optionLabels(given.options),
        ...optionLabels(given.lpOptions, 'LP '),
        ...optionLabels(given.mipOptions, 'MIP '),
      ]
    );
  });

  const nameOf = conditionsNamer(machinesOf(entries));
  const conditionsOf = ({ entry: { result } }: Draft): string[] => (wasTimed(result) ? [nameOf(result)] : []);
  const groups = groupBy(drafts, (draft) => `${familyOf(draft)} ${Boolean(draft.entry.shuffle)}`);
  const placed = new Map([...groups.values()].flatMap((group) => placeGroup(group, conditionsOf)));
  const conditions = distinct(drafts.flatMap(conditionsOf)).length > 1;
  return {
    runs: drafts.flatMap((draft) => placed.get(draft) ?? []),
    differences: DIFFERENCES.filter((_, i) => [versions, methods, tolerances, options, conditions][i]),
  };
}

function placeGroup(group: Draft[], conditionsOf: (draft: Draft) => string[]): [Draft, Placed][] {
  const overall = commonest(group.flatMap(conditionsOf), String);
  const mains = new Map(
    [...groupBy(group, ({ entry }) => entry.community.hash)].map(([hash, own]) => {
      // Of two that ran as much here, the one that ran most anywhere.
      const all = own.flatMap(conditionsOf).sort((a, b) => Number(b === overall) - Number(a === overall));
      return [hash, commonest(all, String) ?? overall ?? ''];
    }),
  );
  const together = distinct(mains.values()).sort(byText).join(' or ');
  return group.map((draft) => {
    const { entry, form } = draft;
    const main = mains.get(entry.community.hash) ?? '';
    const [conditions = main] = conditionsOf(draft);
    const labels = [...draft.labels, entry.shuffle && 'shuffled', conditions === main ? together : conditions];
    const shown = labels.filter(Boolean).join(', ');
    const series = shown ? `${entry.solver} (${shown})` : entry.solver;
    const problem = [entry.method ?? 1, ...settingsOf(entry), ...optionLabels(tolerancesOf(entry))].join();
    return [draft, { ...entry, form, series, family: familyOf(draft), problem, conditions }];
  });
}
