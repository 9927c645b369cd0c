import type { RunInfo } from '../experiment/types.js';
import { BUILT_IN_INFO, type SwitchInfo, withOwn } from '../formulation/catalogue.js';
import { defaultFlows, PAPER_VARIANTS, parseVariant } from '../formulation/variants.js';
import { distinct, groupBy } from '../support/arrays.js';
import { byText } from './networks.js';

/** A switch, or the form of the flows, which is compared like one. */
export type Trait = Pick<SwitchInfo, 'name' | 'description' | 'excludes' | 'steps' | 'hooks' | 'asks'>;

/** It touches every step alike. No switch can have its name. */
const SWARM_FLOWS: Trait = {
  name: 'swarm flows',
  description: 'One flow for each member of a torrent, in place of one for each edge',
  ...{ excludes: [], steps: [], hooks: [], asks: [] },
};

/** A variant with its flows, as far as stored results describe it. No user's code is loaded. */
export interface Form {
  /** As in `8+mccormick`, or `ref (swarms)` where the flows are not the variant's usual ones. */
  name: string;
  base: string;
  dual: boolean;
  switches: readonly Trait[];
}

type Named = Pick<RunInfo, 'variant' | 'flows' | 'ownSwitches'>;

/**
 * Gives each run its variant, as one object for all runs that have it. Two texts of a user's switch are two switches,
 * so where both occur, each has the start of its hash in its name.
 */
export function formFinder(runs: readonly Named[]): (run: Named) => Form {
  const texts = groupBy(
    runs.flatMap(({ ownSwitches = [] }) => ownSwitches),
    ({ name }) => name,
  );
  const spellings = (name: string): string[] => {
    const hashes = distinct(texts.get(name)?.map(({ hash }) => hash) ?? []);
    return hashes.length > 1 ? hashes.map((hash) => marked(name, hash)) : [name];
  };
  const edited = new Set([...texts.keys()].filter((name) => spellings(name).length > 1));
  const forms = new Map<string, Form>();
  return ({ variant: text, flows, ownSwitches = [] }) => {
    const renamed = (name: string): string => {
      const own = ownSwitches.find((each) => each.name === name);
      return own && edited.has(name) ? marked(name, own.hash) : name;
    };
    const parts = text.split('+').map(renamed);
    const key = JSON.stringify([parts, flows]);
    const known = forms.get(key);
    if (known) return known;
    const variant = parseVariant(text, withOwn(ownSwitches));
    const switches = variant.parts.map(({ name, description, excludes, steps, hooks, asks }): Trait => ({
      ...{ name: renamed(name), description, excludes: excludes.flatMap(spellings), steps, hooks, asks },
    }));
    const form = {
      name: parts.join('+') + (flows === defaultFlows(variant) ? '' : ` (${flows})`),
      ...{ base: parts[0], dual: variant.dual, switches: flows === 'swarms' ? [...switches, SWARM_FLOWS] : switches },
    };
    forms.set(key, form);
    return form;
  };
}

function marked(name: string, hash: string): string {
  return `${name}@${hash.slice(0, 6)}`;
}

function placeOf(name: string): number {
  const place = BUILT_IN_INFO.findIndex((info) => info.name === name);
  return place < 0 ? BUILT_IN_INFO.length : place;
}

export function bySwitch(a: string, b: string): number {
  return placeOf(a) - placeOf(b) || byText(a, b);
}

export function switchesOf(forms: readonly Form[]): Trait[] {
  const byName = new Map(forms.flatMap(({ switches }) => switches).map((info) => [info.name, info]));
  return [...byName.values()].sort((a, b) => bySwitch(a.name, b.name));
}

/** The paper's own twelve and their linear forms, on the paper's flows. */
export function isPaperForm({ dual, switches }: Form): boolean {
  return !dual && switches.every(({ name }) => BUILT_IN_INFO.some((info) => info.name === name && info.paper));
}

const BASES = [...PAPER_VARIANTS.keys(), 'dual'];

/** The paper's first, in its order. */
export function byForm(a: Form, b: Form): number {
  const ours = Number(isPaperForm(b)) - Number(isPaperForm(a));
  return ours || BASES.indexOf(a.base) - BASES.indexOf(b.base) || byText(a.name, b.name);
}

export function formsOf(items: readonly { form: Form }[]): Form[] {
  return distinct(items.map(({ form }) => form)).sort(byForm);
}
