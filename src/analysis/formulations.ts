import type { RunInfo } from '../experiment/types.js';
import { BUILT_IN, withOwn } from '../formulation/catalogue.js';
import type { PartInfo } from '../formulation/parts.js';
import { flowModelOf, PAPER_VARIANTS, parseVariant } from '../formulation/variants.js';
import { distinct, groupBy } from '../support/arrays.js';
import { byText } from './networks.js';

/** The paper's method and flow model, and the variant with which other methods are compared. */
export const PAPER = { method: 'paper', flows: 'edges', reference: 'ref' };

/** A switch as one variant uses it. */
export interface UsedSwitch {
  name: string;
  /** Its name with the parameters that the variant sets, as in `name:k=4`. */
  label: string;
  parameters: Record<string, string>;
  description: string;
  excludes: string[];
  steps: string[];
}

/** A variant with its flows, as far as stored results describe it. No user's code is loaded. */
export interface Formulation {
  /** As in `8+mccormick`, or `ref (swarms)` where the flows are not the variant's usual ones. */
  name: string;
  variant: string;
  flows: string;
  flowsDescription: string;
  /** Its `flows` are those that it has by default. */
  method: { name: string; description: string; flows: string };
  switches: UsedSwitch[];
  /** It has only the paper's switches: one of the twelve, or its linear form. */
  ofPaper: boolean;
}

/**
 * Gives each run its formulation, as one object for all runs that have it. Two texts of a user's switch, method or flow
 * model are two parts, so where both occur, each has the start of its hash in its name.
 */
export function formulationFinder(
  runs: readonly RunInfo[],
): (run: Pick<RunInfo, 'variant' | 'flows' | 'ownSwitches'>) => Formulation {
  const keyOf = ({ kind, name }: Pick<PartInfo, 'kind' | 'name'>): string => `${kind} ${name}`;
  const texts = groupBy(
    runs.flatMap(({ ownSwitches = [] }) => ownSwitches),
    keyOf,
  );
  const hashes = new Map([...texts].map(([key, own]) => [key, distinct(own.map(({ hash }) => hash))]));
  const nameWith = (name: string, hash?: string, kind?: PartInfo['kind']): string =>
    hash && (hashes.get(keyOf({ kind, name }))?.length ?? 0) > 1 ? `${name}@${hash.slice(0, 6)}` : name;
  const spellings = (name: string): string[] =>
    hashes.get(keyOf({ name }))?.map((hash) => nameWith(name, hash)) ?? [name];
  const known = new Map<string, Formulation>();
  return ({ variant: text, flows: flowModel, ownSwitches = [] }) => {
    const renamed = (part: string, kind?: PartInfo['kind']): string =>
      part.replace(/^[^:]*/, (name) =>
        nameWith(name, ownSwitches.find((own) => keyOf(own) === keyOf({ kind, name }))?.hash, kind),
      );
    const parts = text.split('+').map((part, i) => renamed(part, i === 0 ? 'method' : undefined));
    const flows = renamed(flowModel, 'flows');
    const key = JSON.stringify([parts, flows]);
    const found = known.get(key);
    if (found) return found;
    const catalogue = withOwn(ownSwitches);
    const { method, parts: used } = parseVariant(text, catalogue);
    const switches = used.map(({ name, description, excludes, steps, parameters = {} }): UsedSwitch => ({
      name: renamed(name),
      label: parts.find((part) => part.startsWith(`${renamed(name)}:`)) ?? renamed(name),
      parameters: Object.fromEntries(Object.entries(parameters).map(([key, value]) => [key, String(value)])),
      description,
      excludes: excludes.flatMap(spellings),
      steps,
    }));
    const formulation = {
      name: parts.join('+') + (flows === method.flows ? '' : ` (${flows})`),
      variant: parts.join('+'),
      flows,
      flowsDescription: flowModelOf(flowModel, catalogue).description,
      method: { name: renamed(method.name, 'method'), description: method.description, flows: method.flows },
      switches,
      ofPaper:
        method.name === PAPER.method &&
        switches.every(({ name }) => BUILT_IN.switches.some((own) => own.name === name && own.paper)),
    };
    known.set(key, formulation);
    return formulation;
  };
}

/** It is a method other than the paper's, with no switch. */
export function isBareMethod({ variant, method }: Formulation): boolean {
  return variant === method.name;
}

const isBuiltIn = (flows: string): boolean => BUILT_IN.flowModels.some(({ name }) => name === flows);

/** As in `swarm flows`. A user's name need not be a plural, so it is left as it is. */
export function flowsName(flows: string): string {
  return isBuiltIn(flows) ? `${flows.replace(/s$/, '')} flows` : `flow model ${flows}`;
}

/** Adds the flows to a title, unless they are the usual ones. */
export function withFlows(title: string, flows: string, usual = PAPER.flows): string {
  return flows === usual ? title : `${title}, ${flowsName(flows)}`;
}

/** The paper's, then ours, then users'. */
export function byFlows(a: string, b: string): number {
  return (
    Number(b === PAPER.flows) - Number(a === PAPER.flows) || Number(isBuiltIn(b)) - Number(isBuiltIn(a)) || byText(a, b)
  );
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

const BASES = [...PAPER_VARIANTS.keys()];

/** By flow model; within each, the paper's variants first and in its order, and other methods last. */
export function byFormulation(a: Formulation, b: Formulation): number {
  const baseOf = ({ variant, method }: Formulation): number =>
    method.name === PAPER.method ? BASES.indexOf(variant.split('+')[0]) : BASES.length;
  return (
    byFlows(a.flows, b.flows) ||
    Number(b.ofPaper) - Number(a.ofPaper) ||
    baseOf(a) - baseOf(b) ||
    byText(a.name, b.name)
  );
}
