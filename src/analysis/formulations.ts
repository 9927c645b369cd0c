import type { RunInfo } from '../experiment/types.js';
import { BUILT_IN, withOwn } from '../formulation/catalogue.js';
import { PAPER_VARIANTS, parseVariant } from '../formulation/variants.js';
import { distinct, groupBy } from '../support/arrays.js';
import { byText } from './networks.js';

/** A switch as one variant uses it. */
export interface UsedSwitch {
  name: string;
  /** Its name with the parameters that the variant sets, as in `name:k=4`. */
  label: string;
  parameters: Record<string, string>;
  description: string;
  excludes: string[];
  steps: string[];
  hooks: string[];
  asks: string[];
}

/** A variant with its flows, as far as stored results describe it. No user's code is loaded. */
export interface Formulation {
  /** As in `8+mccormick`, or `ref (swarms)` where the flows are not the variant's usual ones. */
  name: string;
  variant: string;
  flows: string;
  dual: boolean;
  switches: UsedSwitch[];
  /** It has only the paper's switches: one of the twelve, or its linear form. */
  ofPaper: boolean;
}

/**
 * Gives each run its formulation, as one object for all runs that have it. Two texts of a user's switch are two
 * switches, so where both occur, each has the start of its hash in its name.
 */
export function formulationFinder(
  runs: readonly RunInfo[],
): (run: Pick<RunInfo, 'variant' | 'flows' | 'ownSwitches'>) => Formulation {
  const texts = groupBy(
    runs.flatMap(({ ownSwitches = [] }) => ownSwitches),
    ({ name }) => name,
  );
  const hashes = new Map([...texts].map(([name, own]) => [name, distinct(own.map(({ hash }) => hash))]));
  const nameWith = (name: string, hash?: string): string =>
    hash && (hashes.get(name)?.length ?? 0) > 1 ? `${name}@${hash.slice(0, 6)}` : name;
  const spellings = (name: string): string[] => hashes.get(name)?.map((hash) => nameWith(name, hash)) ?? [name];
  const known = new Map<string, Formulation>();
  return ({ variant: text, flows, ownSwitches = [] }) => {
    const renamed = (part: string): string =>
      part.replace(/^[^:]*/, (name) => nameWith(name, ownSwitches.find((own) => own.name === name)?.hash));
    const parts = text.split('+').map(renamed);
    const key = JSON.stringify([parts, flows]);
    const found = known.get(key);
    if (found) return found;
    const variant = parseVariant(text, withOwn(ownSwitches));
    const switches = variant.parts.map(
      ({ name, description, excludes, steps, hooks, asks, parameters = {} }): UsedSwitch => ({
        name: renamed(name),
        label: parts.find((part) => part.startsWith(`${renamed(name)}:`)) ?? renamed(name),
        parameters: Object.fromEntries(Object.entries(parameters).map(([key, value]) => [key, String(value)])),
        description,
        excludes: excludes.flatMap(spellings),
        steps,
        hooks,
        asks,
      }),
    );
    const formulation = {
      name: parts.join('+') + (flows === variant.method.flows ? '' : ` (${flows})`),
      variant: parts.join('+'),
      flows,
      dual: variant.method.name === 'dual',
      switches,
      ofPaper:
        !(variant.method.name === 'dual') &&
        switches.every(({ name }) => BUILT_IN.switches.some((own) => own.name === name && own.paper)),
    };
    known.set(key, formulation);
    return formulation;
  };
}

export function has({ switches }: Formulation, name: string): boolean {
  return switches.some((own) => own.name === name);
}

export function bySwitch(a: string, b: string): number {
  const placeOf = (label: string): number => {
    const place = BUILT_IN.switches.findIndex(({ name }) => name === label.replace(/^(complete|partial) /, ''));
    return place < 0 ? BUILT_IN.switches.length : place;
  };
  return placeOf(a) - placeOf(b) || byText(a, b);
}

const BASES = [...PAPER_VARIANTS.keys(), 'dual'];

/** The paper's flows before swarm flows; within each, the paper's variants first and in its order. */
export function byFormulation(a: Formulation, b: Formulation): number {
  const baseOf = ({ variant }: Formulation): number => BASES.indexOf(variant.split('+')[0]);
  return (
    byText(a.flows, b.flows) || Number(b.ofPaper) - Number(a.ofPaper) || baseOf(a) - baseOf(b) || byText(a.name, b.name)
  );
}
